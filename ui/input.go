package ui

import (
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

// source is something that can hold push-to-talk down.
type source int

const (
	noSource source = iota
	fromMouse
	fromSpace
	fromF8
	sourceCount
)

var keySources = map[fyne.KeyName]source{fyne.KeySpace: fromSpace, fyne.KeyF8: fromF8}

// input is the one path from mouse and keys to Press and Release. The first source down holds PTT until it comes up.
type input struct {
	intents    Intents
	canvas     fyne.Canvas
	shield     *shield
	mainTarget Target
	// onTyping hears whether an entry has the focus, and onTip what the control under the pointer has to say.
	onTyping func(bool)
	onTip    func(string)

	isDown [sourceCount]bool // so that a key's repeats cannot press again after a forced release
	// leftDown holds the keys that were down when the window lost the focus, which it regained at returned.
	leftDown [sourceCount]bool
	returned time.Time
	now      func() time.Time
	holder   source
	call     CallID            // the call that was pressed, if it was one
	button   fyne.CanvasObject // the button that the mouse holds

	lastClick buttonClick
}

func newInput(canvas fyne.Canvas, intents Intents) *input {
	in := &input{intents: intents, canvas: canvas, now: time.Now}
	in.shield = &shield{in: in}
	in.shield.ExtendBaseWidget(in.shield)
	in.shield.Hide()
	if keyboard, ok := canvas.(desktop.Canvas); ok {
		keyboard.SetOnKeyDown(in.keyDown)
		keyboard.SetOnKeyUp(in.keyUp)
	}
	return in
}

func (in *input) press(from source, target Target) {
	in.holder, in.call = from, target.Call
	report(in.intents.Press, target)
}

func (in *input) release() {
	if in.holder == noSource {
		return
	}
	in.holder, in.call, in.button = noSource, "", nil
	in.shield.Hide()
	signal(in.intents.Release)
}

func (in *input) up(from source) {
	in.isDown[from] = false
	if in.holder == from {
		in.release()
	}
}

// releaseAll also forgets which keys are down, since their release will go to another window.
func (in *input) releaseAll() {
	in.leftDown, in.isDown = in.isDown, [sourceCount]bool{}
	in.release()
}

// repeatGap is longer than the time between a key's repeats, and shorter than it takes a person to press anew.
const repeatGap = 200 * time.Millisecond

func (in *input) focusReturned() { in.returned = in.now() }

func (in *input) releaseIfGone(calls []Call) {
	if in.call != "" && !slices.ContainsFunc(calls, func(c Call) bool { return c.ID == in.call && c.State != CallEnded }) {
		in.release()
	}
}

func (in *input) keyDown(key *fyne.KeyEvent) {
	from, ok := keySources[key.Name]
	if !ok || in.isDown[from] {
		return
	}
	in.isDown[from] = true
	// The driver reports the first repeat after the focus returns as a press, so a stuck key would transmit again.
	stuck := in.leftDown[from] && in.now().Sub(in.returned) < repeatGap
	in.leftDown[from] = false
	if in.holder == noSource && !stuck {
		in.press(from, in.mainTarget)
	}
}

func (in *input) keyUp(key *fyne.KeyEvent) {
	if from, ok := keySources[key.Name]; ok {
		in.up(from)
	}
}

func (in *input) mouseDown(ev *desktop.MouseEvent, button fyne.CanvasObject, target Target) {
	if ev.Button != desktop.MouseButtonPrimary || in.holder != noSource {
		return
	}
	in.button = button
	in.shield.Show()
	in.press(fromMouse, target)
}

func (in *input) mouseUp(ev *desktop.MouseEvent) {
	if ev.Button == desktop.MouseButtonPrimary {
		in.up(fromMouse)
	}
}

func (in *input) mouseLeft(button fyne.CanvasObject) {
	if in.button == button {
		in.up(fromMouse)
	}
}

// leaveTyping makes Space push-to-talk again. Fyne leaves the focus alone when a click lands on or in anything
// focusable.
func (in *input) leaveTyping() { in.canvas.Unfocus() }

func (in *input) click(ev *desktop.MouseEvent, action func()) {
	in.leaveTyping()
	if ev.Button == desktop.MouseButtonPrimary {
		signal(action)
	}
}

// shield covers the window, unseen, while the mouse holds PTT. Fyne gives mouse-up to whatever is under the pointer,
// and the button may have moved from there. Being draggable, the shield also hears of a release outside the window.
type shield struct {
	widget.BaseWidget
	in *input
}

func (s *shield) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewWithoutLayout())
}

func (s *shield) MouseDown(*desktop.MouseEvent)  {}
func (s *shield) MouseUp(ev *desktop.MouseEvent) { s.in.mouseUp(ev) }
func (s *shield) DragEnd()                       { s.in.up(fromMouse) }

func (s *shield) Dragged(ev *fyne.DragEvent) {
	button := s.in.button
	if button == nil {
		return
	}
	at := ev.AbsolutePosition.Subtract(fyne.CurrentApp().Driver().AbsolutePositionForObject(button))
	if size := button.Size(); at.X < 0 || at.Y < 0 || at.X >= size.Width || at.Y >= size.Height {
		s.in.up(fromMouse)
	}
}
