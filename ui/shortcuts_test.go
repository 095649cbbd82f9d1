package ui_test

import (
	"fmt"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"muster/internal/view"
	"muster/ui"
)

func (d *desk) chord(held fyne.KeyModifier, key fyne.KeyName) {
	for modifier, name := range map[fyne.KeyModifier]fyne.KeyName{fyne.KeyModifierControl: desktop.KeyControlLeft, fyne.KeyModifierShift: desktop.KeyShiftRight} {
		if held&modifier != 0 {
			d.KeyDown(name)
			defer d.KeyUp(name)
		}
	}
	d.KeyDown(key)
	d.Key(key) // a repeat, which must do nothing
}

func (d *desk) wantFocus(name string) {
	d.t.Helper()
	if focused, ok := d.Window().Canvas().Focused().(ui.Control); !ok || focused.ControlName() != name {
		d.t.Fatalf("the focus is on %T, want %s", d.Window().Canvas().Focused(), name)
	}
}

// busyView gives every shortcut something to act on: calls 0 to 8, of which 1 is selected and 2 marked.
func busyView(v view.Snapshot) view.Snapshot {
	v.Calls, v.Selection.Lock.Offered, v.Status.Training = nil, true, true
	for i := range 9 {
		v.Calls = append(v.Calls, offering(view.CallID(fmt.Sprint(i))))
		v.Calls[i].Number = i + 1
	}
	v.Calls[1].Selected, v.Calls[2].Marked = true, true
	ended := offering("old")
	ended.State = view.CallEnded
	v.Calls = append(v.Calls, ended, view.Call{ID: "new", State: view.CallIncoming})
	v.PTT = view.PTT{Target: view.Target{Call: "1", Also: []view.CallID{"2"}}}
	v.Emergencies = []view.Emergency{{ID: "first", Acknowledged: true}, {ID: "second"}}
	v.Ticked = []view.UnitID{"sip:p7@town.example"}
	return v
}

