package mapview

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"muster/internal/mcptt/geo"
)

// Map is the widget. Use it from the UI goroutine only.
type Map struct {
	widget.BaseWidget

	// OnUnit and OnArea report a click on a unit, or else on an area.
	OnUnit func(id string)
	OnArea func(name string)
	// OnShape reports a shape at every step of a drag, and once more with final set when the drag ends.
	OnShape func(shape Shape, edit Edit, final bool)

	scene Scene
	view  viewport
}

// New returns an empty map.
func New() *Map {
	m := &Map{}
	m.ExtendBaseWidget(m)
	return m
}

// ControlName names the map for tests.
func (m *Map) ControlName() string { return "map" }

// CreateRenderer implements fyne.Widget.
func (m *Map) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack())
}

// Update shows a scene.
func (m *Map) Update(s Scene) {
	if !s.equal(m.scene) {
		m.scene = s
		m.Fit()
	}
}

// CentreOn puts a point in the middle of the map.
func (m *Map) CentreOn(p geo.Point) { m.view.centre = project(p) }

// Fit shows the whole scene.
func (m *Map) Fit() { m.view = fitted(m.scene, vec{float64(m.Size().Width), float64(m.Size().Height)}) }

// PositionOf returns where a point is drawn, from the map's top left corner.
func (m *Map) PositionOf(p geo.Point) fyne.Position { return m.view.at(p).position() }
