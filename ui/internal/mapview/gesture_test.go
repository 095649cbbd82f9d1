package mapview

import (
	"slices"
	"testing"

	"fyne.io/fyne/v2"

	"muster/internal/mcptt/geo"
)

func TestOneDragDrawsACircleThatCanBeMovedAndResized(t *testing.T) {
	d := newDesk(t, town(t))
	from := d.at(centre)
	d.dragBy(left, from, d.at(centre.Move(60, 500)))
	if len(d.reports) < 3 {
		t.Errorf("the drag was not reported as it went: %+v", d.reports)
	}
	drawn := d.wantFinal(EditDrawn)
	d.wantAt(drawn.Circle.Centre, from)
	d.wantTexts("500 m")

	d.dragBy(left, from.plus(vec{10, 10}), from.plus(vec{50, -20}))
	moved := d.wantFinal(EditChanged)
	d.wantAt(moved.Circle.Centre, from.plus(vec{40, -30}))
	d.wantRadius(moved, 500)

	for _, bearing := range []float64{90, 225} { // a handle, and the bare rim
		c := d.scene.Shape.Circle
		d.dragBy(left, d.at(onRim(c, bearing)), d.at(c.Centre.Move(bearing, c.Metres+300)))
		d.wantRadius(d.wantFinal(EditChanged), c.Metres+300)
	}
	d.wantTexts("1.1 km")
	if len(d.picks) > 0 {
		t.Errorf("dragging picked %v", d.picks)
	}
}

func TestAClickPicksAUnitOrElseAnAreaOnce(t *testing.T) {
	d := newDesk(t, town(t))
	unit := d.at(d.scene.Units[0].Position)
	d.clickAt(unit, d.texts()["Engine 4"].centre(), d.at(centre), vec{3, 395})
	d.dragBy(left, unit, unit.plus(vec{3, 2})) // a shaky hand, which Fyne calls a drag
	d.dragBy(right, unit, unit)
	if want := []string{"e4", "e4", "Old town", "e4"}; !slices.Equal(d.picks, want) || len(d.reports) > 0 {
		t.Errorf("picked %v, want %v; drew %v", d.picks, want, d.reports)
	}
}

func TestAnAreasNamePicksItWhereItOverhangs(t *testing.T) {
	s := town(t)
	s.Units = nil
	d := newDesk(t, s)
	d.resize(400, 320)
	name := d.texts()["Chemical works"]
	d.clickAt(vec{name.min.x, name.centre().y}, vec{name.max.x, name.centre().y})
	if want := []string{"Chemical works", "Chemical works"}; !slices.Equal(d.picks, want) {
		t.Errorf("picked %v, want %v", d.picks, want)
	}
}

func TestPolygon(t *testing.T) {
	corners := []vec{{100, 100}, {300, 100}, {300, 300}, {100, 300}}
	for name, closing := range map[string][]vec{
		"click on the first corner":        {{102, 101}},
		"double click on the first corner": {{102, 101}, {102, 101}},
		"double click":                     {{101, 300}},
	} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t, town(t))
			d.press("map:polygon")
			d.clickAt(corners[0], corners[1], corners[1], vec{400, 200})
			d.dragBy(right, vec{50, 50}, vec{50, 50})
			d.clickAt(corners[2:]...)
			d.clickAt(closing...)
			drawn := d.wantFinal(EditDrawn).Polygon
			if len(drawn) != len(corners) || len(d.picks) > 0 {
				t.Fatalf("drew %v and picked %v", drawn, d.picks)
			}
			d.wantTexts("Click the first corner")

			d.dragBy(left, corners[2], vec{350, 320})
			d.wantAt(d.wantFinal(EditChanged).Polygon[2], vec{350, 320})
			d.dragBy(left, vec{200, 200}, vec{220, 190})
			d.wantAt(d.wantFinal(EditChanged).Polygon[0], vec{120, 90})
			for i, p := range drawn { // untouched by the later edits
				d.wantAt(p, corners[i])
			}
		})
	}
}

