package mapview

import (
	"math"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/test"

	"muster/assets"
	"muster/internal/basemap"
	"muster/internal/mcptt/geo"
)

const (
	left   = desktop.MouseButtonPrimary
	right  = desktop.MouseButtonSecondary
	middle = desktop.MouseButtonTertiary

	margin = 30 // of window around the map
)

var centre = geo.Point{Lat: 48.10, Lon: 7.85}

type report struct {
	shape Shape
	edit  Edit
	final bool
}

// desk is a map in a window, with a mouse that sends what Fyne's desktop driver sends.
type desk struct {
	*Map
	t       testing.TB
	window  fyne.Window
	picks   []string
	reports []report
}

func town(t testing.TB) Scene {
	data, err := assets.Town.ReadFile("town/alderwick.geojson")
	if err != nil {
		t.Fatal(err)
	}
	base, err := basemap.Read(data)
	if err != nil {
		t.Fatal(err)
	}
	s := Scene{Base: base, Units: []Unit{{ID: "e4", Name: "Engine 4", Position: centre.Move(270, 1000), Service: ServiceFire, State: StateAvailable}}}
	for _, f := range base.Features {
		if f.Kind == basemap.Area {
			s.Areas = append(s.Areas, Area{Area: geo.Area{Name: f.Name, Polygons: f.Polygons}})
		}
	}
	return s
}

func newDesk(t testing.TB, s Scene) *desk {
	d := &desk{Map: New(), t: t, window: test.NewTempApp(t).NewWindow("")}
	d.OnUnit = func(id string) { d.picks = append(d.picks, id) }
	d.OnArea = d.OnUnit
	d.OnShape = func(shape Shape, edit Edit, final bool) {
		d.reports = append(d.reports, report{shape, edit, final})
		d.change(func(s *Scene) { s.Shape = shape })
	}
	d.Update(s)
	d.window.SetPadded(false)
	d.window.SetContent(container.New(layout.NewCustomPaddedLayout(margin, margin, margin, margin), d.Map))
	d.resize(560, 400)
	return d
}

func (d *desk) resize(width, height float32) {
	d.window.Resize(fyne.NewSize(width+2*margin, height+2*margin))
}

func (d *desk) change(edit func(*Scene)) {
	s := d.scene
	s.Units, s.Areas = slices.Clone(s.Units), slices.Clone(s.Areas)
	edit(&s)
	d.Update(s)
}

func (d *desk) at(p geo.Point) vec { return vecOf(d.PositionOf(p)) }

func event(b desktop.MouseButton, at vec) *desktop.MouseEvent {
	return &desktop.MouseEvent{Button: b, PointEvent: fyne.PointEvent{Position: at.position(), AbsolutePosition: at.position().AddXY(margin, margin)}}
}

func (d *desk) dragBy(b desktop.MouseButton, from, to vec) {
	d.MouseDown(event(b, from))
	dragged := b != right && from.distance(to) >= 2
	for _, at := range []vec{from.plus(to).times(0.5), to} {
		if dragged {
			d.Dragged(&fyne.DragEvent{PointEvent: event(b, at).PointEvent})
		} else {
			d.MouseMoved(event(b, at))
		}
	}
	if dragged || d.view.bounds().contains(to) {
		d.MouseUp(event(b, to))
	}
	if dragged {
		d.DragEnd()
	}
}

func (d *desk) clickAt(places ...vec) {
	for _, at := range places {
		d.dragBy(left, at, at)
	}
}

func (d *desk) press(name string) {
	d.t.Helper()
	for _, o := range d.renderer.Objects() {
		if b, ok := o.(*button); ok && b.ControlName() == name {
			b.MouseDown(event(left, vec{}))
			b.MouseUp(event(left, vec{}))
			return
		}
	}
	d.t.Fatalf("no control %q", name)
}

// texts returns what is written on the map, and where.
func (d *desk) texts() map[string]rect {
	texts := map[string]rect{}
	for _, o := range d.renderer.Objects() {
		if text, ok := o.(*canvas.Text); ok {
			texts[text.Text] = rect{vecOf(text.Position()), vecOf(text.Position().Add(text.Size()))}
		}
	}
	return texts
}

func (d *desk) wantTexts(texts ...string) {
	d.t.Helper()
	for _, text := range texts {
		if _, ok := d.texts()[text]; !ok {
			d.t.Errorf("%q is not among %v", text, d.texts())
		}
	}
}

// wantFinal returns the one final shape reported since it was last called.
func (d *desk) wantFinal(edit Edit) Shape {
	d.t.Helper()
	reports := d.reports
	d.reports = nil
	if i := slices.IndexFunc(reports, func(r report) bool { return r.final }); i < 0 || i != len(reports)-1 || reports[i].edit != edit {
		d.t.Fatalf("want one final report of edit %d, last of all, got %+v", edit, reports)
	}
	return reports[len(reports)-1].shape
}

func (d *desk) wantAt(p geo.Point, want vec) {
	d.t.Helper()
	if got := d.at(p); got.distance(want) > 0.5 {
		d.t.Errorf("%v is at %v, want %v", p, got, want)
	}
}

func (d *desk) wantRadius(s Shape, metres float64) {
	d.t.Helper()
	if math.Abs(s.Circle.Metres-metres) > d.view.metresPerPixel() {
		d.t.Errorf("the radius is %v m, want %v", s.Circle.Metres, metres)
	}
}
