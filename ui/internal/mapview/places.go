package mapview

import (
	"slices"

	"muster/internal/basemap"
	"muster/internal/mcptt/geo"
)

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

// nameAreas returns the names that found room, by their boxes.
func (f *frame) nameAreas(areas []Area, figures []figure) map[rect]string {
	c := &f.colours
	named, names := 0, map[rect]string{}
	for i, area := range areas {
		if figures[i].bounds.size().x*f.view.scale < 40 && !area.Chosen {
			continue
		}
		rings := f.view.place(figures[i])
		b, screen := boundsOf(slices.Concat(rings...)), f.view.bounds()
		if !b.overlaps(screen) {
			continue
		}
		if named++; named > maxLabels {
			break
		}
		seen := b.within(screen)
		name := tag{short(area.Name), 12, true, c.areaName, faded(c.ground, 0.85)}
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
			f.places, names[box] = append(f.places, f.tag(name, box)...), area.Name
		}
	}
	return names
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
