package mapview

import (
	"cmp"
	"slices"

	"fyne.io/fyne/v2"

	"muster/internal/basemap"
	"muster/internal/mcptt/geo"
)

// maxLabels bounds the work of naming a crowd, in which few names would find room.
const maxLabels = 150

// frame lays out markers and labels. Whatever is placed first keeps its room.
type frame struct {
	*stock
	view  viewport
	taken []rect

	// In drawing order.
	places, markers, labels []fyne.CanvasObject
}

// fit takes the first box that is on screen and free.
func (f *frame) fit(boxes []rect) (rect, bool) {
	screen := f.view.bounds()
	for _, box := range boxes {
		if screen.contains(box.min) && screen.contains(box.max) && !slices.ContainsFunc(f.taken, box.overlaps) {
			f.taken = append(f.taken, box)
			return box, true
		}
	}
	return rect{}, false
}

// insist takes a free box, or else the first one, moved onto the screen and off the toolbar.
func (f *frame) insist(boxes []rect) rect {
	box, ok := f.fit(boxes)
	if !ok {
		size := boxes[0].size()
		at := vec{max(min(boxes[0].min.x, f.view.size.x-size.x), 0), max(min(boxes[0].min.y, f.view.size.y-size.y), toolbarBottom)}
		box = rect{at, at.plus(size)}
		f.taken = append(f.taken, box)
	}
	return box
}

// beside returns boxes all round a point, the best first.
func beside(p vec, gap float64, size vec) []rect {
	x, y := gap+size.x/2, gap+size.y/2
	var boxes []rect
	for _, offset := range []vec{{x, 0}, {-x, 0}, {0, y}, {0, -y}, {x, size.y}, {-x, size.y}, {x, -size.y}, {-x, -size.y}} {
		boxes = append(boxes, around(p.plus(offset), size))
	}
	return boxes
}

// rank orders units for room, for being on top and for clicks.
func (u Unit) rank() int {
	const urgent = 100
	switch {
	case u.State >= StateTalking:
		return urgent + int(u.State)
	case u.Picked:
		return urgent/2 + int(u.State)
	default:
		return int(u.State)
	}
}

func (u Unit) radius() float64 {
	if u.Picked || u.State == StateEmergency {
		return 15
	}
	return 11
}

// target is where a unit can be clicked.
type target struct {
	unit  *Unit
	at    vec
	label rect
}

// addMarkers returns the units on screen, the most pressing first.
func (f *frame) addMarkers(units []Unit) (shown []target) {
	for i := range units {
		if at := f.view.at(units[i].Position); f.view.bounds().grown(10).contains(at) {
			shown = append(shown, target{unit: &units[i], at: at})
		}
	}
	slices.SortStableFunc(shown, func(a, b target) int { return cmp.Compare(b.unit.rank(), a.unit.rank()) })
	for _, t := range slices.Backward(shown) {
		u := t.unit
		f.markers = append(f.markers, f.symbol(unitSymbol{u.Service, u.State, u.Picked, u.Stale > 0}, t.at))
		f.taken = append(f.taken, around(t.at, vec{}).grown(u.radius()-1))
	}
	return shown
}

func (f *frame) nameUnits(shown []target) {
	c := &f.colours
	for i, t := range shown {
		u := t.unit
		name := tag{u.label(), 11, u.Picked, c.text, faded(c.card, 0.88)}
		switch {
		case u.State == StateEmergency:
			name.bold, name.ink, name.plate = true, c.onFill, c.red
		case u.State == StateTalking:
			name.bold, name.ink, name.plate = true, c.onFill, c.green
		case u.State == StateOffline || u.Stale > 0:
			name.ink = c.muted
		}
		boxes := beside(t.at, u.radius()+1, name.measure())
		box, ok := f.fit(boxes)
		if !ok && u.State >= StateTalking {
			box, ok = f.insist(boxes), true
		}
		if ok {
			// Earlier labels go on top.
			shown[i].label, f.labels = box, append(f.tag(name, box), f.labels...)
		}
	}
}