func TestEveryListedShortcutWorksWhateverHasTheFocus(t *testing.T) {
	type check func(d *desk, key int)
	reports := func(byKey ...string) check { return func(d *desk, key int) { d.wantIntents(byKey[key]) } }
	opens := func(title string) check { return func(d *desk, _ int) { d.wantIn("sheet", title) } }
	focuses := func(byKey ...string) check { return func(d *desk, key int) { d.wantFocus(byKey[key]) } }
	wantTicks := func(n int) check {
		return func(d *desk, _ int) {
			if len(d.view.Ticked) != n {
				d.t.Fatalf("ticked %v, want %d", d.view.Ticked, n)
			}
		}
	}
	selects := func(d *desk, key int) { d.wantIntents(fmt.Sprint("select ", key)) }
	east := func(d *desk) float32 { return d.OnMap(ui.Point{Lon: 1}).X - d.OnMap(ui.Point{}).X }
	var eastBefore float32
	checks := map[string]check{
		"F3": reports("acknowledge second"), "F4": reports("locate first"), "Shift+F4": reports("call emergency first"),
		"1–9": selects, "Ctrl+1–9": selects, "Ctrl+Up, Down": reports("select 0", "select 2"),
		"Ctrl+Shift+1–9": func(d *desk, key int) { d.wantIntents(fmt.Sprint("mark ", key, key != 2)) },
		"Ctrl+0":         reports("clear marks"), "Ctrl+P": reports("patch [1 2]"), "F2": reports("answer new"), "Shift+F2": reports("decline new"),
		"Ctrl+L": reports("leave 1"), "Ctrl+Shift+E": reports("end 1"), "Ctrl+D": opens("Call 1"), "Ctrl+R": reports("redial old"),
		"Ctrl+M": reports("mute 1 true"), "Ctrl+Minus, Plus": reports("volume 1 40", "volume 1 60"), "Ctrl+Shift+M": reports("mute all true"),
		"Ctrl+F5, F6, F7": reports("tone 1 [1 2]", "tone 2 [1 2]", "tone 3 [1 2]"), "F5": reports("replay"), "Shift+F5": reports("stop"),
		"Ctrl+F": focuses("search"), "Ctrl+J": focuses("units"), "Ctrl+T": wantTicks(4), "Ctrl+PgUp, PgDn": focuses("saved", "groups"),
		"Ctrl+K": reports("kind 1"), "Ctrl+Shift+P": reports("private true"), "Ctrl+Enter": reports("call [sip:p7@town.example]"),
		"Ctrl+N": wantTicks(0), "Ctrl+G": focuses("coordinates"), "Ctrl+Shift+G": focuses("map:keys"),
		"Ctrl+Shift+Down, Up": func(d *desk, key int) {
			if after := east(d); after == eastBefore || after > eastBefore != (key == 1) {
				d.t.Fatalf("a degree went from %v to %v pixels", eastBefore, after)
			}
		},
		"F1": opens("Keyboard shortcuts"), "F9": opens("History"), "Shift+F9": opens("Trace"), "Ctrl+E": reports("encrypt true"), "F10": opens("Settings"), "Shift+F10": opens("Sign in"), "Ctrl+I": opens("Import roster"),
		"Esc": func(d *desk, _ int) { d.wantAbsent("sheet") },
		"Shift+F1": func(d *desk, _ int) {
			windows := fyne.CurrentApp().Driver().AllWindows()
			last := windows[len(windows)-1]
			if last.Title() != "Muster: instructor" {
				d.t.Fatalf("the newest window is %q", last.Title())
			}
			last.Close()
		},
	}

	d := newDesk(t)
	for range 8 {
		d.Tap("map:zoom-in") // so that it can zoom out
	}
	busy := busyView(d.view)
	for _, line := range ui.ListedShortcuts() {
		t.Run(line.Chords, func(t *testing.T) {
			if d.t = t; checks[line.Chords] == nil {
				t.Fatal("listed, but not tested")
			}
			for _, focus := range []string{"", "answer:manual", "call:4", "units", "search"} {
				for i, key := range line.Keys {
					if focus == "search" && (line.Chords == "1–9" || line.Chords == "Esc") || focus != "" && i > 2 {
						continue
					}
					d.console.OpenSheet(view.SheetNone)
					d.view, d.intents = busy, nil
					d.draw()
					d.chord(fyne.KeyModifierControl, fyne.KeyF) // back to the Units tab
					d.Window().Canvas().Unfocus()
					if line.Chords == "Esc" {
						d.console.OpenSheet(view.SheetShortcuts)
					}
					if control, ok := d.Find(focus).(fyne.Focusable); ok && focus != "" {
						d.Window().Canvas().Focus(control)
					}
					if d.Find("map") != nil {
						eastBefore = east(d)
					}
					d.chord(line.Held, key)
					checks[line.Chords](d, i)
					d.wantIntents()
				}
			}
			d.console.OpenSheet(view.SheetShortcuts)
			d.wantIn("shortcuts", line.Chords, line.Does)
		})
	}
}

func TestTypingWorksNoShortcut(t *testing.T) {
	d := newDesk(t)
	d.view = busyView(d.view)
	d.draw()
	d.Tap("search")
	d.Type("medic 1234567890 +-")
	d.wantIn("search", "medic 1234567890 +-")
	d.wantIntents()
}

func TestShortcutSaysWhyItDoesNothing(t *testing.T) {
	d := newDesk(t)
	d.Key(fyne.KeyF2)
	d.wantIn("notice", "No call is ringing")
	call := offering("a")
	call.Selected, call.Offers.Volume.Refusal = true, "Not on this desk"
	d.showCalls(call)
	d.chord(fyne.KeyModifierControl, fyne.KeyM)
	d.wantIn("notice", "Not on this desk")
	d.wantIntents()
}

func TestGlobalKeyIsNoShortcut(t *testing.T) {
	d := newDesk(t)
	d.view.PTT.GlobalKey = "F9"
	d.draw()
	d.Key(fyne.KeyF9)
	d.wantAbsent("sheet")
}

