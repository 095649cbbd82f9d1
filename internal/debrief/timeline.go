package debrief

import (
	"fmt"
	"slices"
	"time"

	"muster/internal/drill"
)

// maxTicks bounds the steps of the time axis.
const maxTicks = 10

// Timeline is the picture of a drill, as plain data. Every moment in it is on the drill's clock, from zero to Length.
type Timeline struct {
	// Length is never zero.
	Length time.Duration
	Ticks  []Tick
	// Lanes are the dispatcher's, one for each unit that did more than join calls, one for the other units, and one
	// for each expectation.
	Lanes []Lane
}

// Share returns how far along the axis a moment lies, from 0 to 1.
func (t Timeline) Share(at time.Duration) float64 { return float64(at) / float64(t.Length) }

// Tick is a labelled moment of the time axis.
type Tick struct {
	At    time.Duration
	Label string
}

// Lane is one row. Draw its bars and then its marks, each in the order given.
type Lane struct {
	Name string
	// Expectation counts from 1 in the result's Expectations. It is zero in a lane of people.
	Expectation int
	Bars        []Bar
	Marks       []Mark
}

// BarKind is what a stretch of time was.
type BarKind string

// The kinds of bar.
const (
	BarDispatcher BarKind = "dispatcher" // the dispatcher's speech
	BarUnit       BarKind = "unit"       // a unit's
	BarAllowed    BarKind = "allowed"    // from an expectation's opening to its deadline
	BarMet        BarKind = "met"        // from its opening until it was done in time
	BarMissed     BarKind = "missed"     // from its opening until it was done late, or its deadline
)

// Bar is a stretch of time, which may be too short to see unless it is drawn with a least width.
type Bar struct {
	Kind     BarKind
	From, To time.Duration
	Text     string
	// Transmission counts from 1 in the result's Transmissions. It is zero unless the bar is speech.
	Transmission int
}

// Mark is a moment. Its kind is never EventHint or EventExpected.
type Mark struct {
	Kind drill.EventKind
	At   time.Duration
	Text string
}

// Layout arranges a result, which may be that of a running drill.
func Layout(r drill.Result) Timeline {
	t := Timeline{Length: max(r.Length, time.Second), Lanes: peopleLanes(r)}
	for i, e := range r.Expectations {
		t.Lanes = append(t.Lanes, expectationLane(i+1, e))
	}
	for _, lane := range t.Lanes {
		for _, bar := range lane.Bars {
			if bar.Kind != BarAllowed {
				t.Length = max(t.Length, bar.To)
			}
		}
		for _, mark := range lane.Marks {
			t.Length = max(t.Length, mark.At)
		}
	}
	for _, lane := range t.Lanes { // a deadline long after the end would squeeze all that happened
		for i := range lane.Bars {
			lane.Bars[i].From, lane.Bars[i].To = min(lane.Bars[i].From, t.Length), min(lane.Bars[i].To, t.Length)
		}
	}
	t.Ticks = ticks(t.Length)
	return t
}

// marked are the events that people's lanes show. The later are drawn over the earlier.
var marked = []drill.EventKind{drill.EventCall, drill.EventUnit, drill.EventFault, drill.EventCleared, drill.EventAcknowledged, drill.EventAlert}

func peopleLanes(r drill.Result) []Lane {
	var names []string
	for _, e := range r.Events {
		if e.Who != "" && e.Kind != drill.EventCall && !slices.Contains(names, e.Who) {
			names = append(names, e.Who)
		}
	}
	for _, t := range r.Transmissions {
		if !t.Dispatcher && !slices.Contains(names, t.Name) {
			names = append(names, t.Name)
		}
	}
	dispatcher, units, others := Lane{Name: "Dispatcher"}, make([]Lane, len(names)), Lane{Name: "Other units"}
	for i, name := range names {
		units[i].Name = name
	}
	laneOf := func(unit string) *Lane {
		if i := slices.Index(names, unit); i >= 0 {
			return &units[i]
		}
		return &others
	}
	for i, t := range r.Transmissions {
		lane, kind := &dispatcher, BarDispatcher
		if !t.Dispatcher {
			lane, kind = laneOf(t.Name), BarUnit
		}
		lane.Bars = append(lane.Bars, Bar{Kind: kind, From: t.Start, To: t.Start + t.Length(), Text: talks(t), Transmission: i + 1})
	}
	for _, kind := range marked {
		for _, e := range r.Events {
			lane := &dispatcher
			if e.Who != "" {
				lane = laneOf(e.Who)
			}
			if e.Kind == kind {
				lane.Marks = append(lane.Marks, Mark{Kind: e.Kind, At: e.At, Text: e.Text})
			}
		}
	}
	lanes := append([]Lane{dispatcher}, units...)
	if len(others.Marks) > 0 {
		lanes = append(lanes, others)
	}
	return lanes
}

func expectationLane(number int, e drill.Expectation) Lane {
	lane := Lane{Name: fmt.Sprintf("%d. %s", number, e.Text), Expectation: number}
	if !e.Open {
		return lane
	}
	lane.Bars = []Bar{{Kind: BarAllowed, From: e.Opened, To: e.Deadline, Text: seconds(e.Within) + " allowed"}}
	end, text := e.Deadline, e.Text+": "+Outcome(e)
	if e.Done {
		end = max(e.Opened, e.At)
	}
	switch e.State {
	case drill.Met:
		lane.Bars = append(lane.Bars, Bar{Kind: BarMet, From: e.Opened, To: end, Text: text})
		lane.Marks = []Mark{{Kind: drill.EventMet, At: end, Text: text}}
	case drill.Missed:
		lane.Bars = append(lane.Bars, Bar{Kind: BarMissed, From: e.Opened, To: end, Text: text})
		lane.Marks = []Mark{{Kind: drill.EventMissed, At: e.Deadline, Text: text}}
	}
	return lane
}

func ticks(length time.Duration) (all []Tick) {
	var step time.Duration
	for _, seconds := range []int{1, 2, 5, 10, 15, 30, 60, 120, 300, 600} {
		if step = time.Duration(seconds) * time.Second; length <= maxTicks*step {
			break
		}
	}
	for length > maxTicks*step {
		step *= 2
	}
	for at := time.Duration(0); at <= length; at += step {
		all = append(all, Tick{At: at, Label: clock(at)})
	}
	return all
}
