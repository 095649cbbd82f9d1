package ui

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// drillLine tells the trainee of the drill that is running. Its height is fixed, so a new hint moves nothing.
type drillLine struct {
	root               fyne.CanvasObject
	content            *fyne.Container
	title, clock, hint *label
	debrief            *button
	shown              drillFrame
	resized            func()
}

type drillFrame struct {
	state              view.RunState
	title, clock, hint string
}

func newDrillLine(in *input, debrief, resized func()) *drillLine {
	l := &drillLine{title: newElided(1, fontBold, inkText), clock: newElided(1, fontSmall, inkText), hint: newElided(2, fontBody, inkText), resized: resized}
	l.debrief = newButton(in, "drill:debrief", "Debrief", glyphNone, filled(inkBlue), debrief)
	l.content = container.NewStack(newBox(0, boxStyle{fill: inkTint}),
		inset(statusMargin, 2, across(12, atLeast(220, 0, down(0, l.title, l.clock)), grow(l.hint), container.NewCenter(l.debrief))))
	l.root = newArea("drill", l.content)
	l.root.Hide()
	return l
}

func (l *drillLine) update(run view.DrillRun) {
	frame := drillFrame{run.State, run.Title, joinWords(runCues[run.State].word, minutes(run.Elapsed)), run.Hint}
	if run.State == view.RunOver {
		frame.hint = fmt.Sprintf("The drill is over: %d of %s met.", metCount(run.Expectations), count(len(run.Expectations), "expectation"))
	}
	was := l.shown
	if l.shown = frame; frame == was {
		return
	}
	l.title.setText(frame.title)
	l.clock.setText(frame.clock)
	l.hint.setText(frame.hint)
	if frame.state != was.state {
		showIf(l.debrief, run.State == view.RunOver)
		showIf(l.root, run.State != view.RunNone)
		l.resized()
		rearrange(l.content)
	}
}
