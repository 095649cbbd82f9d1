package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
)

// across and down line their children up with a gap. Those wrapped in grow share the room that is left.
func across(gap float32, children ...fyne.CanvasObject) *fyne.Container {
	return container.New(lineLayout{gap: gap}, children...)
}

func down(gap float32, children ...fyne.CanvasObject) *fyne.Container {
	return container.New(lineLayout{gap: gap, vertical: true}, children...)
}

func grow(children ...fyne.CanvasObject) *fyne.Container {
	return container.New(fillLayout{grows: true}, children...)
}

// atLeast takes its lengths at the usual text size. They grow with the text.
func atLeast(width, height float32, children ...fyne.CanvasObject) *fyne.Container {
	return container.New(fillLayout{least: fyne.NewSize(width, height)}, children...)
}

func inset(x, y float32, child fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(y, y, x, x), child)
}

func rule() *fyne.Container { return atLeast(1, 1, newBox(0, boxStyle{fill: inkRule})) }

// rearrange lays a tree of containers out again after a text or a child's visibility has changed. Unlike Refresh,
// it repaints only what moves.
func rearrange(object fyne.CanvasObject) {
	c, ok := object.(*fyne.Container)
	if !ok || c.Hidden {
		return
	}
	c.Layout.Layout(c.Objects, c.Size())
	for _, child := range c.Objects {
		rearrange(child)
	}
}

func showIf(object fyne.CanvasObject, visible bool) {
	switch {
	case visible == object.Visible():
	case visible:
		object.Show()
		canvas.Refresh(object) // showing a container does not ask for a repaint
	default:
		object.Hide()
	}
}

// fillLayout gives every child the whole area.
type fillLayout struct {
	least fyne.Size
	grows bool
}

func (l fillLayout) MinSize(children []fyne.CanvasObject) fyne.Size {
	size := fyne.NewSize(scaled(l.least.Width), scaled(l.least.Height))
	for _, child := range children {
		if child.Visible() {
			size = size.Max(child.MinSize())
		}
	}
	return size
}

func (fillLayout) Layout(children []fyne.CanvasObject, size fyne.Size) {
	for _, child := range children {
		child.Resize(size)
	}
}

func grows(object fyne.CanvasObject) bool {
	c, ok := object.(*fyne.Container)
	if !ok {
		return false
	}
	fill, ok := c.Layout.(fillLayout)
	return ok && fill.grows
}

type lineLayout struct {
	gap      float32
	vertical bool
}

// turn swaps the axes of a vertical line, so that Width always runs along it.
func (l lineLayout) turn(size fyne.Size) fyne.Size {
	if l.vertical {
		return fyne.NewSize(size.Height, size.Width)
	}
	return size
}

func (l lineLayout) MinSize(children []fyne.CanvasObject) fyne.Size {
	along, athwart := -l.gap, float32(0)
	for _, child := range children {
		if child.Visible() {
			size := l.turn(child.MinSize())
			along, athwart = along+l.gap+size.Width, max(athwart, size.Height)
		}
	}
	return l.turn(fyne.NewSize(max(along, 0), athwart))
}

func (l lineLayout) Layout(children []fyne.CanvasObject, size fyne.Size) {
	l.layoutAt(fyne.Position{}, children, size)
}

func (l lineLayout) layoutAt(origin fyne.Position, children []fyne.CanvasObject, size fyne.Size) {
	size = l.turn(size)
	spare := max(size.Width-l.turn(l.MinSize(children)).Width, 0)
	var growing, offset float32
	for _, child := range children {
		if child.Visible() && grows(child) {
			growing++
		}
	}
	for _, child := range children {
		if !child.Visible() {
			continue
		}
		length := l.turn(child.MinSize()).Width
		if grows(child) {
			length += spare / growing
		}
		at := l.turn(fyne.NewSize(offset, 0))
		place(child, origin.Add(at), l.turn(fyne.NewSize(length, size.Height)))
		offset += length + l.gap
	}
}

func place(object fyne.CanvasObject, at fyne.Position, size fyne.Size) {
	if object.Position() != at {
		object.Move(at)
	}
	object.Resize(size)
}
