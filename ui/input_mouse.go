package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"muster/internal/view"
)

func (in *input) mouseDown(ev *desktop.MouseEvent, button fyne.CanvasObject, target view.Target) {
	in.leaveTyping()
	// Another call's button must not keep up a transmission that goes elsewhere.
	elsewhere := in.pressed() && !in.latched && target.Call != "" && !slices.Contains(in.mainTarget.Calls(), target.Call)
	if ev.Button != desktop.MouseButtonPrimary || elsewhere {
		return
	}
	defer in.tellGrip()
	if !in.latched && (!in.toggle || target.IsZero()) {
		in.button, in.isDown[fromMouse] = button, true
		in.shield.Show()
	}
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
