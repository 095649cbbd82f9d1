package geo

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// tolerance is how close, in metres, counts as the same place. It puts a border inside its shape despite rounding.
const tolerance = 0.001

// Circle is everything within a distance of a point.
type Circle struct {
	Centre Point   `json:"centre"`
	Metres float64 `json:"metres"`
}

// Ring is a closed line of great-circle edges, in either winding. Its inside is the smaller of the two sides. The
// first point need not be repeated at the end.
type Ring []Point

// Area is a named part of the map.
type Area struct {
	Name string `json:"name"`
	// Each polygon is its outer ring, then its holes.
	Polygons [][]Ring `json:"polygons"`
}

// Check says why r encloses nothing definite, or returns nil.
func (r Ring) Check() error {
	var distinct []Point
	for i, p := range r {
		if err := p.Check(); err != nil {
			return fmt.Errorf("point %d: %w", i+1, err)
		}
		if next := (i + 1) % len(r); p.vector().plus(r[next].vector()).length() < chord(1) {
			return fmt.Errorf("points %d and %d are on opposite sides of the Earth, so no one edge joins them", i+1, next+1)
		}
		if len(distinct) < 3 && !slices.ContainsFunc(distinct, func(q Point) bool { return Distance(p, q) < tolerance }) {
			distinct = append(distinct, p)
		}
	}
	if len(distinct) < 3 {
		return errors.New("a polygon needs at least 3 different points")
	}
	return nil
}

// NameKey returns what is left of a name without its letter case, spacing and choice of Unicode form. Names with one
// key are the same name.
func NameKey(name string) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return strings.ToLower(name)
	}
	return norm.NFC.String(cases.Fold().String(strings.Join(strings.Fields(name), " ")))
}

// Region is a shape prepared for testing many points. It is immutable.
type Region struct {
	circle   *Circle
	polygons [][]*outline
}

// Region prepares c.
func (c Circle) Region() *Region { return &Region{circle: &c} }

// RingRegion prepares r. Package client makes Ring and Area public, and would with them any method.
func RingRegion(r Ring) *Region { return AreaRegion(Area{Polygons: [][]Ring{{r}}}) }

// AreaRegion prepares a.
func AreaRegion(a Area) *Region {
	var region Region
	for _, rings := range a.Polygons {
		if len(rings) == 0 {
			continue
		}
		outlines := make([]*outline, len(rings))
		for i, ring := range rings {
			outlines[i] = newOutline(ring)
		}
		region.polygons = append(region.polygons, outlines)
	}
	return &region
}

// Covers reports whether p is inside r, on its border, or at most margin metres outside.
func (r *Region) Covers(p Point, margin float64) bool {
	margin += tolerance
	if r.circle != nil {
		return Distance(r.circle.Centre, p) <= r.circle.Metres+margin
	}
	v, reach := p.vector(), chord(margin)
	encloses := func(o *outline) bool { return o.encloses(v) }
	touches := func(o *outline) bool { return o.touches(v, reach) }
	for _, rings := range r.polygons {
		if encloses(rings[0]) && !slices.ContainsFunc(rings[1:], encloses) || slices.ContainsFunc(rings, touches) {
			return true
		}
	}
	return false
}
