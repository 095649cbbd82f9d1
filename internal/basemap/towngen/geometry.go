//go:build ignore

package main

import (
	"math"
	"slices"
)

// xy is metres east and north of the town's centre.
type xy struct{ x, y float64 }

type line []xy

func (a xy) plus(b xy) xy          { return xy{a.x + b.x, a.y + b.y} }
func (a xy) minus(b xy) xy         { return xy{a.x - b.x, a.y - b.y} }
func (a xy) times(k float64) xy    { return xy{a.x * k, a.y * k} }
func (a xy) cross(b xy) float64    { return a.x*b.y - a.y*b.x }
func (a xy) distance(b xy) float64 { return math.Hypot(a.x-b.x, a.y-b.y) }
func (a xy) round() xy             { return xy{math.Round(a.x), math.Round(a.y)} }

func (a xy) turn(degrees float64) xy {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return xy{a.x*cos - a.y*sin, a.x*sin + a.y*cos}
}

func path(coordinates ...float64) (l line) {
	for pair := range slices.Chunk(coordinates, 2) {
		l = append(l, xy{pair[0], pair[1]})
	}
	return l
}

// curve is a Catmull-Rom spline through the coordinates.
func curve(coordinates ...float64) line {
	l := path(coordinates...)
	return append(spline(slices.Concat(l[:1], l, l[len(l)-1:])), l[len(l)-1])
}

// blob is a closed curve.
func blob(coordinates ...float64) line {
	l := path(coordinates...)
	return spline(slices.Concat(l[len(l)-1:], l, l[:2]))
}

func spline(l line) (out line) {
	for i := 1; i+2 < len(l); i++ {
		steps := max(3, math.Round(l[i].distance(l[i+1])/55))
		for step := range int(steps) {
			t := float64(step) / steps
			out = append(out, l[i-1].times(t*((2-t)*t-1)).plus(l[i].times(t*t*(3*t-5)+2)).
				plus(l[i+1].times(t*((4-3*t)*t+1))).plus(l[i+2].times((t-1)*t*t)).times(0.5).round())
		}
	}
	return out
}

func shed(x, y, length, width, degrees float64) (l line) {
	for _, corner := range path(-length, -width, length, -width, length, width, -length, width) {
		l = append(l, corner.times(0.5).turn(degrees).plus(xy{x, y}))
	}
	return l
}

func tank(x, y, radius float64) (l line) {
	for i := range 12 {
		l = append(l, xy{radius, 0}.turn(float64(30*i)).plus(xy{x, y}))
	}
	return l
}

func (l line) closed() line { return append(slices.Clone(l), l[0]) }

func (l line) length() (metres float64) {
	for i := 1; i < len(l); i++ {
		metres += l[i].distance(l[i-1])
	}
	return metres
}

func (l line) encloses(p xy) (inside bool) {
	for i, a := range l {
		if b := l[(i+1)%len(l)]; (a.y > p.y) != (b.y > p.y) && p.x < a.x+(p.y-a.y)/(b.y-a.y)*(b.x-a.x) {
			inside = !inside
		}
	}
	return inside
}

// nearest returns the distance to the line and its direction there.
func (l line) nearest(p xy) (metres float64, direction xy) {
	metres = math.Inf(1)
	for i := 1; i < len(l); i++ {
		a, length := l[i-1], l[i].distance(l[i-1])
		unit := l[i].minus(a).times(1 / length)
		along := min(max((p.x-a.x)*unit.x+(p.y-a.y)*unit.y, 0), length)
		if d := p.distance(a.plus(unit.times(along))); d < metres {
			metres, direction = d, unit
		}
	}
	return metres, direction
}

func (l line) within(metres float64, p xy) bool {
	d, _ := l.nearest(p)
	return d < metres
}

// crossing returns where segment ab meets segment cd.
func crossing(a, b, c, d xy) (xy, bool) {
	ab, cd, ac := b.minus(a), d.minus(c), c.minus(a)
	s, t := ac.cross(cd)/ab.cross(cd), ac.cross(ab)/ab.cross(cd)
	return a.plus(ab.times(s)).round(), s >= 0 && s <= 1 && t >= 0 && t <= 1
}
