package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// focusable makes a widget a stop for Tab that shows a ring and passes the keys on.
type focusable struct {
	keys *input
	self fyne.CanvasObject
	ring *box
	// onEnter and onArrow may be nil.
	onEnter func()
	onArrow func(fyne.KeyName)
}

func newFocusable(in *input, self fyne.CanvasObject, radius float32) focusable {
	return focusable{keys: in, self: self, ring: newBox(radius, boxStyle{})}
}

func (f *focusable) FocusGained()             { f.ring.set(emphasis(false, true)); f.keys.reveal(f.self) }
func (f *focusable) FocusLost()               { f.ring.set(boxStyle{}) }
func (f *focusable) TypedRune(rune)           {}
func (f *focusable) KeyUp(key *fyne.KeyEvent) { f.keys.keyUp(key) }

func (f *focusable) TypedKey(key *fyne.KeyEvent) {
	f.keys.typedKey(key)
	if f.keys.modifiers() == 0 {
		report(f.onArrow, key.Name)
	}
}

func (f *focusable) KeyDown(key *fyne.KeyEvent) {
	if f.keys.enters(key, f.self) {
		signal(f.onEnter)
	}
	f.keys.keyDown(key)
}

// reveal scrolls no further than it takes to show an object. Fyne gives the focus to what is scrolled out of sight.
func (in *input) reveal(target fyne.CanvasObject) { revealIn(in.canvas.Content(), target) }

// revealIn returns the target's position in the parent of object, if object holds it.
func revealIn(object, target fyne.CanvasObject) (fyne.Position, bool) {
	var children []fyne.CanvasObject
	if object == nil || !object.Visible() {
		return fyne.Position{}, false
	}
	if object == target {
		return object.Position(), true
	}
	switch parent := object.(type) {
	case *fyne.Container:
		children = parent.Objects
	case *container.Scroll:
		children = []fyne.CanvasObject{parent.Content}
	case interface{ inner() *fyne.Container }:
		children = parent.inner().Objects
	}
	for _, child := range children {
		at, found := revealIn(child, target)
		if !found {
			continue
		}
		if scroll, ok := object.(*container.Scroll); ok {
			shift := min(max(at.Y+target.Size().Height-scroll.Size().Height, 0), at.Y)
			scroll.ScrollToOffset(scroll.Offset.AddXY(0, shift))
			at.Y -= shift
		}
		return at.Add(object.Position()), true
	}
	return fyne.Position{}, false
}
