package journal

import (
	"database/sql"
	"os"
	"path/filepath"
	"slices"
	"time"
)

const (
	sweepInterval = time.Minute
	// firstSweep leaves a program time to load the user's policy before another removes anything.
	firstSweep = 10 * time.Second
	// sweepBatch bounds one go, so that a great deal to remove does not hold up recording.
	sweepBatch = 50
)

// expendable is a call that has ended, or an entry outside any call.
type expendable struct {
	call  CallID
	entry int64
	time  time.Time
}

// sweep removes the oldest of what is past the policy's limits. A call goes whole, and never while it is open.
func (w *writer) sweep(now time.Time) error {
	if now.Before(w.nextSweep) {
		return nil
	}
	rows, err := w.db.Query(`
		SELECT * FROM (SELECT id, 0, ended FROM calls WHERE ended IS NOT NULL
			AND id NOT IN (SELECT call FROM entries WHERE run IS NOT NULL) ORDER BY ended LIMIT ?1)
		UNION ALL
		SELECT * FROM (SELECT '', id, time FROM entries WHERE call = '' AND run IS NULL ORDER BY time LIMIT ?1)
		ORDER BY 3 LIMIT ?1`, sweepBatch)
	oldest, err := collect(rows, err, func(e *expendable) []any { return []any{&e.call, &e.entry, (*millis)(&e.time)} })
	if err != nil {
		return err
	}
	policy, removed := w.policy.Load(), 0
	// A wall clock that jumps ahead makes nothing old.
	today := slices.MinFunc([]time.Time{now.Round(0), w.opened.Round(0).Add(now.Sub(w.opened))}, time.Time.Compare)
	var recordings []RecordingID
	err = w.db.apply(func(tx *sql.Tx) error {
		var sound int64
		if err := tx.QueryRow("SELECT coalesce(sum(bytes), 0) FROM entries WHERE bytes > 0").Scan(&sound); err != nil {
			return err
		}
		for _, e := range oldest {
			var tables int64
			if err := tx.QueryRow("SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size").Scan(&tables); err != nil {
				return err
			}
			tooOld, tooMuch := policy.MaxAge > 0 && today.Sub(e.time) > policy.MaxAge, policy.MaxBytes > 0 && sound+tables > policy.MaxBytes
			if !tooOld && !tooMuch {
				break
			}
			gone, err := e.remove(tx)
			if err != nil {
				return err
			}
			for _, row := range gone {
				sound, recordings = sound-row.bytes, append(recordings, row.Recording)
			}
			removed++
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, id := range recordings {
		if path, _, err := w.find(id); err == nil {
			_ = os.Remove(path)               // if it stays, it is a stray at the next start
			_ = os.Remove(filepath.Dir(path)) // the day's folder, once it is empty
		}
	}
	if removed < sweepBatch {
		w.nextSweep = now.Add(sweepInterval)
	}
	return nil
}

func (e expendable) remove(tx *sql.Tx) ([]entryRow, error) {
	const returning = " RETURNING coalesce(recording, ''), bytes"
	fields := func(r *entryRow) []any { return []any{&r.Recording, &r.bytes} }
	if e.call == "" {
		rows, err := tx.Query("DELETE FROM entries WHERE id = ?"+returning, e.entry)
		return collect(rows, err, fields)
	}
	if _, err := tx.Exec("DELETE FROM calls WHERE id = ?", e.call); err != nil {
		return nil, err
	}
	rows, err := tx.Query("DELETE FROM entries WHERE call = ?"+returning, e.call)
	return collect(rows, err, fields)
}
