package mapview

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"muster/internal/basemap"
	"muster/internal/mcptt/geo"
)

// figure is a feature or an area in world coordinates, projected once.
type figure struct {
	name   string
	parts  [][]vec
	bounds rect
}

// atlas is a base map's figures by kind.
type atlas map[basemap.Kind][]figure

func newAtlas(m *basemap.Map) atlas {
	if m == nil {
		return nil
	}
	a := atlas{}
	for _, f := range m.Features {
		if parts := projectPolygons(f.Polygons); len(parts) > 0 {
			a[f.Kind] = append(a[f.Kind], newFigure(f.Name, parts))
		}
		for _, line := range f.Lines {
			a[f.Kind] = append(a[f.Kind], newFigure(f.Name, [][]vec{projectLine(line)}))
		}
	}
	return a
}

func newFigure(name string, parts [][]vec) figure {
	// The parts of a figure that was cut at the antimeridian are brought together again.
	for _, part := range parts {
		shift := part[0].near(parts[0][0]).minus(part[0])
		for i := range part {
			part[i] = part[i].plus(shift)
		}
	}
	return figure{name, parts, boundsOf(slices.Concat(parts...))}
}

// projectPolygons winds outlines one way and holes the other, whatever the file did.
func projectPolygons(polygons [][]geo.Ring) (rings [][]vec) {
	for _, polygon := range polygons {
		for i, source := range polygon {
			if len(source) < 3 {
				continue
			}
			ring := closed(projectRing(source))
			if (orb.Ring(orbLine(ring)).Orientation() == orb.CW) != (i == 0) {
				slices.Reverse(ring)
			}
			rings = append(rings, ring)
		}
	}
	return rings
}

func (f figure) extent() float64 { return f.bounds.size().x + f.bounds.size().y }

func (v viewport) sees(f figure, margin float64) bool {
	return around(v.screen(f.bounds.centre().near(v.centre)), f.bounds.size().times(v.scale)).overlaps(v.bounds().grown(margin))
}

// borders returns the areas in view. Of more than can be drawn without holding up the window, it returns the largest.
func (m *Map) borders() (shown []figure, all bool) {
	const mostAreas, mostPoints = 400, 12_000
	points := 0.0
	for _, f := range m.bySize {
		if !m.view.sees(f, 2) {
			continue
		}
		if len(shown) == mostAreas || points > mostPoints {
			return shown, false
		}
		corners := 0
		for _, part := range f.parts {
			corners += len(part)
		}
		shown, points = append(shown, f), points+min(float64(corners), min(f.extent()*m.view.scale, m.view.size.x+m.view.size.y))
	}
	return shown, true
}

// place returns the parts of those figures that are on or near the screen.
func (v viewport) place(figures ...figure) (parts [][]vec) {
	for _, f := range figures {
		if !v.sees(f, 80) {
			continue
		}
		middle := f.bounds.centre()
		shift := middle.near(v.centre).minus(middle)
		for _, part := range f.parts {
			var line []vec
			for i, w := range part {
				// A detailed border seen from afar has many points to a pixel.
				at := v.screen(w.plus(shift))
				if n := len(line); n == 0 || i == len(part)-1 || math.Abs(at.x-line[n-1].x)+math.Abs(at.y-line[n-1].y) > 1.5 {
					line = append(line, at)
				}
			}
			parts = append(parts, line)
		}
	}
	return parts
}

// circleRing follows the great-circle distance, so it shows the very ground that the criteria match.
func (v viewport) circleRing(c geo.Circle) []vec {
	corners := int(min(max(5*math.Sqrt(c.Metres/v.metresPerPixel()), 32), 1000))
	ring := make([]geo.Point, corners)
	for i := range ring {
		ring[i] = onRim(c, 360*float64(i)/float64(corners))
	}
	return v.line(projectLine(ring))
}

func onRim(c geo.Circle, bearing float64) geo.Point { return c.Centre.Move(bearing, c.Metres) }

// ring is a shape's outline on screen.
func (v viewport) ring(s Shape) []vec {
	switch {
	case s.IsZero():
		return nil
	case len(s.Polygon) > 0:
		return v.line(projectRing(s.Polygon))
	default:
		return v.circleRing(s.Circle)
	}
}

// handles are a polygon's corners, or four points on a circle.
func (v viewport) handles(s Shape) []vec {
	if s.IsZero() || len(s.Polygon) > 0 {
		return v.line(projectLine(s.Polygon))
	}
	c := s.Circle
	return []vec{v.at(onRim(c, 0)), v.at(onRim(c, 90)), v.at(onRim(c, 180)), v.at(onRim(c, 270))}
}
