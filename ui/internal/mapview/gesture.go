package mapview

import (
	"math"
	"slices"
	"time"

	"fyne.io/fyne/v2/driver/desktop"

	"muster/internal/mcptt/geo"
)

const (
	slack = 5 // how far a hand may stray in a click
	grip  = 9 // how near a handle must be pressed

	doubleClick = 500 * time.Millisecond
	maxCorners  = 1000 // the most that criteria take
	minRadius   = 10   // metres
	maxRadius   = 1_000_000
)

// act is what a press does if it becomes a drag.
type act int

const (
	actPan act = iota
	actDraw
	actMove
	actResize
	actCorner
	actPlace
)

// gesture is a button from its press to its release.
type gesture struct {
	button desktop.MouseButton
	act    act
	corner int
	unit   string
	from   vec // on screen
	anchor vec // in the world, so that zooming in mid-drag does no harm
	before Shape
	skew   vec // from the driver's idea of the map's place to the events', which differ under the test driver

	moved bool
	shape Shape // as last reported
}

func (m *Map) begin(button desktop.MouseButton, at vec) *gesture {
	v, s := m.view, m.scene.Shape
	g := &gesture{button: button, from: at, anchor: v.world(at), before: s}
	if button != desktop.MouseButtonPrimary || len(m.corners) > 0 {
		return g
	}
	if m.OnPlace != nil {
		if u := m.unitAt(at); u != nil {
			g.act, g.unit = actPlace, u.ID
		}
		return g
	}
	ring := v.ring(s)
	// A small shape keeps its middle for moving it.
	reach := min(grip, max(boundsOf(ring).size().x, boundsOf(ring).size().y)/4)
	handle := -1
	for i, h := range v.handles(s) {
		if d := h.distance(at); d <= reach {
			handle, reach = i, d
		}
	}
	switch {
	case handle >= 0 && len(s.Polygon) > 0:
		g.act, g.corner = actCorner, handle
	case handle >= 0:
		g.act = actResize
	case m.tool == toolPan:
	case len(s.Polygon) == 0 && !s.IsZero() &&
		math.Abs(geo.Distance(s.Circle.Centre, v.point(at))-s.Circle.Metres) <= min(reach, slack)*v.metresPerPixel():
		g.act = actResize
	case encloses(at, ring):
		g.act = actMove
	case m.tool == toolCircle:
		g.act = actDraw
	}
	return g
}

func (m *Map) drag(to vec) {
	g, v := m.gesture, m.view
	m.pointer = to
	if g.moved = g.moved || to.distance(g.from) > slack; !g.moved {
		return
	}
	if g.act == actPan {
		m.look(v.pinned(g.anchor, to))
		return
	}
	if g.act == actPlace {
		m.place(g, false)
		return
	}
	// A corner waits at the last place where the polygon still enclosed something.
	if shape := g.shapeAt(v, to); !shape.Equal(g.shape) && (g.act != actCorner || shape.Polygon.Check() == nil) {
		g.shape = shape
		m.redraw(true)
		m.report(shape, g.edit(), false)
	}
}

func (g *gesture) shapeAt(v viewport, to vec) Shape {
	moved := func(p geo.Point) geo.Point { return unproject(project(p).plus(v.world(to).minus(g.anchor))) }
	circle := func(centre geo.Point) Shape {
		step := max(roundDown(2*v.metresPerPixel()), 1) // a radius that can be said aloud
		metres := math.Round(geo.Distance(centre, v.point(to))/step) * step
		return Shape{Circle: geo.Circle{Centre: centre, Metres: min(max(metres, minRadius), maxRadius)}}
	}
	s := Shape{Circle: g.before.Circle, Polygon: slices.Clone(g.before.Polygon)}
	switch {
	case g.act == actDraw:
		return circle(unproject(g.anchor))
	case g.act == actResize:
		return circle(s.Circle.Centre)
	case g.act == actCorner:
		s.Polygon[g.corner] = moved(s.Polygon[g.corner])
	case len(s.Polygon) == 0:
		s.Circle.Centre = moved(s.Circle.Centre)
	default:
		for i, p := range s.Polygon {
			s.Polygon[i] = moved(p)
		}
	}
	return s
}

