package ui

import (
	"cmp"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/mcptt/geo"
	"muster/internal/view"
)

// emergencyRow is one call for help, and what can be done about it.
type emergencyRow struct {
	area
	id                               view.EmergencyID
	back                             *box
	word, seen                       cueView
	text, clock, question            *label
	acknowledge, locate, call, clear *button
	real, mistaken, keep             *button
	actions, confirmation            *fyne.Container

	position   *geo.Point
	now, asked time.Time
	shown      emergencyFacts
}

type emergencyFacts struct {
	word, text, clock, noCall, noClear string
	call, question, noLocate           string
	acknowledged, unattended           bool
	lit, confirming, inClear           bool
}

func newEmergencyRow(in *input, id view.EmergencyID, centreOn func(geo.Point)) *emergencyRow {
	row := &emergencyRow{
		id: id, back: newBox(0, boxStyle{}), word: newCueView(fontBold), seen: newCueView(fontSmallBold),
		text: newElided(1, fontTitle, inkText), clock: newLabel("", fontTitle, inkText), question: newLabel("", fontBold, inkText),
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
	row.call = action("call", "Call", glyphNone, func() {
		if row.shown.inClear {
			report(in.intents.CallEmergencyInClear, id)
		} else {
			report(in.intents.CallEmergency, id)
		}
	})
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

func (row *emergencyRow) update(e view.Emergency, v *view.Snapshot) {
	row.position, row.now = e.Position, v.Now
	group := ""
	if e.Group != "" {
		group = "on " + e.Group
	}
	f := emergencyFacts{
		word: "EMERGENCY CALL", text: joinWords(e.Who, group, e.Where, e.Progress), clock: minutes(v.Now.Sub(e.Since)),
		acknowledged: e.Acknowledged, unattended: e.Unattended, call: "Call", question: "Clear it on this desk only as",
		confirming: row.shown.confirming && v.Now.Sub(row.asked) < questionTime,
		lit:        !e.Acknowledged && v.Now.Unix()%2 == 0,
	}
	if e.Position == nil {
		f.noLocate = e.NoLocate
	}
	if e.ClearsGroup {
		f.question = "Cancel the group’s emergency for everyone as"
	}
	switch {
	case e.InCall:
		f.call = "Go to call"
	case e.MustJoin:
		f.call = "Join group"
	case e.InClear:
		f.call, f.inClear = "Call unencrypted", true
		f.text = joinWords(e.Who, e.Progress, group, e.Where) // the cause must not be what is cut short
	}
	if e.Alert {
		f.question = "Clear the alert for everyone as"
		f.word, f.noClear = "EMERGENCY ALERT", refusal(v.Denied.ClearAlert, "clear another user's alert")
	}
	if !e.InCall && !e.MustJoin {
		f.noCall = cmp.Or(refusal(e.Alert && !f.inClear && v.Denied.CallAlert, "call an alert's group"), refusal(v.Denied.Emergency, "make emergency calls"))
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
	row.question.set(f.question, text)
	if f.unattended {
		row.seen.set(cue{"UNATTENDED", glyphBell, inkAmber})
	} else {
		row.seen.set(cue{"Acknowledged", glyphCheck, inkMuted})
	}
	row.call.face.text.setText(f.call)
	row.locate.allow(f.noLocate, lookPlain)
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
