package ui

import (
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"muster/internal/view"
)

func TestKeyStillDownWhenTheFocusReturnsDoesNotTransmit(t *testing.T) {
	test.NewTempApp(t)
	presses, now, f8 := 0, time.Unix(1, 0), &fyne.KeyEvent{Name: fyne.KeyF8}
	in := newInput(test.NewCanvas(), view.Intents{Press: func(view.Target) { presses++ }})
	in.now = func() time.Time { return now }
	leaveAndReturn := func(pause time.Duration) {
		in.releaseAll()
		in.keyUp(f8) // the driver makes this one up
		in.focusReturned()
		now = now.Add(pause)
		in.keyDown(f8)
	}
	in.keyDown(f8)
	if leaveAndReturn(30 * time.Millisecond); presses != 1 {
		t.Errorf("a repeat made it %d presses", presses)
	}
	if leaveAndReturn(time.Second); presses != 2 {
		t.Errorf("a new press made it %d presses", presses)
	}
}

func TestDoubleClickDoesNotReachTheButtonThatSlidesUnderIt(t *testing.T) {
	test.NewTempApp(t)
	done, now := "", time.Unix(1, 0)
	in := newInput(test.NewCanvas(), view.Intents{})
	in.now = func() time.Time { return now }
	buttons := map[string]*button{}
	click := func(name string, x float32, after time.Duration) {
		if buttons[name] == nil {
			buttons[name] = newButton(in, name, name, glyphNone, lookPlain, func() { done += name + " " })
		}
		now = now.Add(after)
		ev := &desktop.MouseEvent{Button: desktop.MouseButtonPrimary, PointEvent: fyne.PointEvent{AbsolutePosition: fyne.NewPos(x, 0)}}
		buttons[name].MouseDown(ev)
		buttons[name].MouseUp(ev)
	}
	click("clear", 100, 0)
	click("stray", 102, 200*time.Millisecond)
	click("later", 102, time.Second)
	click("later", 102, 100*time.Millisecond)
	click("elsewhere", 200, 100*time.Millisecond)
	if want := "clear later later elsewhere "; done != want {
		t.Errorf("got %q, want %q", done, want)
	}
}

func TestOneTapReportedLateByTheGlobalHookIsOnePress(t *testing.T) {
	test.NewTempApp(t)
	presses, now := 0, time.Unix(1, 0)
	in := newInput(test.NewCanvas(), view.Intents{Press: func(view.Target) { presses++ }})
	in.now = func() time.Time { return now }
	for _, step := range []struct {
		after time.Duration
		from  source
		want  int
	}{{0, fromF8, 1}, {90 * time.Millisecond, fromGlobalKey, 1}, {0, fromGlobalKey, 2}, {time.Second, fromF8, 3}} {
		now = now.Add(step.after)
		in.down(step.from, view.Target{})
		in.up(step.from)
		if presses != step.want {
			t.Fatalf("%+v made it %d presses", step, presses)
		}
	}
}

func TestShortcutWorksOnALayoutWithoutLatinLetters(t *testing.T) {
	test.NewTempApp(t)
	var chords []chord
	in := newInput(test.NewCanvas(), view.Intents{})
	in.onChord = func(c chord) {
		if c.key == fyne.KeyM {
			chords = append(chords, c)
		}
	}
	mute := &desktop.CustomShortcut{KeyName: fyne.KeyM, Modifier: fyne.KeyModifierControl}
	for i, name := range []fyne.KeyName{fyne.KeyUnknown, fyne.KeyM} {
		in.keyDown(&fyne.KeyEvent{Name: name})
		in.typedShortcut(mute)
		in.typedShortcut(mute) // a repeat
		if len(chords) != i+1 {
			t.Fatalf("after key %q the chords are %v", name, chords)
		}
	}
}

func TestRepeatsThatABusyWindowHearsAfterTheReleaseDoNotPress(t *testing.T) {
	test.NewTempApp(t)
	for name, key := range map[fyne.KeyName]view.PTTSource{fyne.KeySpace: view.PTTSpace, fyne.KeyF8: view.PTTF8} {
		presses, up, event := 0, false, &fyne.KeyEvent{Name: name}
		c := &Console{}
		in := newInput(test.NewCanvas(), view.Intents{Press: func(view.Target) { presses++ }, Recheck: func(asked view.PTTSource) {
			if !up {
				c.FindPTT(asked)
			}
		}})
		c.input = in
		in.keyDown(event)
		up = true
		c.LosePTT(key)
		if in.typedKey(event); presses != 1 {
			t.Errorf("a late repeat of %s made %d presses of one", name, presses)
		}
		up = false
		if in.typedKey(event); presses != 2 {
			t.Errorf("%s pressed anew made %d presses of two", name, presses)
		}
	}
}
