package ui_test

import (
	"slices"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"muster/internal/view"
	"muster/ui"
)

func TestEveryWayOfLettingGoReleasesOnce(t *testing.T) {
	for name, letGo := range map[string]func(*desk){
		"mouse up":               func(d *desk) { d.MouseUp() },
		"onto another button":    func(d *desk) { d.MouseMove("call:b:end") },
		"onto the other PTT":     func(d *desk) { d.MouseMove("call:b:ptt") },
		"out of the window":      func(d *desk) { d.MouseOut() },
		"window loses the focus": func(d *desk) { d.LoseFocus() },
		"the application asks":   func(d *desk) { d.console.ReleasePTT() },
		"tile vanishes":          func(d *desk) { d.showCalls(active("b")) },
		"call ends":              func(d *desk) { d.showCalls(view.Call{ID: "a", State: view.CallEnded}, active("b")) },
		"tile moves, then up":    func(d *desk) { d.showCalls(view.Call{ID: "z", State: view.CallIncoming}, active("a")); d.MouseUp() },
		"tiles move, then a gap": func(d *desk) { d.showCalls(active("b"), active("a")); d.MouseMove("status") },
	} {
		for _, button := range []string{"ptt", "call:a:ptt"} {
			t.Run(name+"/"+button, func(t *testing.T) {
				d := newDeskInCalls(t)
				d.MouseDown(button)
				d.wantIntents("press a")
				letGo(d)
				d.wantIntents("release")
				d.MouseUp()
				d.wantIntents()
			})
		}
	}
}

func TestTileButtonTalksToItsOwnCall(t *testing.T) {
	d := newDeskInCalls(t)
	d.Tap("call:b:ptt")
	d.wantIntents("press b", "release")
}

func TestHoldSurvivesTheCallThatItStarts(t *testing.T) {
	d := newDesk(t)
	d.view.PTT = view.PTT{Target: view.Target{Units: []view.UnitID{"x", "y"}}, Name: "X, Y"}
	d.draw()
	d.MouseDown("ptt")
	d.view.PTT = view.PTT{Target: view.Target{Call: "a"}, Name: "X, Y", Floor: view.Floor{State: view.FloorTransmitting}}
	d.showCalls(active("a"))
	d.wantIntents("press [x y]")
	d.MouseUp()
	d.wantIntents("release")
}

func TestFirstSourceDownFixesTheTarget(t *testing.T) {
	d := newDeskInCalls(t)
	d.KeyDown(fyne.KeySpace)
	d.KeyDown(fyne.KeySpace)
	d.Key(fyne.KeyF8)
	d.Tap("call:b:ptt")
	d.MouseOut()
	d.wantIntents("press a")
	d.KeyUp(fyne.KeySpace)
	d.wantIntents("release")
}

func TestHeldKeyDoesNotMoveOnToTheNextCall(t *testing.T) {
	d := newDeskInCalls(t)
	d.KeyDown(fyne.KeyF8)
	d.view.PTT.Target.Call = "b"
	d.showCalls(active("b"))
	d.KeyDown(fyne.KeyF8)
	d.KeyUp(fyne.KeyF8)
	d.wantIntents("press a", "release")
}

func TestKeyWorksAgainAfterItsReleaseWentToAnotherWindow(t *testing.T) {
	d := newDeskInCalls(t)
	d.KeyDown(fyne.KeySpace)
	d.LoseFocus()
	d.wantIntents("press a", "release")
	d.Key(fyne.KeySpace)
	d.wantIntents("press a", "release")
}

func TestSpaceTypesInTheSearchBoxAndF8Talks(t *testing.T) {
	d := newDeskInCalls(t)
	d.Tap("search")
	d.Type("engine 4")
	d.wantIn("search", "engine 4")
	d.wantIn("ptt", "Hold F8 or this button")
	d.wantIntents()
	d.Key(fyne.KeyF8)
	d.wantIntents("press a", "release")
}

func TestSpaceTalksInNoEntryAndF8InAll(t *testing.T) {
	d := newDeskInCalls(t)
	d.Tap("tab:saved")
	for _, entry := range []string{"saved-name", "criteria", "coordinates", "priority"} {
		d.Tap(entry)
		d.Type("1 2")
		d.wantIntents()
		d.Key(fyne.KeyF8)
		d.wantIntents("press a", "release")
	}
}

