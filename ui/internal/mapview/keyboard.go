package mapview

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"

	"muster/internal/mcptt/geo"
)

// ShowFocus draws or removes a frame, a mark on the middle and the list of keys.
func (m *Map) ShowFocus(focused bool) {
	m.focused = focused
	m.redraw(false)
}

// Pan moves the view by steps to the east and the south.
func (m *Map) Pan(east, south float64) {
	const step = 40
	m.look(m.view.pinned(m.view.centre, m.view.bounds().centre().minus(vec{east, south}.times(step))))
}

// Zoom magnifies the view about its middle.
func (m *Map) Zoom(factor float64) { m.look(m.view.zoomed(factor, m.view.bounds().centre())) }

// DrawCircle reports a new circle on the middle of the view.
func (m *Map) DrawCircle() {
	if v := m.view; m.gesture == nil {
		metres := roundDown(max(min(v.size.x, v.size.y), 1) / 3 * v.metresPerPixel())
		m.corners = nil
		m.report(Shape{Circle: geo.Circle{Centre: unproject(v.centre), Metres: min(max(metres, minRadius), maxRadius)}}, EditDrawn, true)
		m.redraw(true)
	}
}

// GrowCircle reports the scene's circle a step larger or, for -1, smaller.
func (m *Map) GrowCircle(sign float64) {
	if s := m.scene.Shape; m.gesture == nil && len(s.Polygon) == 0 && !s.IsZero() {
		step := max(roundDown(s.Circle.Metres/5), 1)
		s.Circle.Metres = min(max((math.Round(s.Circle.Metres/step)+sign)*step, minRadius), maxRadius)
		m.report(s, EditChanged, true)
	}
}

// PickArea reports the area under the middle of the view.
func (m *Map) PickArea() {
	if name, ok := m.areaAt(m.view.bounds().centre()); ok && m.OnArea != nil {
		m.OnArea(name)
	}
}

func (r *renderer) focusMarks(f *frame) (objects []fyne.CanvasObject) {
	if r.m.Keyboard != nil {
		objects = append(objects, r.m.Keyboard)
	}
	if !r.m.focused {
		return objects
	}
	// Four bars, since an outlined rectangle costs software rendering every pixel inside it.
	w, h := f.view.size.x, f.view.size.y
	for i, bar := range []rect{{vec{}, vec{w, 2}}, {vec{0, h - 2}, vec{w, h}}, {vec{}, vec{2, h}}, {vec{w - 2, 0}, vec{w, h}}} {
		objects = append(objects, placeBar(&r.ring[i], bar, &r.colours))
	}
	return append(objects, f.symbol(middleSymbol{}, f.view.bounds().centre()))
}

func placeBar(bar *canvas.Rectangle, box rect, c *palette) fyne.CanvasObject {
	bar.FillColor = c.text
	bar.Move(box.min.round().position())
	bar.Resize(box.size().round().size())
	return bar
}

type middleSymbol struct{}

func (middleSymbol) side() float64 { return 26 }

func (middleSymbol) draw(p *painter, c *palette, centre vec) {
	cross := drawing{trace(-10, 0, 10, 0), trace(0, -10, 0, 10)}.at(centre, 1)
	p.stroke(solid(c.card, 5), cross...)
	p.stroke(solid(c.text, 2), cross...)
}
