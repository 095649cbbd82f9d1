package apptest

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"muster/internal/mcptt/geo"
	"muster/ui"
)

// mouse is what Fyne's desktop driver remembers between events.
type mouse struct {
	at      fyne.Position
	down    bool
	over    desktop.Hoverable
	pressed fyne.CanvasObject
	dragged fyne.Draggable
}

// Tap clicks the middle of a control. The click goes to whatever is on top there.
func (s *Screen) Tap(name string) {
	s.t.Helper()
	s.MouseDown(name)
	s.MouseUp()
}

// MouseMove moves the pointer to the middle of a control.
func (s *Screen) MouseMove(name string) {
	s.t.Helper()
	s.moveTo(s.mustFind(name).seen().centre())
}

// MouseOut moves the pointer out of the window.
func (s *Screen) MouseOut() { s.moveTo(fyne.NewPos(-50, -50)) }

// MouseDown moves the pointer to a control and holds the primary button.
func (s *Screen) MouseDown(name string) {
	s.t.Helper()
	s.pressAt(s.mustFind(name).seen().centre())
}

func (s *Screen) pressAt(at fyne.Position) {
	*s.front = s
	s.moveTo(at)
	s.mouse.down = true
	s.mouse.pressed = s.click(desktop.Mouseable.MouseDown).object
}

// MouseUp lets the button go. Like Fyne, it tells what is under the pointer now, and not what was pressed.
func (s *Screen) MouseUp() {
	dragged, pressed := s.mouse.dragged, s.mouse.pressed
	s.mouse.down, s.mouse.dragged, s.mouse.pressed = false, nil, nil
	target := s.click(desktop.Mouseable.MouseUp)
	if dragged != nil {
		dragged.DragEnd()
	} else if tappable, ok := target.object.(fyne.Tappable); ok && target.object == pressed {
		event := s.pointAt(target)
		tappable.Tapped(&event)
	}
}

// TapAt clicks a point of a control, measured from its top left corner.
func (s *Screen) TapAt(name string, at fyne.Position) {
	s.t.Helper()
	s.pressAt(s.mustFind(name).at.Add(at))
	s.MouseUp()
}

// Drag drags between two points of a control, measured from its top left corner. It goes in one move, so a wait
// that follows cannot end on a shape that is half drawn.
func (s *Screen) Drag(name string, from, to fyne.Position) {
	s.t.Helper()
	corner := s.mustFind(name).at
	s.pressAt(corner.Add(from))
	s.moveTo(corner.Add(to))
	s.MouseUp()
}

// OnMap returns where the control "map" draws a position.
func (s *Screen) OnMap(at ui.Point) fyne.Position {
	s.t.Helper()
	return s.mustFind("map").object.(interface{ PositionOf(geo.Point) fyne.Position }).PositionOf(geo.Point(at))
}

// DrawCircle drags a circle on the map, which must show its centre. The radius is rounded as for a dispatcher's hand.
func (s *Screen) DrawCircle(centre ui.Point, metres float64) {
	s.t.Helper()
	s.Tap("map:circle")
	s.Drag("map", s.OnMap(centre), s.OnMap(ui.Point(geo.Point(centre).Move(90, metres))))
}

// DrawPolygon clicks each corner on the map, which must show them, and then the first again.
func (s *Screen) DrawPolygon(first ui.Point, others ...ui.Point) {
	s.t.Helper()
	s.Tap("map:polygon")
	for _, corner := range slices.Concat([]ui.Point{first}, others, []ui.Point{first}) {
		s.TapAt("map", s.OnMap(corner))
	}
}

// Scroll turns the wheel over a control. A positive distance goes towards the end.
func (s *Screen) Scroll(name string, distance float32) {
	s.t.Helper()
	s.MouseMove(name)
	if scroller, target := under[fyne.Scrollable](s); scroller != nil {
		scroller.Scrolled(&fyne.ScrollEvent{PointEvent: s.pointAt(target), Scrolled: fyne.NewDelta(0, -distance)})
	}
}

func (s *Screen) moveTo(to fyne.Position) {
	from := s.mouse.at
	if to == from {
		return
	}
	if s.mouse.down && s.mouse.dragged == nil {
		s.mouse.dragged, _ = under[fyne.Draggable](s)
	}
	s.mouse.at = to

	if over, target := under[desktop.Hoverable](s); over != s.mouse.over {
		if s.mouse.over != nil {
			s.mouse.over.MouseOut()
		}
		if s.mouse.over = over; over != nil {
			over.MouseIn(&desktop.MouseEvent{PointEvent: s.pointAt(target)})
		}
	} else if over != nil && !s.mouse.down {
		over.MouseMoved(&desktop.MouseEvent{PointEvent: s.pointAt(target)})
	}
	if s.mouse.dragged != nil {
		s.mouse.dragged.Dragged(&fyne.DragEvent{
			PointEvent: fyne.PointEvent{AbsolutePosition: to},
			Dragged:    fyne.NewDelta(to.X-from.X, to.Y-from.Y),
		})
	}
}

func (s *Screen) click(send func(desktop.Mouseable, *desktop.MouseEvent)) placed {
	target := s.topmost(func(p placed) bool {
		switch p.object.(type) {
		case fyne.Tappable, fyne.SecondaryTappable, fyne.DoubleTappable, fyne.Focusable, desktop.Mouseable:
			return p.seen().contains(s.mouse.at)
		}
		return false
	})
	if mouseable, ok := target.object.(desktop.Mouseable); ok {
		send(mouseable, &desktop.MouseEvent{PointEvent: s.pointAt(target), Button: desktop.MouseButtonPrimary})
	}
	// A click on or in anything focusable leaves the focus where it was.
	if focusable, _ := under[fyne.Focusable](s); focusable == nil {
		s.canvas.Unfocus()
	}
	return target
}

func (s *Screen) pointAt(target placed) fyne.PointEvent {
	return fyne.PointEvent{AbsolutePosition: s.mouse.at, Position: s.mouse.at.Subtract(target.at)}
}

// under returns the topmost T under the pointer, or nil.
func under[T any](s *Screen) (T, placed) {
	target := s.topmost(func(p placed) bool {
		_, ok := p.object.(T)
		return ok && p.seen().contains(s.mouse.at)
	})
	found, _ := target.object.(T)
	return found, target
}
