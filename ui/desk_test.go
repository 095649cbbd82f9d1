package ui_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"muster/app/apptest"
	"muster/ui"
)

var start = time.Date(2026, 3, 14, 14, 3, 22, 0, time.UTC)

const (
	engine = "unit:sip:engine4@town.example"
	medic  = "unit:sip:medic2@town.example"
)

// desk is a console at 1366×768 with just enough of an application behind it to keep the ticks.
type desk struct {
	*apptest.Screen
	t       testing.TB
	console *ui.Console
	view    ui.View
	intents []string
}

func newDesk(t testing.TB) *desk {
	app := test.NewTempApp(t)
	app.Settings().SetTheme(ui.Theme(ui.AppearanceDark))
	window := app.NewWindow("Muster")
	t.Cleanup(window.Close)

	d := &desk{Screen: apptest.NewScreen(t, window), t: t}
	onCall := func(verb string) func(ui.CallID) { return func(id ui.CallID) { d.note("%s %s", verb, id) } }
	d.console = ui.New(d.Window(), ui.Intents{
		Press:           func(to ui.Target) { d.note("press %s%v", to.Call, to.Units) },
		Release:         func() { d.note("release") },
		Tick:            d.tick,
		Call:            func(units []ui.UnitID) { d.note("call %v", units) },
		NewSelection:    func() { d.tick(d.view.Ticked, false) },
		ClearEmergency:  func(id ui.EmergencyID, _ bool) { d.note("clear %s", id) },
		Select:          onCall("select"),
		Answer:          onCall("answer"),
		Decline:         onCall("decline"),
		Leave:           onCall("leave"),
		End:             onCall("end"),
		Dismiss:         onCall("dismiss"),
		SetManualAnswer: func(manual bool) { d.note("manual %t", manual) },
		DismissNotice:   func() { d.note("dismiss notice") },
	})
	window.Resize(fyne.NewSize(1366, 768))
	d.view = ui.View{Now: start, Units: []ui.Unit{
		{ID: "sip:engine4@town.example", Name: "Engine 4", Tags: []string{"fire"}, Presence: ui.PresenceAvailable},
		{ID: "sip:medic2@town.example", Name: "Medic 2", Tags: []string{"medic"}, Presence: ui.PresenceInCall},
		{ID: "sip:p7@town.example", Name: "Équipe Großstraße", Tags: []string{"Police"}, Presence: ui.PresenceOffline},
		{ID: "sip:a1@city.example", Name: "Αθήνα Søren"},
	}}
	d.draw()
	return d
}

// newDeskInCalls has the active calls "a", which is selected, and "b".
func newDeskInCalls(t testing.TB) *desk {
	d := newDesk(t)
	d.view.PTT = ui.PTT{Target: ui.Target{Call: "a"}, Name: "North yard"}
	d.showCalls(active("a"), active("b"))
	return d
}

func active(id ui.CallID) ui.Call {
	return ui.Call{
		ID: id, Title: "Call " + string(id), State: ui.CallActive, CanEnd: true,
		Participants: []ui.Participant{{Name: "Engine 4", State: ui.ParticipantJoined}},
	}
}

func (d *desk) draw() { d.console.Update(d.view) }

func (d *desk) showCalls(calls ...ui.Call) {
	d.view.Calls = calls
	d.draw()
}

func (d *desk) note(format string, args ...any) {
	d.intents = append(d.intents, strings.TrimSuffix(fmt.Sprintf(format, args...), "[]"))
}

func (d *desk) tick(units []ui.UnitID, ticked bool) {
	d.view.Ticked = slices.DeleteFunc(slices.Clone(d.view.Ticked), func(id ui.UnitID) bool { return slices.Contains(units, id) })
	if ticked {
		d.view.Ticked = append(d.view.Ticked, units...)
	}
	d.draw()
}

// wantIntents checks what was reported since it was last called.
func (d *desk) wantIntents(want ...string) {
	d.t.Helper()
	if !slices.Equal(d.intents, want) {
		d.t.Fatalf("reported %q, want %q", d.intents, want)
	}
	d.intents = nil
}

// wantIn checks that a control shows each of the texts as a line of its own.
func (d *desk) wantIn(control string, want ...string) {
	d.t.Helper()
	texts := d.TextsIn(control)
	for _, text := range want {
		if !slices.Contains(texts, text) {
			d.t.Fatalf("%s shows %q, want %q among them", control, texts, text)
		}
	}
}

func (d *desk) wantShown(text string, want bool) {
	d.t.Helper()
	if d.Shows(text) != want {
		d.t.Fatalf("%q on screen: %t, want %t; the screen shows %q", text, !want, want, d.Texts())
	}
}

func (d *desk) wantAbsent(controls ...string) {
	d.t.Helper()
	for _, name := range controls {
		if d.Find(name) != nil {
			d.t.Fatalf("%s is on screen", name)
		}
	}
}

func (d *desk) focus(control string) {
	d.t.Helper()
	for range 80 {
		if focused, ok := d.Window().Canvas().Focused().(ui.Control); ok && focused.ControlName() == control {
			return
		}
		d.Key(fyne.KeyTab)
	}
	d.t.Fatalf("Tab never reaches %s", control)
}
