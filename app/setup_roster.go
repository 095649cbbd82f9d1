package app

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"muster/client"
	"muster/internal/journal"
	"muster/internal/roster"
	"muster/internal/settings"
	"muster/internal/view"
)

// rosterImport is the Import roster sheet. It starts afresh with each shift.
type rosterImport struct {
	view.RosterImport
	preview view.RosterPreview
	// inUse is the stored roster, and offered the good rows of the preview.
	inUse, offered settings.Roster
	// reads counts the previews asked for, so that only the last is shown.
	reads int
	// storing says that the stored roster is being read or written, and after is a file to preview once that is done.
	storing bool
	after   string
}

func (d *desk) loadRoster() {
	r := &d.setup.roster
	if *r = (rosterImport{storing: !d.status.Training}); d.status.Training {
		return
	}
	dir, radio := d.setup.config.Dir, d.radio
	var stored settings.Roster
	var aside string
	d.ask(func(context.Context) (err error) {
		if stored, aside, err = settings.ReadRoster(dir, radio.ID()); len(stored.Units) > 0 {
			radio.SetContacts(contactsOf(stored))
		}
		return err
	}, func(err error) {
		if err != nil {
			d.warn(aboutRoster, "The imported roster is not used: "+storeError(err).Error())
		} else if aside != "" {
			d.warn(aboutRoster, "The imported roster was damaged. Import it again. The file is kept as "+aside)
		}
		d.useRoster(stored)
	})
}

func contactsOf(r settings.Roster) []client.User {
	contacts := make([]client.User, len(r.Units))
	for i, u := range r.Units {
		contacts[i] = client.User{ID: u.ID, Name: u.Name, Tags: u.Tags}
	}
	return contacts
}

func (d *desk) useRoster(stored settings.Roster) {
	r := &d.setup.roster
	r.inUse, r.Stored, r.storing, r.Busy = stored, "", false, false
	if len(stored.Units) > 0 {
		r.Stored = fmt.Sprintf("In use: %s from %s, imported on %s.",
			howMany(len(stored.Units), "unit", "units"), stored.Source, stored.Imported.Local().Format("2006-01-02 at 15:04"))
	}
	if path := r.after; path != "" {
		r.after = ""
		d.readRoster(path)
	}
}

func (d *desk) cancelImport() {
	r := &d.setup.roster
	if !r.storing {
		r.reads++
		r.RosterImport, r.preview, r.offered = view.RosterImport{Stored: r.Stored}, view.RosterPreview{}, settings.Roster{}
	}
}

func (d *desk) readRoster(typed string) {
	r, path := &d.setup.roster, wholePath(typed)
	if d.status.Training {
		return
	}
	if r.storing {
		r.after = path
		return
	}
	d.cancelImport()
	if path == "" {
		r.Outcome = view.Notice{Severity: view.SeverityWarning, Text: "Type the path of a file, or browse for one."}
		return
	}
	r.Path, r.Busy, r.Outcome = path, true, view.Notice{Text: "Reading the file…"}
	asked, user, inUse := r.reads, d.radio.ID(), r.inUse
	offered := settings.Roster{User: user, Source: filepath.Base(path)}
	var preview view.RosterPreview
	directory := d.radio.Directory()
	d.ask(func(context.Context) error {
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() { // a pipe would never end
			return errors.New(offered.Source + " is not a file")
		}
		read, err := roster.ReadFile(path, roster.Options{Domain: user.Domain()})
		if err == nil {
			preview, offered.Units = previewOf(read, inUse, directory)
		}
		return err
	}, func(err error) {
		if asked != r.reads {
			return
		}
		if r.Busy, r.Outcome, r.preview, r.offered = false, (view.Notice{}), preview, offered; err != nil {
			r.Outcome = view.Notice{Severity: view.SeverityError, Text: "Nothing was imported: " + err.Error()}
		}
	})
}

