package app

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"muster/internal/debrief"
	"muster/internal/drill"
	"muster/internal/view"
)

// debriefPrefix starts the ID of a recording that is a debrief's and not the journal's.
const debriefPrefix = "debrief-"

var (
	eventSeverities = map[drill.EventKind]view.Severity{drill.EventAlert: view.SeverityEmergency, drill.EventMissed: view.SeverityError, drill.EventFault: view.SeverityWarning}
	barKinds        = map[debrief.BarKind]view.SpanKind{
		debrief.BarDispatcher: view.SpanSpeech, debrief.BarUnit: view.SpanSpeech, debrief.BarAllowed: view.SpanAllowed, debrief.BarMet: view.SpanMet, debrief.BarMissed: view.SpanAlarm,
	}
	markKinds = map[drill.EventKind]view.SpanKind{drill.EventAlert: view.SpanAlarm, drill.EventMissed: view.SpanAlarm, drill.EventMet: view.SpanMet}
)

// recordingOf takes the number of a transmission, from 1.
func recordingOf(number int) view.RecordingID {
	if number == 0 {
		return ""
	}
	return view.RecordingID(debriefPrefix + strconv.Itoa(number))
}

func (in *instructor) transmission(id view.RecordingID) (drill.Transmission, bool) {
	text, ours := strings.CutPrefix(string(id), debriefPrefix)
	if n, _ := strconv.Atoi(text); ours && n >= 1 && n <= len(in.result.Transmissions) {
		return in.result.Transmissions[n-1], true
	}
	return drill.Transmission{}, false
}

func (d *desk) showDebrief(r drill.Result) {
	picture := debrief.Layout(r)
	shown := view.Debrief{
		Title: r.Title, Verdict: debrief.Verdict(r), Passed: r.Passed(), Length: picture.Length, Folder: defaultExportFolder(),
		Figures: []view.Figure{{Name: "Time to acknowledge", Value: debrief.Took(r.Acknowledge)}, {Name: "Time to first words", Value: debrief.Took(r.FirstWords)}},
	}
	for _, e := range r.Expectations {
		shown.Expectations = append(shown.Expectations, view.Expectation{Text: e.Text, Detail: debrief.Outcome(e), Verdict: verdicts[e.State]})
	}
	for _, tick := range picture.Ticks {
		shown.Ticks = append(shown.Ticks, tick.At)
	}
	for _, lane := range picture.Lanes {
		drawn := view.Lane{Name: lane.Name}
		for _, bar := range lane.Bars {
			drawn.Spans = append(drawn.Spans, view.Span{From: bar.From, To: bar.To, Kind: barKinds[bar.Kind], Recording: recordingOf(bar.Transmission)})
		}
		for _, mark := range lane.Marks {
			drawn.Spans = append(drawn.Spans, view.Span{From: mark.At, To: mark.At, Kind: markKinds[mark.Kind]})
		}
		shown.Lanes = append(shown.Lanes, drawn)
	}
	for _, e := range r.Events {
		if e.Kind != drill.EventHint && e.Kind != drill.EventExpected {
			shown.Events = append(shown.Events, view.DebriefEvent{At: e.At, Text: e.Text, Severity: eventSeverities[e.Kind]})
		}
	}
	for i, t := range r.Transmissions {
		text := fmt.Sprintf("%s talks for %.1f s", t.Name, t.Length().Seconds())
		shown.Events = append(shown.Events, view.DebriefEvent{At: t.Start, Text: text, Recording: recordingOf(i + 1)})
	}
	slices.SortStableFunc(shown.Events, func(a, b view.DebriefEvent) int { return cmp.Compare(a.At, b.At) })
	d.instructor.result, d.instructor.Debrief = r, shown
	d.record(view.SeverityInfo, "Training: "+r.Title+". "+shown.Verdict)
}

func (d *desk) saveDebrief(typed string) {
	in := &d.instructor
	result := in.result
	var path string
	var err error
	d.errand(func() {
		var page bytes.Buffer
		var folder string
		if folder, err = readFolder(typed); err == nil {
			err = errors.Join(debrief.WriteHTML(&page, result), os.MkdirAll(folder, 0o700))
		}
		if err == nil {
			path, err = writeNew(filepath.Join(folder, "debrief "+result.Began.Local().Format("2006-01-02 15.04.05")), ".html", page.Bytes())
		}
	}, func() {
		if in.Debrief.Saved = (view.Notice{Text: "Saved as " + path}); err != nil {
			in.Debrief.Saved = view.Notice{Severity: view.SeverityError, Text: "Not saved: " + err.Error()}
		}
	})
}
