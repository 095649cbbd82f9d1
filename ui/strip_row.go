package ui

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// emergencyRow is one call for help, and what can be done about it.
type emergencyRow struct {
	area
	id                               EmergencyID
	back                             *box
	word, seen                       cueView
	text, clock, question            *label
	acknowledge, locate, call, clear *button
	real, mistaken, keep             *button
	actions, confirmation            *fyne.Container

	position   *Point
	now, asked time.Time
	shown      emergencyFacts
}

type emergencyFacts struct {
	word, text, clock, noCall, noClear string
	acknowledged, unattended           bool
	lit, inCall, confirming            bool
}

func newEmergencyRow(in *input, id EmergencyID, centreOn func(Point)) *emergencyRow {
	row := &emergencyRow{
		id: id, back: newBox(0, boxStyle{}), word: newCueView(fontBold), seen: newCueView(fontSmallBold),
		text: newElided(1, fontTitle, inkText), clock: newLabel("", fontTitle, inkText), question: newLabel("Clear it for everyone as", fontBold, inkText),
	}
	row.name = "emergency:" + string(id)
	action := func(name, text string, g glyph, act func()) *button {
		return newButton(in, row.name+":"+name, text, g, lookPlain, act)
	}
	confirm := func(confirming bool) {
		f := row.shown
		f.confirming, row.asked = confirming, row.now
		row.draw(f)
	}
	clearAs := func(falseAlarm bool) func() {
		return func() {
			confirm(false)
			report2(in.intents.ClearEmergency, id, falseAlarm)
		}
	}
	row.acknowledge = action("acknowledge", "Acknowledge", glyphCheck, func() { report(in.intents.Acknowledge, id) })
	row.locate = action("locate", "Locate", glyphSight, func() {
		if row.position != nil {
			centreOn(*row.position)
		}
		report(in.intents.Locate, id)
	})
	row.call = action("call", "Call", glyphNone, func() { report(in.intents.CallEmergency, id) })
	row.clear = action("clear", "Clear…", glyphNone, func() { confirm(true) })
	row.real, row.mistaken = action("real", "Real", glyphNone, clearAs(false)), action("false", "False alarm", glyphNone, clearAs(true))
	row.keep = action("keep", "Keep open", glyphNone, func() { confirm(false) })

	row.actions = across(6, atLeast(132, 0, row.acknowledge, container.NewCenter(row.seen.root)), row.locate, atLeast(88, 0, row.call), row.clear)
	// Keep lies where Clear was, so that a double click clears nothing.
	row.confirmation = across(6, row.question, row.real, row.mistaken, row.keep)
	row.content = atLeast(0, stripRowHeight, row.back, inset(12, 3, across(14,
		atLeast(150, 0, row.word.root), grow(row.text), row.clock, row.actions, row.confirmation)))
	row.ExtendBaseWidget(row)
	return row
}

func (row *emergencyRow) update(e Emergency, v *View) {
	row.position, row.now = e.Position, v.Now
	parts := slices.DeleteFunc([]string{e.Who, e.Where, e.Progress}, func(part string) bool { return part == "" })
	f := emergencyFacts{
		word: "EMERGENCY CALL", text: strings.Join(parts, " · "), clock: minutes(v.Now.Sub(e.Since)),
		acknowledged: e.Acknowledged, unattended: e.Unattended, inCall: e.InCall,
		confirming: row.shown.confirming && v.Now.Sub(row.asked) < questionTime,
		lit:        !e.Acknowledged && v.Now.Unix()%2 == 0,
	}
	if e.Alert {
		f.word, f.noClear = "EMERGENCY ALERT", refusal(v.Denied.ClearAlert, "clear another user's alert")
	}
	if !e.InCall {
		f.noCall = cmp.Or(refusal(e.Alert && v.Denied.CallAlert, "call an alert's group"), refusal(v.Denied.Emergency, "make emergency calls"))
	}
	row.draw(f)
}

func (row *emergencyRow) draw(f emergencyFacts) {
	if f == row.shown {
		return
	}
	row.shown = f
	back, word, text := boxStyle{inkCard, inkRed, 2}, inkRed, inkText
	if f.lit {
		back, word, text = boxStyle{fill: inkRed}, inkOnFill, inkOnFill
	}
	row.back.set(back)
	row.word.set(cue{f.word, glyphWarning, word})
	row.text.set(f.text, text)
	row.clock.set(f.clock, text)
	row.question.set(row.question.text, text)
	if f.unattended {
		row.seen.set(cue{"UNATTENDED", glyphBell, inkAmber})
	} else {
		row.seen.set(cue{"Acknowledged", glyphCheck, inkMuted})
	}
	row.call.face.text.setText("Call")
	if f.inCall {
		row.call.face.text.setText("Go to call")
	}
	row.call.allow(f.noCall, lookPlain)
	row.clear.allow(f.noClear, lookPlain)
	showIf(row.seen.root, f.acknowledged)
	showIf(row.actions, !f.confirming)
	showIf(row.confirmation, f.confirming)
	// The buttons are hidden one by one as well, because a hidden button may still have the focus.
	showIf(row.acknowledge, !f.acknowledged)
	showIf(row.real, f.confirming)
	showIf(row.mistaken, f.confirming)
	rearrange(row.content)
}
