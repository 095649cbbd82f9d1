package journal

import (
	"cmp"
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// strayBatch is how many files get an entry in one go, so that thousands do not hold up recording.
const strayBatch = 20

// recover closes off what dead runs left open, and lists the recordings that have no entry.
func (w *writer) recover() error {
	rows, err := w.db.Query("SELECT run FROM calls WHERE ended IS NULL UNION SELECT run FROM entries WHERE run IS NOT NULL")
	runs, err := collect(rows, err, single[string])
	if err != nil {
		return err
	}
	crashed := false
	for _, run := range runs {
		if !w.alive(run) {
			crashed = true
			if err := w.db.apply(func(tx *sql.Tx) error { return w.closeOff(tx, run) }); err != nil {
				return err
			}
		}
	}
	if crashed {
		w.notify(Notice{Text: "The console stopped unexpectedly during a call. History has what was recorded until then."})
	}
	w.removeDeadLocks()
	return w.findStrays()
}

func (w *writer) closeOff(tx *sql.Tx, run string) error {
	rows, err := tx.Query("SELECT recording FROM entries WHERE run = ?", run)
	recordings, err := collect(rows, err, single[RecordingID])
	if err != nil {
		return err
	}
	for _, id := range recordings {
		kept, err := w.repair(id)
		if errors.Is(err, ErrGone) {
			_, err = tx.Exec("UPDATE entries SET run = NULL, recording = NULL WHERE recording = ?", id)
		} else { // a file that cannot be mended now may still play
			_, err = tx.Exec("UPDATE entries SET run = NULL, duration_ms = ?, bytes = ? WHERE recording = ?", kept.duration.Milliseconds(), kept.bytes, id)
		}
		if err != nil {
			return err
		}
	}
	rows, err = tx.Query(`UPDATE calls SET run = NULL, ended = coalesce((SELECT max(time + duration_ms) FROM entries WHERE call = calls.id), started)
		WHERE ended IS NULL AND run = ? RETURNING id, ended`, run)
	notes, err := collect(rows, err, func(e *Entry) []any { return []any{&e.Call, (*millis)(&e.Time)} })
	for _, e := range notes {
		e.Kind, e.Severity, e.Text = KindCall, Warning, "The console stopped unexpectedly during the call; nothing after this was recorded"
		err = cmp.Or(err, entryRow{Entry: e}.put(tx))
	}
	return err
}

// repair makes a recording that was cut off into a whole file, and removes one that has no sound.
func (j *Journal) repair(id RecordingID) (contents, error) {
	path, format, data, err := j.load(id)
	if err != nil {
		return contents{}, err
	}
	kept := format.read(data)
	if len(kept.frames) == 0 {
		return kept, errors.Join(ErrGone, os.Remove(path))
	}
	if kept.ending == nil && kept.bytes == int64(len(data)) {
		return kept, nil
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return kept, err
	}
	_, err = file.WriteAt(kept.ending, kept.bytes-int64(len(kept.ending)))
	return kept, errors.Join(err, file.Truncate(kept.bytes), file.Close())
}

func (w *writer) findStrays() error {
	rows, err := w.db.Query("SELECT recording FROM entries WHERE recording IS NOT NULL")
	known, err := collect(rows, err, single[string])
	if err != nil {
		return err
	}
	isKnown := make(map[string]bool, len(known))
	for _, id := range known {
		isKnown[id] = true
	}
	w.strays = nil
	return filepath.WalkDir(filepath.Join(w.dir, recordingsName), func(_ string, file fs.DirEntry, err error) error {
		if err == nil && !file.IsDir() {
			if id, _, _ := strings.Cut(file.Name(), "."); !isKnown[id] {
				w.strays = append(w.strays, id)
			}
		}
		return nil // what cannot be listed is left alone
	})
}

// adoptStrays gives entries to recordings that lost theirs, so that they can be found, played and expired.
func (w *writer) adoptStrays() {
	if len(w.pending) > 0 { // their entries may be among these
		return
	}
	batch := w.strays[:min(len(w.strays), strayBatch)]
	w.strays = w.strays[len(batch):]
	for _, name := range batch {
		id := RecordingID(name)
		began, run, ok := id.parse()
		if !ok || w.tapes[id] != nil || run != w.run && w.alive(run) {
			continue
		}
		if kept, _ := w.repair(id); len(kept.frames) > 0 {
			w.save(strayRow(id, began, kept).put)
		}
	}
}

func strayRow(id RecordingID, began time.Time, kept contents) entryRow {
	text := cmp.Or(kept.talker, unknownTalker) + " is talking (a recording whose entry was lost)"
	return entryRow{bytes: kept.bytes, Entry: Entry{
		Time: began, Kind: KindTransmission, UnitName: kept.talker, Text: text, Recording: id, Duration: kept.duration,
	}}
}
