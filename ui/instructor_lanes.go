package ui

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

const (
	laneHeight    = 17
	laneNameWidth = 250
	// lanesInSight is how many lanes there is room for. More of them scroll.
	lanesInSight = 12
)

// laneChart is a debrief's picture: who talked and what happened, against time. A click on speech plays it.
type laneChart struct {
	in          *input
	root, lanes *fyne.Container
	axis        *fyne.Container
	play        func(view.RecordingID)
}

func newLaneChart(in *input, play func(view.RecordingID)) *laneChart {
	c := &laneChart{in: in, lanes: down(0), axis: grow(), play: play}
	scroll := container.NewVScroll(c.lanes)
	window := container.New(arranged{func() fyne.Size {
		return fyne.NewSize(0, scaled(laneHeight)*float32(min(len(c.lanes.Objects), lanesInSight)))
	}, func(size fyne.Size) {
		scroll.Resize(size)
		scroll.Refresh()
		rearrange(c.lanes)
	}}, scroll)
	c.root = named("debrief:timeline", down(0, window, across(8, atLeast(laneNameWidth, 0), c.axis)))
	return c
}

var spanInks = map[view.SpanKind]ink{view.SpanEvent: inkMuted, view.SpanSpeech: inkBlue, view.SpanAllowed: inkRule, view.SpanMet: inkGreen, view.SpanAlarm: inkRed}

func (c *laneChart) set(lanes []view.Lane, length time.Duration, times []time.Duration) {
	const margin = 14 // for the last tick's words
	length = max(length, time.Second)
	x := func(at time.Duration, size fyne.Size) float32 {
		return float32(float64(min(max(at, 0), length))/float64(length)) * (size.Width - margin)
	}
	c.lanes.Objects = nil
	for _, lane := range lanes {
		parts := []fyne.CanvasObject{newBox(0, boxStyle{fill: inkRule})}
		for _, span := range lane.Spans {
			parts = append(parts, newSurface(c.in, "", func() { c.play(span.Recording) }, grow(newBox(2, boxStyle{fill: spanInks[span.Kind]}))))
		}
		track := container.New(arranged{arrange: func(size fyne.Size) {
			place(parts[0], fyne.NewPos(0, size.Height/2), fyne.NewSize(size.Width-margin, 1))
			for i, span := range lane.Spans {
				left, top := x(span.From, size), float32(4)
				if span.To <= span.From {
					top = 1
				}
				place(parts[i+1], fyne.NewPos(left, top), fyne.NewSize(max(x(span.To, size)-left, 3), size.Height-2*top))
			}
		}}, parts...)
		name := newElided(1, fontSmall, inkText)
		name.setText(lane.Name)
		c.lanes.Objects = append(c.lanes.Objects, across(8, atLeast(laneNameWidth, laneHeight, name), grow(track)))
	}

	var ticks []fyne.CanvasObject
	for _, at := range times {
		ticks = append(ticks, newLabel(minutes(at), fontSmall, inkMuted))
	}
	c.axis.Objects = []fyne.CanvasObject{container.New(arranged{func() fyne.Size { return fontSmall.measure("0") }, func(size fyne.Size) {
		for i, tick := range ticks {
			place(tick, fyne.NewPos(x(times[i], size)-tick.MinSize().Width/2, 0), tick.MinSize())
		}
	}}, ticks...)}
}
