package journal

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"muster/internal/mcptt"
)

const defaultPageSize = 200

// Query selects entries. What is left zero does not narrow it.
type Query struct {
	Unit mcptt.ID
	// Text is looked for, whatever its case and accents, in an entry's text and its unit's name and ID, and for
	// KindCall also in the call's title and group.
	Text string
	// Kinds with KindAlert also finds entries of other kinds whose severity is Emergency.
	Kinds []Kind
	// From is within the range, and To is not.
	From, To time.Time
	// After continues an earlier page.
	After Cursor
	// Limit is the size of a page, by default 200.
	Limit int
}

// Cursor is a place in a search, which new entries do not move.
type Cursor struct{ time, id int64 }

// Page is part of a search's result, newest first.
type Page struct {
	Entries []Entry
	// Next is where the rest begins, if there is More.
	Next Cursor
	More bool
}

// Timeline is a call with its entries, oldest first.
type Timeline struct {
	Call
	Entries []Entry
}

// Sound is a recording as far as it has come. An empty frame stands for 20 ms that were lost.
type Sound struct {
	Codec mcptt.Codec
	// Began is right to the second.
	Began  time.Time
	Frames [][]byte
}

// ask runs work on the writer's goroutine, after all that was written before.
func ask[T any](ctx context.Context, j *Journal, work func(*writer) T) (answer T, err error) {
	reply := make(chan T, 1)
	for queue := j.queue; ; {
		select {
		case queue <- func(w *writer) { reply <- work(w) }:
			queue = nil
		case answer = <-reply:
			return answer, nil
		case <-j.stopped:
			return answer, ErrClosed
		case <-ctx.Done():
			return answer, ctx.Err()
		}
	}
}

// reading runs queries beside the writer, and hands it any damage that they meet.
func (j *Journal) reading(ctx context.Context, read func(*database) error) error {
	type state struct {
		db    *database
		fault error
	}
	now, err := ask(ctx, j, func(w *writer) state {
		w.flush()
		return state{w.db, w.fault}
	})
	switch {
	case err != nil:
		return err
	case now.db == nil:
		return now.fault
	}
	if err = read(now.db); isDamage(err) {
		j.post(func(w *writer) {
			if w.db == now.db {
				w.judge(w.setAside())
			}
		})
		return fmt.Errorf("%w: %w", errDamaged, err)
	}
	return err
}

type found struct {
	Entry
	id   int64
	desk mcptt.ID
}

func (f found) cursor() Cursor { return Cursor{f.Time.UnixMilli(), f.id} }

func (db *database) entries(ctx context.Context, clauses string, args ...any) ([]found, error) {
	rows, err := db.QueryContext(ctx, `SELECT e.id, e.time, e.kind, e.severity, e.call, e.unit, e.unit_name, e.text,
		coalesce(e.recording, ''), e.duration_ms * 1000000, coalesce((SELECT title FROM calls WHERE id = e.call), ''),
		coalesce((SELECT desk FROM calls WHERE id = e.call), '') FROM entries e `+clauses, args...)
	return collect(rows, err, func(f *found) []any {
		return []any{&f.id, (*millis)(&f.Time), &f.Kind, &f.Severity, &f.Call, &f.Unit, &f.UnitName, &f.Text, &f.Recording, &f.Duration, &f.CallTitle, &f.desk}
	})
}

func (q Query) where() (clause string, args []any) {
	clause = "WHERE true"
	and := func(wanted bool, condition string, values ...any) {
		if wanted {
			clause, args = clause+" AND "+condition, append(args, values...)
		}
	}
	var kinds []any
	for _, kind := range q.Kinds {
		kinds = append(kinds, kind)
	}
	text := fold(q.Text)
	and(q.Unit != "", "e.unit = ?", q.Unit)
	and(text != "", "(instr(e.words, ?) OR e.kind = ? AND e.call IN (SELECT id FROM calls WHERE instr(words, ?)))", text, KindCall, text)
	and(len(kinds) > 0, "(e.kind IN (?"+strings.Repeat(",?", max(len(kinds)-1, 0))+") OR ? AND e.severity = ?)",
		append(kinds, slices.Contains(q.Kinds, KindAlert), Emergency)...)
	and(!q.From.IsZero(), "e.time >= ?", q.From.UnixMilli())
	and(!q.To.IsZero(), "e.time < ?", q.To.UnixMilli())
	and(q.After != Cursor{}, "(e.time, e.id) < (?, ?)", q.After.time, q.After.id)
	return clause, args
}

// Search returns one page of the entries that match.
func (j *Journal) Search(ctx context.Context, q Query) (page Page, err error) {
	if q.Limit <= 0 {
		q.Limit = defaultPageSize
	}
	where, args := q.where()
	err = j.reading(ctx, func(db *database) error {
		rows, err := db.entries(ctx, where+" ORDER BY e.time DESC, e.id DESC LIMIT ?", append(args, q.Limit+1)...)
		page.More = len(rows) > q.Limit
		for _, row := range rows[:min(len(rows), q.Limit)] {
			page.Entries, page.Next = append(page.Entries, row.Entry), row.cursor()
		}
		return err
	})
	return page, err
}

// Timeline returns a call, or [ErrGone].
func (j *Journal) Timeline(ctx context.Context, call CallID) (t Timeline, err error) {
	err = j.reading(ctx, func(db *database) error {
		err := db.QueryRowContext(ctx, "SELECT id, title, group_id, kind, desk, started, ended FROM calls WHERE id = ?", call).
			Scan(&t.ID, &t.Title, &t.Group, &t.Kind, &t.Desk, (*millis)(&t.Started), (*millis)(&t.Ended))
		if errors.Is(err, sql.ErrNoRows) {
			return ErrGone
		} else if err != nil {
			return err
		}
		rows, err := db.entries(ctx, "WHERE e.call = ? ORDER BY e.time, e.id", call)
		for _, row := range rows {
			t.Entries = append(t.Entries, row.Entry)
		}
		return err
	})
	return t, err
}

// Sound returns a recording, or [ErrGone]. It works while the recording runs, and while the disk is full.
func (j *Journal) Sound(ctx context.Context, id RecordingID) (Sound, error) {
	f, kept, err := j.contents(ctx, id)
	if err != nil {
		return Sound{}, err
	}
	for i, frame := range kept.frames {
		if bytes.Equal(frame, f.lost) {
			kept.frames[i] = nil
		}
	}
	began, _, _ := id.parse()
	return Sound{f.codec, began, kept.frames}, nil
}

func (j *Journal) contents(ctx context.Context, id RecordingID) (*format, contents, error) {
	type running struct {
		format  *format
		written int64
		rest    []byte
	}
	tape, err := ask(ctx, j, func(w *writer) running {
		if t := w.tapes[id]; t != nil {
			return running{t.format, t.written, slices.Clone(t.unwritten.Bytes())}
		}
		return running{}
	})
	var data []byte
	switch {
	case err != nil:
	case tape.format == nil:
		_, tape.format, data, err = j.load(id)
	case tape.written > 0:
		data, err = os.ReadFile(j.pathOf(id, tape.format))
		data = data[:min(int64(len(data)), tape.written)]
	}
	if err != nil {
		return nil, contents{}, err
	}
	kept := tape.format.read(append(data, tape.rest...))
	if len(kept.frames) == 0 {
		return nil, kept, errSilent
	}
	return tape.format, kept, nil
}

var errSilent = errors.New("its file holds no sound")
