package debrief

import (
	"math"
	"slices"
	"time"

	"muster/internal/drill"
)

// The picture's measures, in its own units, which are about pixels.
const (
	pictureWidth = 1000
	axisLeft     = 300
	axisRight    = pictureWidth - 24
	axisHeight   = 26
	laneHeight   = 26
	leastBar     = 3
	// maxName is how many characters of a lane's name usually fit. The rest is in its tooltip.
	maxName = 42
)

// key explains a mark in the picture's legend.
type key struct {
	Kind  drill.EventKind
	Words string
}

var keys = []key{
	{drill.EventAlert, "alert"}, {drill.EventAcknowledged, "acknowledged"}, {drill.EventCleared, "cleared"},
	{drill.EventCall, "call placed, joined, left or ended"}, {drill.EventUnit, "a unit acts"},
	{drill.EventMet, "met"}, {drill.EventMissed, "missed"}, {drill.EventFault, "fault"},
}

// picture is a timeline in the coordinates of its SVG.
type picture struct {
	Timeline
	Width, Height, Left int
	Rows                []row
	// Keys are those of the marks that it has.
	Keys []key
}

type row struct {
	Lane
	Y     int
	Short string
	// Rule says that it is the first of the expectations.
	Rule bool
}

func draw(t Timeline) picture {
	p := picture{Timeline: t, Width: pictureWidth, Height: axisHeight + len(t.Lanes)*laneHeight, Left: axisLeft}
	used := map[drill.EventKind]bool{}
	for i, lane := range t.Lanes {
		r := row{Lane: lane, Y: axisHeight + i*laneHeight, Short: lane.Name, Rule: lane.Expectation == 1}
		if name := []rune(lane.Name); len(name) > maxName {
			r.Short = string(name[:maxName-1]) + "…"
		}
		p.Rows = append(p.Rows, r)
		for _, mark := range lane.Marks {
			used[mark.Kind] = true
		}
	}
	p.Keys = slices.DeleteFunc(slices.Clone(keys), func(k key) bool { return !used[k.Kind] })
	return p
}

// X places a moment.
func (p picture) X(at time.Duration) int {
	return axisLeft + int(math.Round(p.Share(at)*(axisRight-axisLeft)))
}

// Span is a bar's width.
func (p picture) Span(b Bar) int { return max(leastBar, p.X(b.To)-p.X(b.From)) }