// nameShape puts a tag just outside a ring, at its top if there is room.
func (f *frame) nameShape(ring []vec, name tag) {
	if !boundsOf(ring).overlaps(f.view.bounds()) || name.text == "" {
		return
	}
	size, centre, top := name.measure(), boundsOf(ring).centre(), 0
	for i, p := range ring {
		if p.y < ring[top].y {
			top = i
		}
	}
	var boxes []rect
	for i := 0; i < len(ring); i += max(1, len(ring)/24) {
		p := ring[(top+i)%len(ring)]
		out := p.minus(centre).times(1 / max(p.distance(centre), 1))
		boxes = append(boxes, around(p.plus(vec{out.x * (size.x/2 + 7), out.y * (size.y/2 + 7)}), size))
	}
	f.labels = append(f.tag(name, f.insist(boxes)), f.labels...)
}

func (f *frame) nameAreas(areas []Area, figures []figure) {
	c := &f.colours
	named := 0
	for i, area := range areas {
		rings := f.view.place(figures[i])
		b, screen := boundsOf(slices.Concat(rings...)), f.view.bounds()
		if !b.overlaps(screen) || b.size().x < 40 && !area.Chosen {
			continue
		}
		if named++; named > maxLabels {
			return
		}
		seen := rect{vec{max(b.min.x, 0), max(b.min.y, 0)}, vec{min(b.max.x, screen.max.x), min(b.max.y, screen.max.y)}}
		name := tag{short(area.Name), 12, true, c.areaName, faded(c.ground, 0.7)}
		if area.Chosen {
			name.ink, name.plate = c.onFill, c.blue
		}
		var boxes []rect
		size := name.measure()
		for _, x := range []float64{0, -0.12, 0.12, -0.25, 0.25} {
			for _, y := range []float64{0, -0.1, 0.1, -0.2, 0.2, -0.3, 0.3, -0.4, 0.4} {
				if at := seen.centre().plus(vec{x * seen.size().x, y * seen.size().y}); encloses(at, rings...) {
					boxes = append(boxes, around(at, size))
				}
			}
		}
		if box, ok := f.fit(boxes); ok {
			f.places = append(f.places, f.tag(name, box)...)
		}
	}
}

func (f *frame) addLandmarks(base *basemap.Map) {
	c, metres := &f.colours, f.view.metresPerPixel()
	for _, l := range base.Features {
		name := tag{short(l.Name), 10.5, false, c.streetName, faded(c.ground, 0.7)}
		var boxes []rect
		switch {
		case l.Kind == basemap.Landmark && (metres < 6 || l.Use != "" && metres < 14):
			at := f.view.at(l.Point)
			if _, ok := f.fit([]rect{around(at, vec{10, 10})}); ok {
				f.places = append(f.places, f.symbol(landmarkSymbol(l.Use), at))
				boxes = beside(at, 7, name.measure())
			}
		case l.Name != "" && l.Kind != basemap.Area && len(l.Polygons) > 0 && metres < 6:
			name.plate.A = 0
			boxes = []rect{around(f.middle(l.Polygons[0][0]), name.measure())}
		}
		if metres < 6 {
			if box, ok := f.fit(boxes); ok {
				f.places = append(f.places, f.tag(name, box)...)
			}
		}
	}
}

func (f *frame) middle(ring geo.Ring) vec { return boundsOf(f.view.line(projectLine(ring))).centre() }

func (f *frame) nameGraticule() {
	for _, l := range graticule(f.view) {
		name := tag{text: l.name, size: 10.5, ink: f.colours.muted}
		at := l.ends[0]
		if at.y == 0 {
			at.y = toolbarBottom
		}
		if box, ok := f.fit([]rect{{at, at.plus(name.measure())}}); ok {
			f.places = append(f.places, f.tag(name, box)...)
		}
	}
}
