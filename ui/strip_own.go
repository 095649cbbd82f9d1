package ui

import (
	"time"

	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// questionTime is how long a question in the strip waits for its answer.
const questionTime = 15 * time.Second

// ownRow is the desk's own emergency, and the question that guards its alert against a slip. It never scrolls away.
type ownRow struct {
	area
	back, wordBack           *box
	word                     cueView
	text, clock              *label
	confirm, retreat, cancel *button
	resized                  func()

	state view.OwnEmergency
	// group is the one that the question is about, if any.
	group      view.Group
	now, asked time.Time
	shown      ownFacts
}

type ownFacts struct {
	word, text, clock, yes string
	asking                 bool
}

func newOwnRow(in *input, resized func()) *ownRow {
	row := &ownRow{
		back: newBox(0, boxStyle{}), wordBack: newBox(4, boxStyle{}), word: newCueView(fontBold), text: newElided(1, fontBold, inkText), clock: newLabel("", fontTitle, inkText),
		resized: resized,
	}
	answered := func() {
		row.asked = time.Time{}
		row.draw()
	}
	row.confirm = newButton(in, "alert:confirm", "Yes, raise the alert", glyphWarning, filled(inkRed), func() {
		answered()
		if row.group.ID != "" {
			report(in.intents.RaiseGroupAlert, row.group.ID)
		} else {
			signal(in.intents.RaiseAlert)
		}
	})
	row.retreat = newButton(in, "alert:back", "No", glyphNone, lookPlain, answered)
	row.cancel = newButton(in, "own-emergency:cancel", "Cancel my emergency", glyphNone, lookPlain, func() { signal(in.intents.CancelEmergency) })
	// Cancel is at the far end from the answers, so that a double click on Yes does not take the alert back.
	row.name, row.content = "own-emergency", atLeast(0, stripRowHeight, row.back, inset(12, 3, across(14,
		inset(0, 2, container.NewStack(row.wordBack, inset(6, 0, row.word.root))), row.confirm, row.retreat, grow(row.text), row.clock, row.cancel)))
	row.ExtendBaseWidget(row)
	row.Hide()
	return row
}

func (row *ownRow) askToRaise(on view.Group) {
	row.asked, row.group = row.now, on
	row.draw()
	if canvas := row.retreat.in.canvas; canvas.Focused() != nil {
		canvas.Focus(row.retreat) // the dispatcher is at the keyboard
	}
}

func (row *ownRow) update(state view.OwnEmergency, now time.Time) {
	row.state, row.now = state, now
	row.draw()
}

func (row *ownRow) facts() ownFacts {
	s := row.state
	f := ownFacts{asking: !row.asked.IsZero() && row.now.Sub(row.asked) < questionTime}
	f.yes = "Yes, raise the alert"
	if row.group.ID != "" {
		f.yes = "Yes, alert " + brief(row.group.DisplayName())
	}
	switch {
	case s.Active:
		f.word, f.text, f.clock = "YOU ARE IN EMERGENCY", "Every call that you start is an emergency call.", minutes(row.now.Sub(s.Since))
		if s.AlertPending {
			f.text += " Your alert has not reached the server yet."
		} else if s.AlertOpen {
			f.text += " Your alert is open."
		}
	case s.AlertOpen:
		f.word, f.text = "YOUR ALERT IS STILL OPEN", "Others still see it."
	case f.asking && row.group.ID != "":
		f.word, f.text = "RAISE AN EMERGENCY ALERT?", "It alarms everyone on "+row.group.DisplayName()+"."
	case f.asking:
		f.word, f.text = "RAISE AN EMERGENCY ALERT FOR THIS DESK?", "It alarms the other dispatchers, and makes your calls emergency calls."
	}
	return f
}

func (row *ownRow) draw() {
	f := row.facts()
	if f == row.shown {
		return
	}
	row.shown = f
	set := row.state.Active || row.state.AlertOpen
	// Only the words are filled: a row that is red throughout is another's call for help.
	l := filled(inkRed)
	if !set {
		l = lookAmber
	}
	row.back.set(boxStyle{inkCard, l.fill, 2})
	row.wordBack.set(boxStyle{fill: l.fill})
	row.word.set(cue{f.word, glyphWarning, l.text})
	row.text.setText(f.text)
	row.confirm.face.set(f.yes, glyphWarning, filled(inkRed))
	row.clock.setText(f.clock)
	showIf(row.confirm, f.asking)
	showIf(row.retreat, f.asking)
	showIf(row.cancel, set)
	if visible := f.word != ""; visible != row.Visible() {
		showIf(row, visible)
		row.resized()
	}
	rearrange(row.content)
}
