package ui

import (
	"testing"
	"time"

	"fyne.io/fyne/v2"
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
