package ui_test

import (
	"testing"

	"fyne.io/fyne/v2"

	"muster/internal/view"
)

func (d *desk) tapOutside(source view.PTTSource) {
	d.console.HoldPTT(source, true)
	d.console.HoldPTT(source, true)
	d.console.HoldPTT(source, false)
}

func newLatchingDesk(t *testing.T) *desk {
	d := newDeskInCalls(t)
	d.view.PTT.Toggle = true
	d.draw()
	return d
}

func TestOutsideSourceOutlastsTheWindowsFocus(t *testing.T) {
	for _, source := range []view.PTTSource{view.PTTGlobalKey, view.PTTPedal} {
		d := newDeskInCalls(t)
		d.console.HoldPTT(source, true)
		d.Key(fyne.KeySpace)
		d.LoseFocus()
		d.console.HoldPTT(source, true)
		d.wantIntents("press a")
		d.console.HoldPTT(source, false)
		d.wantIntents("release")
	}
}

func TestKeySeenTwiceIsOnePress(t *testing.T) {
	for _, toggle := range []bool{false, true} {
		for _, windowFirst := range []bool{false, true} {
			d := newDeskInCalls(t)
			d.view.PTT.Toggle, d.view.PTT.GlobalKey = toggle, "F8"
			d.draw()
			down := func() {
				if windowFirst {
					d.KeyDown(fyne.KeyF8)
				}
				d.console.HoldPTT(view.PTTGlobalKey, true)
				d.KeyDown(fyne.KeyF8)
			}
			down()
			d.LoseFocus()
			d.KeyUp(fyne.KeyF8) // the driver makes this one up
			d.wantIntents("press a")
			d.console.HoldPTT(view.PTTGlobalKey, false)
			if toggle {
				d.wantIntents()
				down()
			}
			d.wantIntents("release")
		}
	}
}

func TestGlobalKeyThatIsACharacterOnlyTypesInABox(t *testing.T) {
	d := newDeskInCalls(t)
	d.view.PTT.GlobalKey = "Space"
	d.draw()
	d.Tap("search")
	d.tapOutside(view.PTTGlobalKey)
	d.wantIntents()
}

func TestAnySourceLatchesAndAnyUnlatches(t *testing.T) {
	taps := map[string]func(*desk){
		"mouse": func(d *desk) { d.Tap("ptt"); d.MouseOut() },
		"tile":  func(d *desk) { d.Tap("call:a:ptt") },
		"space": func(d *desk) { d.KeyDown(fyne.KeySpace); d.KeyDown(fyne.KeySpace); d.Key(fyne.KeySpace) },
		"key":   func(d *desk) { d.tapOutside(view.PTTGlobalKey) },
		"pedal": func(d *desk) { d.tapOutside(view.PTTPedal) },
	}
	d := newLatchingDesk(t)
	d.wantIn("ptt", "PRESS TO LATCH")
	for first, latch := range taps {
		for second, unlatch := range taps {
			t.Log(first, second)
			latch(d)
			d.wantIntents("press a")
			d.wantIn("ptt", "WAIT LATCHED", "Press again or Esc to stop.")
			unlatch(d)
			d.wantIntents("release")
		}
	}
}

func TestLatchEndsWithItsTransmissionAndTheNextPressTalks(t *testing.T) {
	for name, end := range map[string]func(*desk){
		"escape":          func(d *desk) { d.Key(fyne.KeyEscape) },
		"escape in a box": func(d *desk) { d.Tap("search"); d.Key(fyne.KeyEscape) },
		"focus lost":      func(d *desk) { d.LoseFocus() },
		"spent":           func(d *desk) { d.view.PTT.Spent = 1; d.draw() },
		"call ended":      func(d *desk) { d.showCalls(); d.showCalls(active("a")) },
		"server lost": func(d *desk) {
			d.view.Status.Server = view.ServerLost
			d.draw()
			d.view.Status.Server = view.ServerConnected
		},
		"mode changed": func(d *desk) { d.view.PTT.Toggle = false; d.draw(); d.view.PTT.Toggle = true },
	} {
		t.Run(name, func(t *testing.T) {
			d := newLatchingDesk(t)
			d.Key(fyne.KeyF8)
			d.view.PTT.Floor.State = view.FloorTransmitting
			d.draw()
			d.wantIn("ptt", "TX LATCHED")
			end(d)
			d.wantIntents("press a", "release")
			d.draw()
			d.Key(fyne.KeyF8)
			d.draw() // an old Spent must not end this one
			d.wantIntents("press a")
		})
	}
}

func TestNothingLatchesWithoutATarget(t *testing.T) {
	d := newLatchingDesk(t)
	d.view.PTT.Target = view.Target{}
	d.draw()
	d.Key(fyne.KeyF8)
	d.Tap("ptt")
	d.wantIntents("press ", "release", "press ", "release")
}

