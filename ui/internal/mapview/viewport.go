package mapview

import (
	"math"

	"fyne.io/fyne/v2"

	"muster/internal/mcptt/geo"
)

const (
	equatorMetres = 2 * math.Pi * 6_371_008.8
	maxLatitude   = 85.05112878 // where Web Mercator's square ends

	minScale = 1 << 10
	maxScale = 1 << 27 // about 0.3 m to a pixel at the equator
)

// vec is a place on the screen, or in the world: Web Mercator's unit square, as XYZ tiles divide it.
type vec struct{ x, y float64 }

func vecOf(p fyne.Position) vec { return vec{float64(p.X), float64(p.Y)} }

func (a vec) plus(b vec) vec          { return vec{a.x + b.x, a.y + b.y} }
func (a vec) minus(b vec) vec         { return vec{a.x - b.x, a.y - b.y} }
func (a vec) times(k float64) vec     { return vec{a.x * k, a.y * k} }
func (a vec) distance(b vec) float64  { return math.Hypot(a.x-b.x, a.y-b.y) }
func (a vec) round() vec              { return vec{math.Round(a.x), math.Round(a.y)} }
func (a vec) position() fyne.Position { return fyne.NewPos(float32(a.x), float32(a.y)) }
func (a vec) size() fyne.Size         { return fyne.NewSize(float32(a.x), float32(a.y)) }

// near returns the copy of a world point that is the short way round from o.
func (a vec) near(o vec) vec { return vec{a.x - math.Round(a.x-o.x), a.y} }

type rect struct{ min, max vec }

func around(centre, size vec) rect {
	return rect{centre.minus(size.times(0.5)), centre.plus(size.times(0.5))}
}

func boundsOf(points []vec) rect {
	r := rect{vec{math.Inf(1), math.Inf(1)}, vec{math.Inf(-1), math.Inf(-1)}}
	for _, p := range points {
		r = rect{vec{min(r.min.x, p.x), min(r.min.y, p.y)}, vec{max(r.max.x, p.x), max(r.max.y, p.y)}}
	}
	return r
}

func (r rect) centre() vec           { return r.min.plus(r.max).times(0.5) }
func (r rect) size() vec             { return r.max.minus(r.min) }
func (r rect) grown(by float64) rect { return rect{r.min.minus(vec{by, by}), r.max.plus(vec{by, by})} }

func (r rect) contains(p vec) bool {
	return p.x >= r.min.x && p.x <= r.max.x && p.y >= r.min.y && p.y <= r.max.y
}

func (r rect) within(o rect) rect { return rect{o.clamp(r.min), o.clamp(r.max)} }

func (r rect) clamp(p vec) vec {
	return vec{max(min(p.x, r.max.x), r.min.x), max(min(p.y, r.max.y), r.min.y)}
}

func (r rect) overlaps(o rect) bool {
	return r.min.x < o.max.x && o.min.x < r.max.x && r.min.y < o.max.y && o.min.y < r.max.y
}

func project(p geo.Point) vec {
	lat := min(max(p.Lat, -maxLatitude), maxLatitude) * math.Pi / 180
	return vec{p.Lon/360 + 0.5, 0.5 - math.Atanh(math.Sin(lat))/(2*math.Pi)}
}

func unproject(w vec) geo.Point {
	lat := math.Atan(math.Sinh((0.5 - min(max(w.y, 0), 1)) * 2 * math.Pi))
	return geo.Point{Lat: lat * 180 / math.Pi, Lon: (w.x - math.Floor(w.x) - 0.5) * 360}
}

// projectLine keeps a line in one piece across the antimeridian.
func projectLine(points []geo.Point) []vec {
	line := make([]vec, len(points))
	for i, p := range points {
		if line[i] = project(p); i > 0 {
			line[i] = line[i].near(line[i-1])
		}
	}
	return line
}

// projectRing follows the great circles between the corners, as criteria do. Far from the equator they bend.
func projectRing(ring geo.Ring) []vec {
	const straight, mostSteps = 2000, 64 // metres over which the bend does not show
	points := make([]geo.Point, 0, len(ring))
	for i, p := range ring {
		points = append(points, p)
		next := ring[(i+1)%len(ring)]
		metres := geo.Distance(p, next)
		steps := min(math.Ceil(metres/straight), mostSteps)
		for step := 1.0; step < steps; step++ {
			points = append(points, p.Move(geo.Bearing(p, next), metres*step/steps))
		}
	}
	return projectLine(points)
}

// viewport is the part of the world on screen.
type viewport struct {
	centre vec     // in the world
	scale  float64 // the width of the world on screen
	size   vec
}

func (v viewport) bounds() rect { return rect{max: v.size} }

func (v viewport) at(p geo.Point) vec { return v.screen(project(p).near(v.centre)) }

func (v viewport) screen(w vec) vec { return w.minus(v.centre).times(v.scale).plus(v.size.times(0.5)) }

func (v viewport) world(s vec) vec {
	return s.minus(v.size.times(0.5)).times(1 / v.scale).plus(v.centre)
}

func (v viewport) point(s vec) geo.Point { return unproject(v.world(s)) }

// line puts a projected line on screen, moving it round the world as a whole.
func (v viewport) line(world []vec) []vec {
	middle := boundsOf(world).centre()
	shift := middle.near(v.centre).minus(middle)
	line := make([]vec, len(world))
	for i, w := range world {
		line[i] = v.screen(w.plus(shift))
	}
	return line
}

func (v viewport) metresPerPixel() float64 {
	return equatorMetres * math.Cos(unproject(v.centre).Lat*math.Pi/180) / v.scale
}

// pinned returns the viewport that has a world point at a place on screen.
func (v viewport) pinned(w, s vec) viewport {
	c := v.centre.plus(w.minus(v.world(s)))
	v.centre = vec{c.x - math.Floor(c.x), min(max(c.y, 0), 1)}
	return v
}

func (v viewport) zoomed(factor float64, about vec) viewport {
	w := v.world(about)
	v.scale = min(max(v.scale*factor, minScale), maxScale)
	return v.pinned(w, about)
}

// fitted shows the base map and the areas, and with no base map the units too, clear of the toolbar.
func fitted(s Scene, size vec) viewport {
	var points []vec
	add := func(p geo.Point) {
		w := project(p)
		if len(points) > 0 {
			w = w.near(points[0])
		}
		points = append(points, w)
	}
	if s.Base != nil {
		add(s.Base.Bounds.SouthWest)
		add(s.Base.Bounds.NorthEast)
	}
	for _, a := range s.Areas {
		for _, polygon := range a.Polygons {
			for _, ring := range polygon {
				for _, p := range ring {
					add(p)
				}
			}
		}
	}
	margin := 4.0
	if s.Base == nil {
		margin = 24
		for _, u := range s.Units {
			add(u.Position)
		}
	}
	if t := s.Tiles; len(points) == 0 && t.SouthWest != t.NorthEast {
		if points = []vec{project(t.SouthWest), project(t.NorthEast)}; points[1].x < points[0].x {
			points[1].x++ // across the antimeridian
		}
	}
	if len(points) == 0 {
		return viewport{centre: vec{0.5, 0.4}, scale: minScale, size: size}
	}
	const closest = 1 << 23 // leaves a lone unit some surroundings
	box := boundsOf(points)
	scale := min(max(size.x-2*margin, 1)/box.size().x, max(size.y-2*margin-toolbarBottom, 1)/box.size().y, closest)
	v := viewport{scale: max(scale, minScale), size: size}
	return v.pinned(box.centre(), size.plus(vec{0, toolbarBottom}).times(0.5))
}