func TestSearchTickAndCallWithoutAMouse(t *testing.T) {
	d := newDesk(t)
	d.chord(fyne.KeyModifierControl, fyne.KeyF)
	d.Type("town.")
	for _, key := range []fyne.KeyName{fyne.KeyDown, fyne.KeyReturn, fyne.KeyEnd, fyne.KeyReturn} {
		d.Key(key)
	}
	d.chord(fyne.KeyModifierControl, fyne.KeyReturn)
	d.wantIntents("call [sip:engine4@town.example sip:p7@town.example]")
}

func TestTabAndEnterReachTilesRowsAndTheLog(t *testing.T) {
	d := newDesk(t)
	d.view.Log = []view.LogEntry{{Text: "Medic 2 talked", Recording: "r1"}}
	d.view.Groups = []view.Group{{ID: "g"}}
	d.showCalls(append(manyCalls(24), offering("far"))...)
	d.Tap("tab:groups")
	for _, step := range [][2]string{
		{"groups", "pick g"}, {"group:g:join", "affiliate g true"}, {"call:far", "select far"}, {"call:far:mute", "mute far true"},
		{"log", "play r1"}, {"log:play:r1", "play r1"},
	} {
		d.focus(step[0])
		if d.Find(step[0]) == nil {
			t.Errorf("%s has the focus out of sight", step[0])
		}
		d.Key(fyne.KeyReturn)
		d.wantIntents(step[1])
	}
	d.view.Playing = "r1"
	d.draw()
	d.Tap("log:play:r1")
	d.wantIntents("stop")
}

func TestEnterDoesNothingToAControlThatHasGone(t *testing.T) {
	d := newDeskInCalls(t)
	d.focus("call:a:end")
	d.showCalls(slices.Concat([]view.Call{active("a")}, manyCalls(9))...)
	d.Key(fyne.KeyReturn)
	d.wantIntents()
}

func TestSheetLeavesPTTAndTheCallsInUse(t *testing.T) {
	d := newDeskInCalls(t)
	d.view.Emergencies = []view.Emergency{{ID: "1"}}
	d.draw()
	for opener, title := range map[string]string{
		"open:history": "History", "open:settings": "Settings", "open:shortcuts": "Keyboard shortcuts", "status:mode": "Sign in", "status:server": "Sign in", "import": "Import roster",
	} {
		d.Tap(opener)
		d.wantIn("sheet", title)
		d.wantAbsent("map", "units")
		d.Key(fyne.KeyF8)
		d.Tap("call:b:ptt")
		d.Tap("emergency:1:acknowledge")
		d.wantIntents("press a", "release", "press b", "release", "acknowledge 1")
		d.Tap("sheet:close")
		d.wantAbsent("sheet")
	}
}

func TestEndShortcutEndsAPrivateCall(t *testing.T) {
	d := newDesk(t)
	d.showCalls(view.Call{ID: "a", State: view.CallActive, Scope: view.ScopePrivate, Selected: true})
	d.chord(fyne.KeyModifierControl|fyne.KeyModifierShift, fyne.KeyE)
	d.wantIntents("leave a")
}

func TestArrowsTurnThePagesOfSettings(t *testing.T) {
	d := newDesk(t)
	d.Key(fyne.KeyF10)
	for _, key := range []fyne.KeyName{fyne.KeyUp, fyne.KeyDown, fyne.KeyDown, fyne.KeyDown, fyne.KeyDown, fyne.KeyUp} {
		d.Key(key)
	}
	d.wantFocus("settings:recording")
	d.wantShown("Keep at most", true)
}

func TestShortcutSheetNamesTheGlobalKey(t *testing.T) {
	d := newDesk(t)
	d.console.OpenSheet(view.SheetShortcuts)
	d.draw()
	d.wantIn("sheet", "Settings can add a key that talks from any program.")
	d.view.PTT.GlobalKey = "F12"
	d.draw()
	d.wantIn("sheet", "F12 talks, even from another program.")
}
