package ui_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"

	"muster/internal/view"
	"muster/ui"
)

// wantWithin checks that no part of a control lies outside another.
func (d *desk) wantWithin(outer string, inner ...string) {
	d.t.Helper()
	corners := func(name string) (from, to fyne.Position) {
		control := d.Find(name)
		if control == nil {
			d.t.Fatalf("%s is not on screen", name)
		}
		from = fyne.CurrentApp().Driver().AbsolutePositionForObject(control)
		return from, from.Add(control.Size())
	}
	least, most := corners(outer)
	for _, name := range inner {
		if from, to := corners(name); from.X < least.X || from.Y < least.Y || to.X > most.X+0.5 || to.Y > most.Y+0.5 {
			d.t.Errorf("%s reaches from %v to %v, and %s only from %v to %v", name, from, to, outer, least, most)
		}
	}
}

// showRush shows busy calls and then two emergency calls, with their rows. The first call is selected.
func (d *desk) showRush(busy int) {
	var calls []view.Call
	for i := range busy + 2 {
		call := offering(view.CallID(fmt.Sprint(i)))
		call.Title, call.Selected = fmt.Sprint("Пожар στο Équipe ", i), i == 0
		call.Floor = view.Floor{State: view.FloorReceiving, Talker: "Sergeant 10", Level: 0.2}
		if i >= busy {
			call.Kind = view.KindEmergency
		}
		calls = append(calls, call)
	}
	d.view.Emergencies = []view.Emergency{{ID: "1"}, {ID: "2"}}
	d.showCalls(calls...)
}

func TestTwelveCallsAndTwoEmergenciesShowAtOnce(t *testing.T) {
	for _, size := range []fyne.Size{{Width: 1366, Height: 768}, {Width: 1920, Height: 1080}} {
		d := newDesk(t)
		d.Window().Resize(size)
		d.view.OwnEmergency.Active = true
		d.showRush(12)
		for i, call := range d.view.Calls {
			name := "call:" + string(call.ID)
			d.wantWithin("calls", name)
			d.wantWithin(name, name+":ptt", name+":mute")
			d.wantIn(name, call.Title, "RX", "Sergeant 10", "1/1")
			if i >= 12 {
				d.wantIn(name, "EMERGENCY")
			}
		}
		d.wantWithin("selected", "selected:volume", "selected:more", "selected:cut-off", "selected:end")
		d.Tap("call:13:ptt")
		d.Tap("selected:end")
		d.wantIntents("press 13", "release", "end 0")
	}
}

func TestFullTilesHaveRoomForAllThatTheyHold(t *testing.T) {
	d := newDesk(t)
	for _, state := range []view.CallState{view.CallActive, view.CallIncoming, view.CallEnded} {
		for _, ack := range []view.AckState{view.AckNone, view.AckWaiting, view.AckAbandoned} {
			for count := 1; count <= 5; count++ {
				calls := manyCalls(count)
				for i := range calls {
					calls[i].State, calls[i].Kind, calls[i].Acknowledgement.State = state, view.CallKind(count%2), ack
				}
				d.showCalls(calls...)
				d.wantWithin("calls", fmt.Sprint("call:", count-1))
				if tile := d.Find("call:0"); tile.MinSize().Height > tile.Size().Height || tile.MinSize().Width > tile.Size().Width {
					t.Errorf("%d calls in state %d with ack %d: a tile needs %v and has %v", count, state, ack, tile.MinSize(), tile.Size())
				}
			}
		}
	}
}

func TestEmergencyCallIsNeverScrolledOutOfSight(t *testing.T) {
	d := newDesk(t)
	d.showRush(40)
	for _, distance := range []float32{0, 300, 1e6, -1e6} {
		d.Scroll("calls", distance)
		d.wantWithin("calls", "call:40", "call:41")
	}
}

func TestThemeAndTextSizeChangeWhileRunning(t *testing.T) {
	d := newDesk(t)
	d.view.Status = view.Status{Desk: "Dispatch", Training: true, Fallback: "Headset unplugged", RecordingOff: true}
	d.view.Units, d.view.Log, d.view.MutedUntil = manyUnits(200), logOf(0, 50), start.Add(time.Minute)
	d.view.OwnEmergency.Active = true
	d.showRush(12)
	d.Scroll("units", 300) // leaves rows in the list's pool
	fyne.CurrentApp().Settings().SetTheme(ui.Theme(ui.AppearanceLight, 150))
	d.draw()
	d.Scroll("units", 300)

	if size := d.Window().Content().MinSize(); size.Width > 1366 || size.Height > 768 {
		t.Errorf("the window needs %v", size)
	}
	d.wantWithin("new-call", "kind:emergency", "call", "criteria", "filters")
	d.wantWithin("status", "alert:raise", "open:shortcuts", "status:recording")
	d.wantWithin("calls", "call:12", "call:13")
	d.wantWithin("selected", "selected:end")
	d.wantIn("log", "entry 49")
	oldInk := ui.Theme(ui.AppearanceDark, 100).Color(theme.ColorNameForeground, theme.VariantDark)
	for _, name := range []string{"status", "units", "calls", "log", "ptt", "new-call"} {
		shown := d.TextsIn(name)
		for _, object := range test.LaidOutObjects(d.Find(name)) {
			if text, ok := object.(*canvas.Text); ok && slices.Contains(shown, text.Text) && (text.TextSize < 15 || text.Color == oldInk) {
				t.Errorf("%q in %s is still %v at size %v", text.Text, name, text.Color, text.TextSize)
			}
		}
	}
}

func TestDividersReportOnceAndFollowTheView(t *testing.T) {
	d := newDesk(t)
	width := func() float32 { return d.Find("calls").Size().Width }
	d.Drag("divider:side", fyne.NewPos(3, 100), fyne.NewPos(43, 100))
	d.wantIntents("panes {324 0 0}")
	d.draw() // a view from before the drag moves nothing back
	d.focus("divider:foot")
	d.Key(fyne.KeyUp)
	d.Key(fyne.KeyReturn)
	d.wantIntents("panes {324 0 144}", "panes {324 0 0}")

	d.view.Panes = view.Panes{Calls: 500}
	if d.draw(); width() != 500 {
		t.Errorf("the calls are %v wide", width())
	}
	for _, size := range []int{-5, 1, 1e6} {
		d.view.Panes = view.Panes{Side: size, Calls: size, Foot: size}
		d.showCalls(active("a"))
		d.wantWithin("new-call", "kind:emergency", "call")
		d.wantWithin("calls", "call:a:ptt")
	}
}
