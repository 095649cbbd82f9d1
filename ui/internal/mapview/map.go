package mapview

import (
	"cmp"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"muster/internal/mcptt/geo"
)

// Map is the widget. Use it from the UI goroutine only. It holds the viewport, the tool and the gesture in progress;
// a shape that it reports stays on screen only if the next scene has it.
type Map struct {
	widget.BaseWidget

	// OnUnit and OnArea report a click on a unit, or else on an area.
	OnUnit func(id string)
	OnArea func(name string)
	// OnUnits reports a click on a cluster that no zoom can part.
	OnUnits func(ids []string)
	// OnShape reports a shape at every step of a drag, and once more with final set when the drag ends. A new polygon
	// is reported once, when it is closed.
	OnShape func(shape Shape, edit Edit, final bool)
	// OnPlace, set before the map is first drawn, makes it one on which units are dragged and nothing is drawn. It
	// reports every step of such a drag, and once more with final set when the drag ends.
	OnPlace func(id string, at geo.Point, final bool)
	// Keyboard is a widget of no size that takes the focus for the map. If the map itself could, a click on it would
	// leave the focus in a text box, where Space does not transmit.
	Keyboard fyne.CanvasObject

	scene   Scene
	atlas   atlas
	areas   []figure // one for each of scene.Areas
	bySize  []figure // the same, the largest first
	edition int      // counts changes to atlas and areas
	crowd   clustering
	focused bool

	view    viewport
	steered bool // the dispatcher has chosen the view, so it no longer fits itself

	tool     tool
	gesture  *gesture
	pointer  vec
	corners  geo.Ring // of the polygon being drawn
	closedAt vec      // where and when the last polygon was closed
	closedOn time.Time

	renderer *renderer
}

// New returns an empty map with the Circle tool chosen.
func New() *Map {
	m := &Map{view: fitted(Scene{}, vec{})}
	m.ExtendBaseWidget(m)
	return m
}

// ControlName names the map for tests.
func (m *Map) ControlName() string { return "map" }

// CreateRenderer implements fyne.Widget.
func (m *Map) CreateRenderer() fyne.WidgetRenderer {
	m.renderer = newRenderer(m)
	m.renderer.arrange()
	return m.renderer
}

// Update shows a scene. Until the dispatcher pans or zooms, the view fits itself to new ground.
func (m *Map) Update(s Scene) {
	old := m.scene
	if s.equal(old) {
		return
	}
	m.scene, m.crowd.stale = s, true
	if !samePoint(s.Located, old.Located) {
		m.crowd.locate(s.Units, s.Located)
	}
	newGround := s.Base != old.Base || !slices.EqualFunc(s.Areas, old.Areas, sameOutline)
	if s.Base != old.Base {
		m.atlas = newAtlas(s.Base)
	}
	if newGround {
		m.edition++
		m.areas = make([]figure, len(s.Areas))
		for i, a := range s.Areas {
			m.areas[i] = newFigure(a.Name, projectPolygons(a.Polygons))
		}
		m.bySize = slices.SortedStableFunc(slices.Values(m.areas), func(a, b figure) int { return cmp.Compare(b.extent(), a.extent()) })
	}
	view := m.view
	// Units that merely drive never move the map, and nothing does under a shape that is being worked on.
	newBounds := s.Tiles.SouthWest != old.Tiles.SouthWest || s.Tiles.NorthEast != old.Tiles.NorthEast
	if m.fitsItself() && (newGround || newBounds && s.Shape.IsZero() || s.Base == nil && len(s.Units) > len(old.Units) && s.Shape.IsZero()) {
		m.view = fitted(s, view.size)
	}
	m.redraw(newGround || m.view != view || s.Tiles != old.Tiles || !s.sameShapes(old))
}

// CentreOn puts a point in the middle of the map, and zooms in if the view is too wide to show the streets.
func (m *Map) CentreOn(p geo.Point) {
	const widest = 6 // metres to a pixel
	v := m.view
	v.centre = project(p)
	if v.metresPerPixel() > widest {
		v.scale *= v.metresPerPixel() / widest
	}
	m.look(v)
}

// Fit shows the whole base map and every area, and with no base map every unit too. With none of them it shows the tiles.
func (m *Map) Fit() {
	m.look(fitted(m.scene, m.view.size))
	m.steered = false
}

// PositionOf returns where a point is drawn, from the map's top left corner.
func (m *Map) PositionOf(p geo.Point) fyne.Position { return m.view.at(p).position() }

func (m *Map) look(v viewport) {
	m.steered = true
	if v != m.view {
		m.view = v
		m.redraw(true)
	}
}

func (m *Map) fitsItself() bool { return !m.steered && m.gesture == nil && len(m.corners) == 0 }

func (m *Map) resized(size vec) {
	switch {
	case size == m.view.size:
	case m.fitsItself() && (m.scene.Shape.IsZero() || size.x != m.view.size.x): // an emergency row must not rescale a drawn area
		m.view = fitted(m.scene, size)
	default:
		m.view.size = size
	}
}

func (m *Map) redraw(picture bool) {
	if m.renderer != nil {
		m.renderer.redraw(picture)
	}
}

func (m *Map) choose(t tool) {
	m.tool, m.corners = t, nil
	m.redraw(true)
}

// shape is the editable shape as it is shown: the hand's while it is dragged, and otherwise the scene's.
func (m *Map) shape() Shape {
	if g := m.gesture; g != nil && !g.shape.IsZero() {
		return g.shape
	}
	return m.scene.Shape
}