func TestADragEndsOutsideTheMap(t *testing.T) {
	d := newDesk(t, town(t))
	d.MouseDown(event(left, vec{500, 200}))
	d.Dragged(&fyne.DragEvent{PointEvent: event(left, vec{700, 200}).PointEvent})
	d.DragEnd()
	d.wantRadius(d.wantFinal(EditDrawn), 200*d.view.metresPerPixel())

	d.dragBy(right, vec{500, 200}, vec{580, 200}) // Fyne tells nobody of this release
	before := d.at(centre)
	d.MouseIn(event(0, vec{400, 100}))
	d.MouseMoved(event(0, vec{300, 100}))
	d.wantAt(centre, before)
}

func TestAPressThatSlidesInFromAnotherControlDoesNothing(t *testing.T) {
	d := newDesk(t, town(t))
	d.Dragged(&fyne.DragEvent{PointEvent: event(left, d.at(centre)).PointEvent})
	d.MouseUp(event(left, d.at(centre)))
	d.DragEnd()
	if len(d.picks)+len(d.reports) > 0 {
		t.Errorf("picked %v and drew %v", d.picks, d.reports)
	}
}

func TestPanZoomAndFit(t *testing.T) {
	d := newDesk(t, town(t))
	home, north := d.at(centre), centre.Move(0, 500)
	span := home.distance(d.at(north))
	d.dragBy(right, vec{200, 200}, vec{230, 200})
	d.dragBy(middle, vec{200, 200}, vec{200, 240})
	d.press("map:pan")
	d.dragBy(left, vec{200, 200}, vec{210, 210})
	at := home.plus(vec{40, 50})
	d.wantAt(centre, at)

	d.Scrolled(&fyne.ScrollEvent{PointEvent: event(0, at).PointEvent, Scrolled: fyne.NewDelta(0, 50)})
	d.wantAt(centre, at)
	d.wantAt(north, at.minus(vec{0, 2 * span}))

	d.CentreOn(centre)
	d.press("map:zoom-in")
	d.wantAt(north, vec{280, 200 - 4*span})
	d.press("map:zoom-out")
	d.wantAt(north, vec{280, 200 - 2*span})
	d.press("map:fit")
	d.wantAt(centre, home)
	if len(d.picks)+len(d.reports) > 0 {
		t.Errorf("picked %v and drew %v", d.picks, d.reports)
	}
}

func TestAcrossTheAntimeridian(t *testing.T) {
	west, east := geo.Point{Lat: -16.8, Lon: 179.99}, geo.Point{Lat: -16.8, Lon: -179.99}
	strait := geo.Ring{{Lat: -16.79, Lon: 179.98}, {Lat: -16.79, Lon: -179.98}, {Lat: -16.81, Lon: -179.98}, {Lat: -16.81, Lon: 179.98}}
	d := newDesk(t, Scene{
		Areas: []Area{{Area: geo.Area{Name: "Strait", Polygons: [][]geo.Ring{{strait}}}}},
		Units: []Unit{{ID: "w", Position: west}, {ID: "e", Position: east}},
	})
	if gap := d.at(east).x - d.at(west).x; gap < 200 || gap > 300 {
		t.Fatalf("the units are %v apart, want about half the map", gap)
	}
	d.clickAt(d.at(east), d.at(west).plus(vec{0, 60}), d.at(east).plus(vec{0, 60}))
	if want := []string{"e", "Strait", "Strait"}; !slices.Equal(d.picks, want) {
		t.Errorf("picked %v, want %v", d.picks, want)
	}
	d.dragBy(left, d.at(west), d.at(east))
	d.wantRadius(d.wantFinal(EditDrawn), 2129) // 0.02° × 111,195 m × cos 16.8°
	d.dragBy(left, d.at(west), d.at(east))
	if got := d.wantFinal(EditChanged).Circle.Centre; geo.Distance(got, east) > 1 || !got.Valid() {
		t.Errorf("the circle moved to %v, want %v", got, east)
	}
	d.wantTexts("16.80°S", "179.99°W")
}
