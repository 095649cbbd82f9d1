package ui_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"muster/app/apptest"
	"muster/internal/view"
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
	view    view.Snapshot
	intents []string
	// stalled leaves the window's questions about a lost key unanswered.
	stalled bool
}

func newDesk(t testing.TB) *desk {
	app := test.NewTempApp(t)
	app.Settings().SetTheme(ui.Theme(ui.AppearanceDark, 100))
	window := app.NewWindow("Muster")
	t.Cleanup(window.Close)

	d := &desk{Screen: apptest.NewScreen(t, window), t: t}
	onCall := func(verb string) func(view.CallID) { return func(id view.CallID) { d.note("%s %s", verb, id) } }
	d.console = ui.New(d.Window(), view.Intents{
		Press: func(to view.Target) {
			d.note("press %s%s%s%v", to.Call, strings.TrimSuffix(fmt.Sprint(to.Also), "[]"), to.Group, to.Units)
		},
		Release:         func() { d.note("release") },
		Recheck:         d.recheck,
		Tick:            d.tick,
		Call:            func(units []view.UnitID) { d.note("call %v", units) },
		NewSelection:    func() { d.tick(d.view.Ticked, false) },
		ClearEmergency:  func(id view.EmergencyID, _ bool) { d.note("clear %s", id) },
		Select:          onCall("select"),
		Answer:          onCall("answer"),
		Decline:         onCall("decline"),
		Leave:           onCall("leave"),
		End:             onCall("end"),
		Dismiss:         onCall("dismiss"),
		SetManualAnswer: func(manual bool) { d.note("manual %t", manual) },
		DismissNotice:   func() { d.note("dismiss notice") },
		SetKind:         noted1[view.CallKind](d, "kind"),
		SetEncrypt:      noted1[bool](d, "encrypt"),
		SetPrivate:      noted1[bool](d, "private"),
		PickGroup:       noted1[view.GroupID](d, "pick"),
		CallGroup:       noted1[view.GroupID](d, "call group"),
		Affiliate:       noted2[view.GroupID, bool](d, "affiliate"),
		RaiseGroupAlert: noted1[view.GroupID](d, "alert"),
		RaiseAlert:      func() { d.note("alert") },
		TakeOverAlias:   noted1[view.UnitID](d, "take over"),
		SetVolume:       noted2[view.CallID, int](d, "volume"),
		Mute:            noted2[view.CallID, bool](d, "mute"),
		MuteAll:         noted1[bool](d, "mute all"),
		Mark:            noted2[view.CallID, bool](d, "mark"),
		ClearMarks:      func() { d.note("clear marks") },
		Patch:           noted1[[]view.CallID](d, "patch"),
		Unpatch:         noted1[string](d, "unpatch"),
		SendTone:        noted2[view.AlertTone, []view.CallID](d, "tone"),
		Rename:          noted2[view.CallID, string](d, "rename"),
		HoldOpen:        noted2[view.CallID, bool](d, "hold"),
		Redial:          onCall("redial"),
		HandOver:        noted2[view.CallID, view.UnitID](d, "hand over"),
		Downgrade:       onCall("downgrade"),
		Acknowledge:     noted1[view.EmergencyID](d, "acknowledge"),
		Locate:          noted1[view.EmergencyID](d, "locate"),
		CallEmergency:   noted1[view.EmergencyID](d, "call emergency"),
		Play:            noted1[view.RecordingID](d, "play"),
		StopPlaying:     func() { d.note("stop") },
		ReplayLast:      func() { d.note("replay") },
		ResizePanes:     noted1[view.Panes](d, "panes"),
	}, view.Snapshot{}, func() {})
	window.Resize(fyne.NewSize(1366, 768))
	d.view = view.Snapshot{Now: start, Units: []view.Unit{
		{ID: "sip:engine4@town.example", Name: "Engine 4", Tags: []string{"fire"}, Presence: view.PresenceAvailable},
		{ID: "sip:medic2@town.example", Name: "Medic 2", Tags: []string{"medic"}, Presence: view.PresenceInCall},
		{ID: "sip:p7@town.example", Name: "Équipe Großstraße", Tags: []string{"Police"}, Presence: view.PresenceOffline},
		{ID: "sip:a1@city.example", Name: "Αθήνα Søren"},
	}}
	d.draw()
	return d
}

func (d *desk) recheck(key view.PTTSource) {
	if !d.stalled {
		d.console.FindPTT(key)
	}
}

func noted1[A any](d *desk, verb string) func(A) { return func(a A) { d.note("%s %v", verb, a) } }

func noted2[A, B any](d *desk, verb string) func(A, B) {
	return func(a A, b B) { d.note("%s %v %v", verb, a, b) }
}

// newDeskInCalls has the active calls "a", which is selected, and "b".
func newDeskInCalls(t testing.TB) *desk {
	d := newDesk(t)
	d.view.PTT = view.PTT{Target: view.Target{Call: "a"}, Name: "North yard"}
	d.showCalls(active("a"), active("b"))
	return d
}

func active(id view.CallID) view.Call {
	return view.Call{
		ID: id, Title: "Call " + string(id), State: view.CallActive, CanEnd: true,
		Participants: []view.Participant{{Name: "Engine 4", State: view.ParticipantJoined}},
	}
}

// offering is an active call with every optional control.
func offering(id view.CallID) view.Call {
	call, yes := active(id), view.Offer{Offered: true}
	call.Volume = 50
	call.Offers = view.Offers{Volume: yes, Mark: yes, Patch: yes, Tones: yes, Rename: yes, HoldOpen: yes, HandOver: yes, Redial: yes, Downgrade: yes}
	return call
}

func (d *desk) draw() { d.console.Update(d.view) }

func (d *desk) showCalls(calls ...view.Call) {
	d.view.Calls = slices.Clone(calls)
	for i := range min(len(calls), 9) {
		d.view.Calls[i].Number = cmp.Or(calls[i].Number, i+1)
	}
	d.draw()
}

func (d *desk) note(format string, args ...any) {
	d.intents = append(d.intents, strings.TrimSuffix(fmt.Sprintf(format, args...), "[]"))
}

func (d *desk) tick(units []view.UnitID, ticked bool) {
	d.view.Ticked = slices.DeleteFunc(slices.Clone(d.view.Ticked), func(id view.UnitID) bool { return slices.Contains(units, id) })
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
	for range 200 {
		if focused, ok := d.Window().Canvas().Focused().(ui.Control); ok && focused.ControlName() == control {
			return
		}
		d.Key(fyne.KeyTab)
	}
	d.t.Fatalf("Tab never reaches %s", control)
}
