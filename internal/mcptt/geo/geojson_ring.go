package geo

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"
)

// Thinning moves a border by no more than the error of a radio's own position.
var thinningMetres = []float64{0, 1, 2, 5, 10}

// AsRing returns one ring of at most limit points, each to five decimals, that covers the same ground as an area from
// a file. It is for a server that does not know the area. Holes and further parts are joined on by cuts of no width.
// Where points had to be left out, the border is off by up to the metres returned. An error says why there is no
// such ring.
func AsRing(a Area, limit int) (ring Ring, metres float64, err error) {
	if len(slices.Concat(a.Polygons...)) == 0 {
		return nil, 0, errors.New("it has no outline")
	}
	for _, metres := range thinningMetres {
		thin, err := a.thinned(metres)
		if err != nil {
			return nil, 0, err
		}
		rings := slices.Concat(thin.Polygons...)
		ring = slices.Clone(rings[0])
		for _, next := range rings[1:] {
			ring = append(append(append(ring, ring[0]), next...), next[0])
		}
		for len(ring) > 1 && ring[0] == ring[len(ring)-1] {
			ring = ring[:len(ring)-1]
		}
		switch {
		case len(ring) > limit:
		case ring.Check() != nil:
			return nil, 0, errors.New("it is less than a metre wide")
		case len(rings) > 1 && !thin.sameGround(ring):
			return nil, 0, errors.New("its parts or holes overlap")
		default:
			return ring, metres, nil
		}
	}
	return nil, 0, fmt.Errorf("its outline needs %d points, and a call takes %d", len(ring), limit)
}

func (a Area) thinned(metres float64) (thin Area, err error) {
	for _, polygon := range a.Polygons {
		var rings []Ring
		for _, ring := range polygon {
			if metres > 0 {
				if ring, err = ring.thinned(metres); err != nil {
					return Area{}, err
				}
			}
			rounded := make(Ring, len(ring))
			for i, p := range ring {
				rounded[i] = Point{math.Round(p.Lat*1e5) / 1e5, math.Round(p.Lon*1e5) / 1e5}
			}
			rings = append(rings, slices.Compact(rounded))
		}
		thin.Polygons = append(thin.Polygons, rings)
	}
	return thin, nil
}

func (r Ring) thinned(metres float64) (Ring, error) {
	line, ok := gnomonic(r[0], r)
	if !ok {
		return nil, errors.New("it is too large to be sent with fewer points")
	}
	points := make(map[orb.Point]Point, len(r))
	for i, p := range r {
		points[line[i]] = p
	}
	kept := simplify.DouglasPeucker(metres).LineString(line)
	if len(kept) < 4 {
		return r, nil
	}
	thin := make(Ring, len(kept)-1)
	for i := range thin {
		thin[i] = points[kept[i]]
	}
	return thin, nil
}

// gnomonic lays a ring out flat and closed, in metres. Great circles stay straight, and no distance gets shorter.
func gnomonic(centre Point, r Ring) (line orb.LineString, ok bool) {
	for _, p := range r {
		angle := Distance(centre, p) / earthRadius
		if angle > 1.4 {
			return nil, false
		}
		sin, cos := math.Sincos(Bearing(centre, p) * math.Pi / 180)
		line = append(line, orb.Point{earthRadius * math.Tan(angle) * sin, earthRadius * math.Tan(angle) * cos})
	}
	return append(line, line[0]), true
}

// sameGround reports whether the joined ring covers what the area does. It would leave out ground that two parts
// share, which shows as rings that cross, or else beside the middle of an edge.
func (a Area) sameGround(joined Ring) bool {
	want, got := AreaRegion(a), RingRegion(joined)
	var earlier []orb.LineString
	for _, ring := range slices.Concat(a.Polygons...) {
		line, ok := gnomonic(joined[0], ring)
		if !ok || slices.ContainsFunc(earlier, func(other orb.LineString) bool { return linesCross(line, other) }) {
			return false
		}
		earlier = append(earlier, line)
		for i, p := range ring {
			next := ring[(i+1)%len(ring)]
			middle := p.Move(Bearing(p, next), Distance(p, next)/2)
			for _, side := range []float64{-90, 90} {
				if probe := middle.Move(Bearing(middle, next)+side, 2); want.Covers(probe, 0) != got.Covers(probe, 0) {
					return false
				}
			}
		}
	}
	return true
}

// linesCross overlooks a metre, by which rounding can push touching rings into each other.
func linesCross(a, b orb.LineString) bool {
	straddles := func(edge, other orb.LineString) bool {
		dx, dy := edge[1][0]-edge[0][0], edge[1][1]-edge[0][1]
		side := func(p orb.Point) float64 { return dx*(p[1]-edge[0][1]) - dy*(p[0]-edge[0][0]) }
		from, to := side(other[0]), side(other[1])
		return from*to < 0 && min(from*from, to*to) > dx*dx+dy*dy
	}
	for i := range len(a) - 1 {
		for j := range len(b) - 1 {
			if straddles(a[i:], b[j:]) && straddles(b[j:], a[i:]) {
				return true
			}
		}
	}
	return false
}
