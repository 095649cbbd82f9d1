package mapview

import (
	"image"
	"math"
	"slices"

	"muster/internal/basemap"
)

// picture is all that lies under the markers, as one texture. It is drawn when Fyne next paints, so a burst of mouse
// events costs one drawing, and in two stages, so that editing a shape leaves the ground alone.
type picture struct {
	ground, shown painter
	lettering     lettering

	drawn       groundKey
	shapesStale bool
	groundDraws int
}

// groundKey is what the ground depends on.
type groundKey struct {
	view    viewport
	pixels  image.Point
	colours palette
	edition int
	tiles   Tiles
}

func (r *renderer) generate(width, height int) image.Image {
	pic, m := &r.picture, r.m
	if width <= 0 || height <= 0 || m.view.size.x <= 0 {
		return image.NewRGBA(image.Rect(0, 0, 1, 1))
	}
	key := groundKey{m.view, image.Pt(width, height), r.colours, m.edition, m.scene.Tiles}
	density := float64(width) / m.view.size.x
	if key != pic.drawn {
		pic.drawn, pic.shapesStale = key, true
		pic.groundDraws++
		pic.ground.resize(key.pixels, density)
		r.drawGround(&pic.ground)
	}
	if pic.shapesStale {
		pic.shapesStale = false
		pic.shown.resize(key.pixels, density)
		copy(pic.shown.image.Pix, pic.ground.image.Pix)
		r.drawShapes(&pic.shown)
	}
	return pic.shown.image
}

func (r *renderer) drawGround(p *painter) {
	v, c := r.m.view, &r.colours
	p.clear(c.ground)
	borders, _ := r.m.borders()
	if r.m.scene.tiled() {
		drawTiles(p, v, c, r.m.scene.Tiles.Source)
		p.stroke(solid(c.areaName, 1.8), v.place(borders...)...)
		return
	}
	if r.m.atlas == nil {
		var lines [][]vec
		for _, l := range graticule(v) {
			lines = append(lines, l.ends[:])
		}
		p.stroke(solid(faded(c.rail, 0.3), 1), lines...)
	} else {
		drawBase(p, v, c, r.m.atlas)
	}
	p.stroke(solid(faded(c.border, 0.6), 1.2), v.place(borders...)...)
	if r.m.atlas != nil {
		r.picture.lettering.drawNames(p, v, c, r.m.atlas, r.m.reserved())
	}
}

// reserved is where street names must not go: on bridges, and where the names of places most likely are.
func (m *Map) reserved() (boxes []rect) {
	v := m.view
	for _, deck := range v.place(m.atlas[basemap.Bridge]...) {
		boxes = append(boxes, boundsOf(deck))
	}
	for _, area := range m.areas {
		boxes = append(boxes, around(boundsOf(slices.Concat(v.place(area)...)).within(v.bounds()).centre(), vec{80, 14}))
	}
	return boxes
}

func drawBase(p *painter, v viewport, c *palette, a atlas) {
	of := func(kind basemap.Kind) [][]vec { return v.place(a[kind]...) }
	// Lines are true to scale close up, and never too thin to see.
	wide := func(metres, atLeast float64) float64 { return min(max(metres/v.metresPerPixel(), atLeast), 120) }
	// From far away a town's side streets would be one blot.
	detailed := v.metresPerPixel() < 25

	p.fill(c.builtUp, of(basemap.BuiltUp)...)
	p.fill(c.industry, of(basemap.Industry)...)
	p.fill(c.wood, of(basemap.Wood)...)
	p.fill(c.park, of(basemap.Park)...)
	p.fill(c.water, of(basemap.Water)...)
	p.stroke(solid(c.water, wide(42, 2)), of(basemap.River)...)
	street, road := wide(10, 1.4), wide(17, 3)
	if detailed {
		p.fill(c.building, of(basemap.Building)...)
		p.stroke(pen{c.rail, road + 3.5, 1e4, 1}, of(basemap.Bridge)...)
		streets := of(basemap.Street)
		if c.streetEdge != c.builtUp {
			p.stroke(solid(c.streetEdge, street+1.2), streets...)
		}
		p.stroke(solid(c.street, street), streets...)
		p.stroke(solid(c.rail, wide(2, 0.7)), of(basemap.Siding)...)
	}
	roads, rails, rail := of(basemap.Road), of(basemap.Rail), wide(6, 2.8)
	p.stroke(solid(c.roadEdge, road+1.4), roads...)
	p.stroke(solid(c.road, road), roads...)
	p.stroke(solid(c.rail, rail), rails...)
	p.stroke(pen{c.ground, rail * 0.5, 2.5 * rail, 2.5 * rail}, rails...)
}

func (r *renderer) drawShapes(p *painter) {
	m, v, c := r.m, r.m.view, &r.colours
	for i, area := range m.scene.Areas {
		if area.Chosen {
			rings := v.place(m.areas[i])
			p.fill(faded(c.blue, 0.12), rings...)
			r.outline(p, solid(c.blue, 2.5), rings...)
		}
	}
	for _, call := range m.scene.Calls {
		ring := v.ring(call.Shape)
		p.fill(faded(c.urgency(call.Urgency), 0.09), ring)
		r.outline(p, pen{faded(c.urgency(call.Urgency), 0.85), 1.5, 6, 4}, closed(ring))
	}
	if shape := m.shape(); !shape.IsZero() {
		ring := v.ring(shape)
		p.fill(faded(c.blue, 0.12), ring)
		r.outline(p, solid(c.blue, 2), closed(ring))
		if len(shape.Polygon) == 0 {
			p.fill(c.blue, disc(v.at(shape.Circle.Centre), 2.5))
		}
	}
	if len(m.corners) > 0 {
		corners := v.line(projectLine(m.corners))
		p.fill(faded(c.blue, 0.1), append(corners[:len(corners):len(corners)], m.pointer))
		p.stroke(solid(c.blue, 2), corners)
		p.stroke(pen{c.blue, 1.5, 5, 4}, []vec{corners[len(corners)-1], m.pointer, corners[0]})
		p.fill(faded(c.blue, 0.4), disc(corners[0], grip))
	}
}

// outline gives a line a casing on tiles, which may have any colour.
func (r *renderer) outline(p *painter, with pen, lines ...[]vec) {
	if r.m.scene.tiled() {
		p.stroke(solid(faded(r.colours.ground, 0.8), with.width+2.5), lines...)
	}
	p.stroke(with, lines...)
}

// gridLine is a meridian or a parallel.
type gridLine struct {
	ends [2]vec
	name string
}

func graticule(v viewport) (lines []gridLine) {
	step := roundDown(360 / v.scale * 220)
	west, east := (v.world(vec{}).x-0.5)*360, (v.world(v.size).x-0.5)*360
	for i := math.Ceil(west / step); i*step <= east; i++ {
		x := math.Floor(v.screen(vec{i*step/360 + 0.5, 0}).x) + 0.5
		lines = append(lines, gridLine{[2]vec{{x, 0}, {x, v.size.y}}, degrees(math.Remainder(i*step, 360), step, "E", "W")})
	}
	north := v.point(vec{})
	for i, at := math.Ceil(v.point(v.size).Lat/step), north; i*step <= north.Lat; i++ {
		at.Lat = i * step
		y := math.Floor(v.at(at).y) + 0.5
		lines = append(lines, gridLine{[2]vec{{0, y}, {v.size.x, y}}, degrees(at.Lat, step, "N", "S")})
	}
	return lines
}
