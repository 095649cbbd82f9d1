package journal

import (
	"database/sql"
	"fmt"
	"strings"
	"time"
	"unicode"

	"muster/internal/textfile"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

type callRow struct {
	Call
	run string
}

func (r callRow) put(tx *sql.Tx) error {
	open := r.Ended.IsZero()
	_, err := tx.Exec(`INSERT INTO calls (id, title, group_id, kind, started, ended, run, words, desk) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)
		ON CONFLICT (id) DO UPDATE SET title = excluded.title, desk = excluded.desk, group_id = excluded.group_id, kind = excluded.kind,
			started = min(started, excluded.started), ended = excluded.ended, run = excluded.run, words = excluded.words`,
		r.ID, r.Title, r.Group, r.Kind, r.Started.UnixMilli(), sql.NullInt64{Int64: r.Ended.UnixMilli(), Valid: !open},
		sql.NullString{String: r.run, Valid: open}, fold(r.Title)+"\n"+fold(string(r.Group)), r.Desk)
	return err
}

// entryRow is an entry as it is stored. One with a turn or a recording is put again as its recording goes on.
type entryRow struct {
	Entry
	turn  TurnID
	bytes int64
	run   string
}

func (r entryRow) put(tx *sql.Tx) error {
	at := r.Time.UnixMilli()
	if r.Call != "" { // so that retention finds the entry even if its call is never described
		if _, err := tx.Exec("INSERT OR IGNORE INTO calls (id, started, ended) VALUES (?, ?, ?)", r.Call, at, at); err != nil {
			return err
		}
	}
	_, err := tx.Exec(`INSERT INTO entries (time, kind, severity, call, unit, unit_name, text, words, turn, recording, duration_ms, bytes, run)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, nullif(?, ''), nullif(?, ''), ?, ?, nullif(?, ''))
		ON CONFLICT DO UPDATE SET recording = excluded.recording, duration_ms = excluded.duration_ms, bytes = excluded.bytes, run = excluded.run`,
		at, r.Kind, r.Severity, r.Call, r.Unit, r.UnitName, r.Text, fold(r.Text)+"\n"+fold(r.UnitName)+"\n"+fold(string(r.Unit)),
		r.turn, r.Recording, r.Duration.Milliseconds(), r.bytes, r.run)
	return err
}

// millis scans a stored time, and leaves NULL as the zero time.
type millis time.Time

func (m *millis) Scan(value any) error {
	switch value := value.(type) {
	case nil:
	case int64:
		*m = millis(time.UnixMilli(value))
	default:
		return fmt.Errorf("%w: %v is not a time", errDamaged, value)
	}
	return nil
}

// fold removes case and accents.
func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFKD.String(cases.Fold().String(oneLine(text))))
}

func oneLine(text string) string { return textfile.OneLine(strings.ToValidUTF8(text, "\ufffd")) }