func previewOf(read roster.Roster, inUse settings.Roster, directory []client.User) (p view.RosterPreview, units []settings.Unit) {
	before, changes := make(map[client.ID]settings.Unit, len(inUse.Units)), map[string]int{}
	for _, u := range inUse.Units {
		before[u.ID] = u
	}
	listed := map[client.ID]bool{} // by the server, and not only by an earlier import
	for _, u := range directory {
		_, imported := before[u.ID]
		listed[u.ID] = u.Presence != "" || !imported
	}
	unlisted := 0
	for _, u := range read.Units {
		change := "new"
		if listed[u.ID] {
			change = "listed"
		} else {
			unlisted++
		}
		if was, known := before[u.ID]; known && was.Name == u.Name && slices.Equal(was.Tags, u.Tags) {
			change = "same"
		} else if known {
			change = "changed"
		}
		changes[change]++
		units = append(units, settings.Unit{ID: u.ID, Name: u.Name, Tags: u.Tags})
		p.Units = append(p.Units, view.RosterRow{Line: u.Line, ID: string(u.ID), Name: u.Name, Tags: strings.Join(u.Tags, ", "), Change: change})
	}
	for _, problem := range read.Problems {
		p.Problems = append(p.Problems, view.RosterRow{Line: problem.Line, Problem: problem.Text})
	}
	if p.Format = "Read as " + read.Format + "."; len(read.Ignored) > 0 {
		p.Format += " Columns not used: " + strings.Join(read.Ignored, ", ") + "."
	}
	switch {
	case len(units) == 0:
		p.Change = "No row is good, so there is nothing to import."
		return p, nil
	case len(before) == 0:
		p.Change = "This adds " + howMany(changes["new"], "unit", "units") + " to this desk’s list."
	default:
		p.Change = fmt.Sprintf("This replaces the roster in use: %d new, %d changed, %d the same, %d removed.",
			changes["new"], changes["changed"], changes["same"], len(before)-changes["changed"]-changes["same"])
	}
	if n := changes["listed"]; n > 0 {
		p.Change += fmt.Sprintf(" The server lists %d already.", n)
	}
	if unlisted > 0 {
		p.Change += fmt.Sprintf(" The server does not list %d: importing a unit does not make it callable until the server has it too.", unlisted)
	}
	if len(p.Problems) > 0 {
		p.Change += " " + howMany(len(p.Problems), "bad row is", "bad rows are") + " left out."
	}
	return p, units
}

func (d *desk) importRoster() {
	r := &d.setup.roster
	if len(r.offered.Units) == 0 {
		return
	}
	done := fmt.Sprintf("You imported %s from %s", howMany(len(r.offered.Units), "unit", "units"), r.offered.Source)
	if bad := len(r.preview.Problems); bad > 0 {
		done += ", without " + howMany(bad, "bad row", "bad rows")
	}
	r.offered.Imported = d.now
	d.storeRoster(r.offered, done)
}

func (d *desk) removeRoster() {
	d.storeRoster(settings.Roster{User: d.radio.ID()}, "You removed the imported roster")
}

// storeRoster gives the client a roster only once it is on the disk.
func (d *desk) storeRoster(next settings.Roster, done string) {
	r, dir, radio := &d.setup.roster, d.setup.config.Dir, d.radio
	if r.storing {
		return
	}
	r.storing, r.Busy, r.Outcome = true, true, view.Notice{Text: "Storing…"}
	d.ask(func(context.Context) error {
		err := settings.WriteRoster(dir, next)
		if err == nil {
			radio.SetContacts(contactsOf(next))
		}
		return err
	}, func(err error) {
		if r.storing = false; err != nil {
			r.Outcome = view.Notice{Severity: view.SeverityError, Text: "Nothing has changed: " + storeError(err).Error()}
			d.useRoster(r.inUse)
			return
		}
		d.cancelImport()
		r.Outcome.Text = done + "."
		d.withdraw(aboutRoster)
		d.logAs(journal.KindAction, view.SeverityInfo, nil, "", done)
		d.useRoster(next)
	})
}
