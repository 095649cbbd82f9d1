package ui

import (
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
)

func TestKeyStillDownWhenTheFocusReturnsDoesNotTransmit(t *testing.T) {
	test.NewTempApp(t)
	presses, now, f8 := 0, time.Unix(1, 0), &fyne.KeyEvent{Name: fyne.KeyF8}
	in := newInput(test.NewCanvas(), Intents{Press: func(Target) { presses++ }})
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
	in := newInput(test.NewCanvas(), Intents{})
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