func (g *gesture) edit() Edit {
	if g.act == actDraw {
		return EditDrawn
	}
	return EditChanged
}

// finish ends the gesture, if there is one. Fyne may tell of one release twice.
func (m *Map) finish() {
	g := m.gesture
	m.gesture = nil
	if g != nil && g.act == actPlace && g.moved {
		m.place(g, true)
	}
	if g != nil && !g.shape.IsZero() {
		m.report(g.shape, g.edit(), true)
		m.redraw(true)
	}
}

// place keeps the unit in sight when the pointer has left the map.
func (m *Map) place(g *gesture, final bool) {
	size := m.view.size
	m.OnPlace(g.unit, m.view.point(vec{min(max(m.pointer.x, 0), size.x), min(max(m.pointer.y, 0), size.y)}), final)
}

func (m *Map) report(s Shape, edit Edit, final bool) {
	if m.OnShape != nil {
		m.OnShape(s, edit, final)
	}
}

func (m *Map) click(button desktop.MouseButton, at vec) {
	switch {
	case button == desktop.MouseButtonSecondary && len(m.corners) > 0:
		m.corners = m.corners[:len(m.corners)-1]
		m.redraw(true)
	case button != desktop.MouseButtonPrimary:
	case m.tool == toolPolygon:
		m.addCorner(at)
		m.redraw(true)
	default:
		if u := m.unitAt(at); u != nil {
			if m.OnUnit != nil {
				m.OnUnit(u.ID)
			}
		} else if c := m.clusterAt(at); c != nil {
			m.open(c)
		} else if name, ok := m.areaAt(at); ok && m.OnArea != nil {
			m.OnArea(name)
		}
	}
}

// addCorner needs no timer to see a double click: its second half lands on the corner that its first half made.
func (m *Map) addCorner(at vec) {
	n := len(m.corners)
	on := func(i int) bool { return n > 0 && m.view.at(m.corners[i]).distance(at) <= grip }
	switch {
	case n == 0 && at.distance(m.closedAt) <= grip && time.Since(m.closedOn) < doubleClick:
		// The first half of this double click closed a polygon.
	case on(0) || on(n-1):
		if m.corners.Check() == nil {
			polygon := m.corners
			m.corners, m.closedAt, m.closedOn = nil, at, time.Now()
			m.report(Shape{Polygon: polygon}, EditDrawn, true)
		}
	case n < maxCorners:
		m.corners = append(m.corners, m.view.point(at))
	}
}

// unitAt returns the unit with the nearest marker, or else the one whose label is there.
func (m *Map) unitAt(at vec) (found *Unit) {
	if m.renderer == nil {
		return nil
	}
	nearest := math.Inf(1)
	for _, t := range m.renderer.targets {
		if d := t.at.distance(at); d <= t.unit.radius()+2 && d < nearest {
			found, nearest = t.unit, d
		} else if found == nil && t.label != (rect{}) && t.label.contains(at) {
			found = t.unit
		}
	}
	return found
}

// areaAt returns the area whose name is written there, or else the smallest, so that one inside another can be picked.
func (m *Map) areaAt(at vec) (name string, ok bool) {
	if m.renderer != nil {
		for box, written := range m.renderer.areaNames {
			if box.contains(at) {
				return written, true
			}
		}
	}
	smallest := math.Inf(1)
	for _, f := range m.areas {
		if size := f.bounds.size(); size.x*size.y < smallest && encloses(at, m.view.place(f)...) {
			name, ok, smallest = f.name, true, size.x*size.y
		}
	}
	return name, ok
}
