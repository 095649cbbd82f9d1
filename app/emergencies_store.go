package app

import (
	"context"
	"errors"
	"os"
	"slices"
	"time"

	"muster/client"
	"muster/internal/atomicfile"
	"muster/internal/journal"
	"muster/internal/view"
)

const unclearedFormat = 1

type unclearedFile struct {
	Version int            `json:"version"`
	Rows    []unclearedRow `json:"rows"`
}

type unclearedRow struct {
	User     client.ID     `json:"user"`
	Alias    client.ID     `json:"alias,omitempty"`
	Since    time.Time     `json:"since"`
	Position *client.Point `json:"position,omitempty"`
}

// uncleared stores the rows of emergency calls. A server holds alerts and groups' emergencies, but once such a call
// has ended, only its row says that someone may still need help.
type uncleared struct {
	// path is empty where nothing is to be stored.
	path    string
	written []unclearedRow
	writing bool
}

func (es *emergencies) unheld() (rows []unclearedRow) {
	for _, e := range es.rows {
		if e.alert == "" && e.group == "" && e.user != "" {
			rows = append(rows, unclearedRow{e.user, e.alias, e.since, e.position})
		}
	}
	return rows
}

// restoreUncleared puts back the rows that the last shift left, which sound anew.
func (d *desk) restoreUncleared() {
	path := userPath(d.setup.config.Dir, "uncleared", d.radio.ID()) + ".json"
	file, err := atomicfile.Load[unclearedFile](path, unclearedFormat)
	switch {
	case errors.Is(err, os.ErrNotExist):
		err = nil
	case errors.Is(err, atomicfile.ErrDamaged), err == nil && slices.ContainsFunc(file.Rows, func(r unclearedRow) bool { return r.User == "" }):
		file.Rows = nil
		var aside string
		if aside, err = atomicfile.SetAside(path); err == nil {
			d.report(aboutCall, "The list of uncleared emergency calls was damaged; see History. The file has been set aside as "+aside)
		}
	}
	if d.failed("Uncleared emergency calls are not kept across a restart", storeError(err)) {
		return
	}
	d.uncleared = uncleared{path: path, written: file.Rows}
	for _, row := range file.Rows {
		e := d.emergencies.add(row.User)
		e.alias, e.since, e.position = row.Alias, row.Since, row.Position
		d.logAs(journal.KindAlert, view.SeverityEmergency, nil, e.user, "The EMERGENCY call of "+d.whose(e)+" from before this sign-in has not been cleared")
	}
}

// storeUncleared has one write under way at a time, so that the last is the newest.
func (d *desk) storeUncleared() {
	if write := d.uncleared.change(d.emergencies.unheld()); write != nil {
		d.uncleared.writing = true
		d.ask(func(context.Context) error { return write() }, func(err error) {
			d.uncleared.writing = false
			d.failed("The emergency calls shown will be wrong after a restart", err)
		})
	}
}

// change returns the write that is due, or nil.
func (u *uncleared) change(rows []unclearedRow) func() error {
	if u.path == "" || u.writing || slices.Equal(rows, u.written) {
		return nil
	}
	u.written = rows
	path := u.path
	return func() error { return atomicfile.Save(path, unclearedFile{unclearedFormat, rows}) }
}

// flush writes what has changed since the last write, which must be over.
func (u *uncleared) flush(rows []unclearedRow) error {
	u.writing = false
	if write := u.change(rows); write != nil {
		return write()
	}
	return nil
}
