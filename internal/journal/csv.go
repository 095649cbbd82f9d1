package journal

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"regexp"
	"strconv"
	"time"

	"muster/internal/mcptt"
)

const exportPage = 1000

// ErrNoEntries is the error of exporting a search that finds nothing.
var ErrNoEntries = errors.New("nothing in the journal matches")

// formula finds where a spreadsheet would begin one, also where it splits cells at semicolons.
var formula = regexp.MustCompile(`(^|;)([ "]*[=+\-@＝＋－＠])`)

// table is a CSV file with a row for each entry.
type table struct{ *csv.Writer }

// newTable writes the headings, of which more follow those of every entry.
func newTable(out io.Writer, more ...string) (table, error) {
	t := table{csv.NewWriter(out)}
	t.UseCRLF = true
	_, err := io.WriteString(out, "\ufeff") // without it Excel misreads UTF-8
	return t, cmp.Or(err, t.Write(append([]string{"time", "kind", "severity", "unit_id", "unit", "text"}, more...)))
}

// add leaves any error to finish.
func (t table) add(e Entry, more ...string) {
	row := append([]string{e.Time.Format("2006-01-02T15:04:05.000Z07:00"), string(e.Kind), string(e.Severity), string(e.Unit), e.UnitName, e.Text}, more...)
	for i, cell := range row {
		row[i] = formula.ReplaceAllString(oneLine(cell), "$1'$2")
	}
	_ = t.Write(row)
}

func (t table) finish() error {
	t.Flush()
	return t.Error()
}

func seconds(d time.Duration) string { return strconv.FormatFloat(d.Seconds(), 'f', 2, 64) }

func (e export) writeCSV(out io.Writer) error {
	t, err := newTable(out, "duration_s", "audio_offset_s", "call", "group_id", "call_kind", "desk_id")
	if err != nil {
		return err
	}
	var offset time.Duration
	for i, entry := range e.Entries {
		var length, at string
		if sound, ok := e.sounds[i]; ok {
			length, at = seconds(sound.duration), seconds(offset)
			offset += sound.duration + pause
		}
		t.add(entry, length, at, e.Title, string(e.Group), string(cmp.Or(e.Kind, mcptt.Normal)), string(e.Desk))
	}
	return t.finish()
}

// ExportSearch writes all that a query finds, on whatever page, as one CSV file with the oldest first. Like
// [Journal.Export], it replaces no file and leaves none if it fails.
func (j *Journal) ExportSearch(ctx context.Context, q Query, dir string) (done Exported, err error) {
	page, err := j.following(ctx, q, Cursor{time: math.MinInt64})
	if err != nil || len(page) == 0 {
		return done, cmp.Or(err, ErrNoEntries)
	}
	done.Paths, err = writeFiles(dir, "journal-"+page[0].Time.Format(fileTime), []exportFile{{".csv", func(out io.Writer) error {
		t, err := newTable(out, "duration_s", "call", "call_id", "desk_id")
		for err == nil && len(page) > 0 {
			for _, row := range page {
				var length string
				if row.Duration > 0 {
					length = seconds(row.Duration)
				}
				t.add(row.Entry, length, row.CallTitle, string(row.Call), string(row.desk))
			}
			done.Rows += len(page)
			page, err = j.following(ctx, q, page[len(page)-1].cursor())
		}
		return cmp.Or(err, t.finish())
	}}})
	return done, err
}

// following returns the next matches in the order of time. It takes few, as a journal may not fit in memory.
func (j *Journal) following(ctx context.Context, q Query, after Cursor) (rows []found, err error) {
	q.After = Cursor{}
	where, args := q.where()
	err = j.reading(ctx, func(db *database) (err error) {
		rows, err = db.entries(ctx, where+" AND (e.time, e.id) > (?, ?) ORDER BY e.time, e.id LIMIT ?", append(args, after.time, after.id, exportPage)...)
		return err
	})
	return rows, err
}