func TestSpaceTalksAfterLeavingTheSearchBox(t *testing.T) {
	for _, key := range []fyne.KeyName{fyne.KeyEscape, fyne.KeyReturn, fyne.KeyEnter} {
		d := newDeskInCalls(t)
		d.Tap("search")
		d.Key(key)
		d.wantIn("ptt", "Hold Space, F8 or this button")
		d.Key(fyne.KeySpace)
		d.wantIntents("press a", "release")
	}
}

func TestSpaceOnlyTalksAfterAnyClick(t *testing.T) {
	for _, control := range []string{
		engine, "units", "tick-all", "search:clear", "call", "clear-ticks", "answer:manual", "log", "status",
		"call:a", "call:a:participants", "call:a:leave", "call:b:ptt", "ptt", "divider:side", "filters", "open:shortcuts",
		"map", "map:pan", "chips", "chip:tag:fire", "kind:emergency", "tab:aliases",
	} {
		t.Run(control, func(t *testing.T) {
			d := newDeskInCalls(t)
			d.Tap("search")
			d.Type("eng")
			d.Tap(control)
			d.intents = nil
			ticked := len(d.view.Ticked)
			d.KeyDown(fyne.KeySpace)
			d.Key(fyne.KeySpace)
			d.wantIntents("press a", "release")
			if len(d.view.Ticked) != ticked {
				t.Errorf("Space changed the ticks to %v", d.view.Ticked)
			}
		})
	}
}

// This walks the whole Tab order, so it also catches a widget added later that keeps the keys to itself.
func TestKeysTalkWhateverHasTheFocus(t *testing.T) {
	d := newDeskInCalls(t)
	d.view.Notice.Text = "Refused"
	d.view.Emergencies, d.view.OwnEmergency.Active = []view.Emergency{{ID: "1"}}, true
	d.showCalls(offering("a"), view.Call{ID: "b", State: view.CallIncoming}, view.Call{ID: "c", State: view.CallEnded})
	d.Tap(engine)
	entries := []string{"search", "criteria", "coordinates", "priority"}
	seen := map[fyne.Focusable]bool{}
	for canvas := d.Window().Canvas(); !seen[canvas.Focused()]; {
		seen[canvas.Focused()] = true
		if control, ok := canvas.Focused().(ui.Control); !ok || !slices.Contains(entries, control.ControlName()) {
			d.Key(fyne.KeySpace)
			d.wantIntents("press a", "release")
		}
		d.KeyDown(fyne.KeyF8)
		d.Key(fyne.KeyTab)
		d.KeyUp(fyne.KeyF8)
		d.wantIntents("press a", "release")
	}
	if len(seen) < 15 || len(d.view.Ticked) != 1 {
		t.Errorf("visited %d controls and left %v ticked", len(seen), d.view.Ticked)
	}
}

func TestSpaceHeldIntoTheSearchBoxTypesNothingAndReleases(t *testing.T) {
	d := newDeskInCalls(t)
	d.KeyDown(fyne.KeySpace)
	d.Tap("search")
	d.Key(fyne.KeySpace)
	d.wantIntents("press a", "release")
	d.Type("x")
	d.wantIn("search", "x")
}

func TestSpaceHeldOutOfTheSearchBoxDoesNotTalk(t *testing.T) {
	d := newDeskInCalls(t)
	d.Tap("search")
	d.KeyDown(fyne.KeySpace)
	d.Tap(engine)
	d.Key(fyne.KeySpace)
	d.wantIntents()
}

func TestMainButtonSaysWhereTheVoiceGoes(t *testing.T) {
	d := newDesk(t)
	d.view.PTT.Reason = "Tick units or select a call"
	d.draw()
	d.wantIn("ptt", "No target", "Tick units or select a call")
	d.Tap("ptt")
	d.wantIntents("press ", "release")

	for floor, want := range map[view.Floor][]string{
		{}:                         {"PUSH TO TALK"},
		{State: view.FloorWaiting}: {"WAIT", "Asking to talk"},
		{State: view.FloorWaiting, QueuePosition: 2}:                                   {"WAIT", "Position 2 in the queue"},
		{State: view.FloorTransmitting, Deadline: start.Add(26500 * time.Millisecond)}: {"TX", "0:27 left"},
		{State: view.FloorTransmitting, Deadline: start.Add(-time.Minute)}:             {"TX", "0:00 left"},
		{State: view.FloorReceiving, Talker: "Medic 2"}:                                {"RECEIVING", "Medic 2 is talking"},
	} {
		d.view.PTT = view.PTT{Target: view.Target{Call: "a"}, Name: "North yard", Floor: floor}
		d.draw()
		d.wantIn("ptt", append(want, "To North yard")...)
	}
}