func TestMultiSelectHoldsWhileAnyOfItsCallsRuns(t *testing.T) {
	d := newDeskInCalls(t)
	d.view.PTT.Target.Also, d.view.PTT.Legs = []view.CallID{"b"}, []view.Leg{{Name: "Yard"}, {Name: "Dock"}}
	d.draw()
	d.wantIn("ptt", "To 2 calls", "Yard · Dock")
	d.KeyDown(fyne.KeyF8)
	d.view.PTT.Floor.State, d.view.PTT.Legs = view.FloorTransmitting, []view.Leg{{Name: "Yard", State: view.LegRefused}, {Name: "Dock", State: view.LegGranted}}
	d.showCalls(active("b"))
	d.wantIn("ptt", "TX", "To 1 of 2 calls", "Granted: Dock", "REFUSED: Yard")
	d.wantIntents("press a[b]")
	d.showCalls()
	d.wantIntents("release")
}

// holds are the ways to hold PTT down and to let it up.
var holds = map[string]func(d *desk, down bool){
	"space": holdKey(fyne.KeySpace), "F8": holdKey(fyne.KeyF8),
	"key":   func(d *desk, down bool) { d.console.HoldPTT(view.PTTGlobalKey, down) },
	"pedal": func(d *desk, down bool) { d.console.HoldPTT(view.PTTPedal, down) },
	"mouse": func(d *desk, down bool) {
		if down {
			d.MouseDown("ptt")
		} else {
			d.MouseUp()
		}
	},
}

func holdKey(key fyne.KeyName) func(*desk, bool) {
	return func(d *desk, down bool) {
		if down {
			d.KeyDown(key)
		} else {
			d.KeyUp(key)
		}
	}
}

func TestPTTIsHeldWhileAnySourceIsDown(t *testing.T) {
	d := newDeskInCalls(t)
	d.view.PTT.GlobalKey = "F12"
	d.draw()
	for firstName, first := range holds {
		for secondName, second := range holds {
			if firstName != secondName {
				t.Log(firstName, secondName)
				first(d, true)
				second(d, true)
				first(d, false)
				d.wantIntents("press a")
				second(d, false)
				d.wantIntents("release")
			}
		}
	}
}

func TestEscapeStopsEverySourceUntilItIsPressedAnew(t *testing.T) {
	d := newDeskInCalls(t)
	d.view.PTT.GlobalKey = "F12"
	d.draw()
	for name, hold := range holds {
		t.Log(name)
		hold(d, true)
		d.Key(fyne.KeyEscape)
		d.wantIntents("press a", "release")
		if name != "mouse" {
			hold(d, true) // a repeat
		}
		hold(d, false)
		d.wantIntents()
	}
}

func TestKeyWhoseReleaseWasSwallowedWorksAtItsNextPress(t *testing.T) {
	for _, focus := range []string{"", "units", "tick-all", "call:a", "search"} {
		d := newDeskInCalls(t)
		if focus != "" {
			d.focus(focus)
		}
		d.KeyDown(fyne.KeyF8)
		d.console.LosePTT(view.PTTF8)
		d.wantIntents("press a", "release")
		d.Key(fyne.KeyF8) // which the driver takes for a repeat
		d.wantIntents("press a", "release")
	}
}

func TestALateRepeatWhoseReleaseFollowsDoesNotPress(t *testing.T) {
	for key, source := range map[fyne.KeyName]view.PTTSource{fyne.KeyF8: view.PTTF8, fyne.KeySpace: view.PTTSpace} {
		d := newDeskInCalls(t)
		d.stalled = true
		d.KeyDown(key)
		d.console.LosePTT(source)
		d.Window().Canvas().OnTypedKey()(&fyne.KeyEvent{Name: key})
		d.KeyUp(key)
		d.console.FindPTT(source)
		d.wantIntents("press a", "release")
	}
}

func TestSpaceDoesNotTalkUnderASheetWithTextBoxes(t *testing.T) {
	d := newDeskInCalls(t)
	for _, sheet := range []view.Sheet{view.SheetHistory, view.SheetSettings, view.SheetSignIn, view.SheetImportRoster} {
		d.console.OpenSheet(sheet)
		d.Window().Canvas().Unfocus()
		d.Key(fyne.KeySpace)
		d.wantIntents()
		d.wantIn("ptt", "Hold F8 or this button")
		d.Key(fyne.KeyF8)
		d.wantIntents("press a", "release")
	}
}

func TestRefusedTextKeepsTheFocus(t *testing.T) {
	d := newDeskInCalls(t)
	d.view.Selection.Problem = "Unknown term"
	d.draw()
	for _, entry := range []string{"coordinates", "criteria"} {
		d.Tap(entry)
		d.Type("x")
		d.Key(fyne.KeyReturn)
		d.Type(" ")
		d.wantIntents()
	}
}
