// Package debrief presents the result of a drill: as one self-contained HTML file, and as the words and the layout
// from which a window draws the same.
package debrief

import (
	"cmp"
	_ "embed" // for the template
	"fmt"
	"html/template"
	"io"
	"slices"
	"time"

	"muster/internal/drill"
	"muster/internal/journal"
)

//go:embed debrief.html
var pageText string

var pageTemplate = template.Must(template.New("debrief").Funcs(template.FuncMap{
	"verdict": Verdict, "outcome": Outcome, "took": Took, "stamp": drill.Stamp, "clock": clock,
	"number": func(index int) int { return index + 1 },
}).Parse(pageText))

// WriteHTML writes the debrief as a page with its picture and sound inside it. The page has no script, and fetches
// nothing.
func WriteHTML(w io.Writer, r drill.Result) error {
	if err := pageTemplate.Execute(w, page{Result: r, Picture: draw(Layout(r)), Lines: lines(r)}); err != nil {
		return fmt.Errorf("write the debrief: %w", err)
	}
	return nil
}

// page is what the template sees.
type page struct {
	drill.Result
	Picture picture
	Lines   []line
}

// line is an event or, if it has the number of one, a transmission.
type line struct {
	At           time.Duration
	Kind         drill.EventKind
	Text         string
	Transmission int
}

func lines(r drill.Result) (all []line) {
	for _, e := range r.Events {
		all = append(all, line{At: e.At, Kind: e.Kind, Text: e.Text})
	}
	for i, t := range r.Transmissions {
		all = append(all, line{At: t.Start, Text: talks(t), Transmission: i + 1})
	}
	slices.SortStableFunc(all, func(a, b line) int { return cmp.Compare(a.At, b.At) })
	return all
}

// Audio returns a transmission's sound, or nothing if none was kept. It is made on demand, so that one is in memory
// at a time.
func (p page) Audio(number int) (template.URL, error) {
	t := p.Transmissions[number-1]
	if len(t.Frames) == 0 {
		return "", nil
	}
	return journal.OpusURL(p.Title, t.Name, p.Began.Add(t.Start), t.Frames)
}
