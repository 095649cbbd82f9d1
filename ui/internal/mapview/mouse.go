package mapview

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
)

// The map reads presses and releases, and is neither Tappable nor DoubleTappable: Fyne drops a tap when the hand moves
// two pixels, and holds every tap back while it waits for a second one.
var (
	_ desktop.Mouseable  = (*Map)(nil)
	_ desktop.Hoverable  = (*Map)(nil)
	_ desktop.Cursorable = (*Map)(nil)
	_ fyne.Draggable     = (*Map)(nil)
	_ fyne.Scrollable    = (*Map)(nil)
)

// MouseDown starts a gesture. A second button is ignored while one is held.
func (m *Map) MouseDown(ev *desktop.MouseEvent) {
	if g := m.gesture; g != nil && g.moved && g.button != ev.Button && g.button != desktop.MouseButtonSecondary {
		return
	}
	m.finish()
	m.pointer = vecOf(ev.Position)
	m.gesture = m.begin(ev.Button, m.pointer)
	m.gesture.skew = m.pointer.minus(m.local(ev.AbsolutePosition))
}

func (m *Map) local(inWindow fyne.Position) vec {
	return vecOf(inWindow.Subtract(fyne.CurrentApp().Driver().AbsolutePositionForObject(m)))
}

// MouseUp ends a drag, or makes a click of a press that stayed where it was.
func (m *Map) MouseUp(ev *desktop.MouseEvent) {
	g := m.gesture
	if g == nil || g.button != ev.Button {
		return
	}
	m.finish()
	if !g.moved {
		m.click(g.button, g.from)
	}
}

// Dragged follows the primary and middle buttons, outside the map too. Fyne also sends it for a press that began on
// another control and slid here, which has no gesture.
func (m *Map) Dragged(ev *fyne.DragEvent) {
	if m.gesture != nil {
		// The event's own position is off once the layout has moved the map, as a new emergency's banner does.
		m.drag(m.local(ev.AbsolutePosition).plus(m.gesture.skew))
	}
}

// DragEnd ends a drag wherever the button was let go.
func (m *Map) DragEnd() { m.finish() }

// MouseIn implements desktop.Hoverable.
func (m *Map) MouseIn(ev *desktop.MouseEvent) { m.MouseMoved(ev) }

// MouseMoved follows the secondary button, for which Fyne has no drag, and notices a release that went elsewhere.
func (m *Map) MouseMoved(ev *desktop.MouseEvent) {
	switch g := m.gesture; {
	case g == nil:
		m.pointer = vecOf(ev.Position)
		if len(m.corners) > 0 {
			m.redraw(true)
		}
	case ev.Button&g.button == 0:
		m.finish()
	case g.button == desktop.MouseButtonSecondary:
		m.drag(vecOf(ev.Position))
	}
}

// MouseOut implements desktop.Hoverable.
func (m *Map) MouseOut() {}

// Scrolled zooms about the pointer.
func (m *Map) Scrolled(ev *fyne.ScrollEvent) {
	const doubling = 50 // two notches of a wheel
	m.look(m.view.zoomed(math.Exp2(min(max(float64(ev.Scrolled.DY)/doubling, -1), 1)), vecOf(ev.Position)))
}

// Cursor tells what a press would do.
func (m *Map) Cursor() desktop.Cursor {
	g := m.gesture
	if g == nil {
		g = m.begin(desktop.MouseButtonPrimary, m.pointer)
		if g.act != actResize && m.tool != toolPolygon && (m.unitAt(m.pointer) != nil || m.clusterAt(m.pointer) != nil) {
			return desktop.PointerCursor
		}
	}
	switch {
	case g.act == actResize:
		return desktop.HResizeCursor
	case g.act == actMove || g.act == actCorner || g.act == actPlace:
		return desktop.PointerCursor
	case g.button == desktop.MouseButtonPrimary && m.tool != toolPan && m.OnPlace == nil:
		return desktop.CrosshairCursor
	default:
		return desktop.DefaultCursor
	}
}
