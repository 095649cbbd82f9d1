// Package basemap reads a map from GeoJSON and finds routes on its streets and railways.
//
// A feature's "kind" property says what it is and its "name" what it is called. A landmark also has a "use".
package basemap

//go:generate go run towngen/main.go towngen/plan.go towngen/geometry.go towngen/streets.go ../../assets/town/alderwick.geojson

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"muster/internal/mcptt/geo"
	"muster/internal/textfile"
)

// MaxBytes is the size of the largest file that Read takes.
const MaxBytes = 64 << 20

// Kind is what a feature is.
type Kind string

// The kinds that are polygons.
const (
	BuiltUp  Kind = "built-up"
	Industry Kind = "industry"
	Park     Kind = "park"
	Wood     Kind = "wood"
	Water    Kind = "water"
	Building Kind = "building"
	Area     Kind = "area" // a dispatch area
)

// The kinds that are lines.
const (
	River  Kind = "river"
	Street Kind = "street"
	Road   Kind = "road"   // a main road
	Bridge Kind = "bridge" // the deck under a road, and no part of a network
	Rail   Kind = "rail"
	Siding Kind = "siding"
)

// Landmark is the kind that is a point.
const Landmark Kind = "landmark"

// Use is what a landmark is for.
type Use string

// The uses that have a symbol of their own.
const (
	FireStation    Use = "fire-station"
	Hospital       Use = "hospital"
	PoliceStation  Use = "police-station"
	RailwayStation Use = "railway-station"
)

// Feature is one thing on the map. Its kind decides which of Polygons, Lines and Point is set.
type Feature struct {
	Kind     Kind
	Name     string
	Use      Use
	Polygons [][]geo.Ring // each an outline and then its holes, without the repeated last point
	Lines    [][]geo.Point
	Point    geo.Point
}

// Bounds is a box. Across the antimeridian, its east edge has a lower longitude than its west edge.
type Bounds struct{ SouthWest, NorthEast geo.Point }

// Map is never changed after Read, so goroutines may share it.
type Map struct {
	Features []Feature
	Bounds   Bounds

	streets, rails *Network
}

// Read parses a GeoJSON FeatureCollection. It passes over features of a kind that it does not know.
func Read(data []byte) (*Map, error) {
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("the map is larger than %d MiB", MaxBytes>>20)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("reading the map: %w", err)
	}
	collection, err := geojson.UnmarshalFeatureCollection(text)
	if err != nil {
		return nil, fmt.Errorf("the map is not a GeoJSON FeatureCollection: %w", err)
	}
	var r reader
	m := &Map{}
	for i, source := range collection.Features {
		if source == nil {
			continue
		}
		feature, known := r.feature(source)
		if r.err != nil {
			return nil, fmt.Errorf("map feature %d (%s %q): %w", i+1, feature.Kind, feature.Name, r.err)
		}
		if known {
			m.Features = append(m.Features, feature)
		}
	}
	if len(m.Features) == 0 {
		return nil, errors.New(`the map has no feature with a known "kind", such as "street" or "water"`)
	}
	m.Bounds = boundsOf(r.seen)
	m.streets, m.rails = newNetwork(m.Features, Street, Road), newNetwork(m.Features, Rail, Siding)
	return m, nil
}

// Streets returns the network of streets and main roads.
func (m *Map) Streets() *Network { return m.streets }

// Rails returns the network of railway lines and sidings.
func (m *Map) Rails() *Network { return m.rails }

// Landmark finds a landmark by its name, in any letter case.
func (m *Map) Landmark(name string) (geo.Point, bool) {
	for _, f := range m.Features {
		if f.Kind == Landmark && strings.EqualFold(f.Name, name) {
			return f.Point, true
		}
	}
	return geo.Point{}, false
}

// reader converts features, keeping every point and any fault.
type reader struct {
	seen []geo.Point
	err  error
}

func (r *reader) feature(source *geojson.Feature) (f Feature, known bool) {
	property := func(key string) string {
		value, _ := source.Properties[key].(string)
		return strings.TrimSpace(value)
	}
	f = Feature{Kind: Kind(strings.ToLower(property("kind"))), Name: property("name"), Use: Use(strings.ToLower(property("use")))}
	switch f.Kind {
	case BuiltUp, Industry, Park, Wood, Water, Building, Area:
		f.Polygons = r.polygons(source.Geometry)
	case River, Street, Road, Bridge, Rail, Siding:
		f.Lines = r.lines(source.Geometry)
	case Landmark:
		if p, ok := source.Geometry.(orb.Point); ok {
			f.Point = r.points([]orb.Point{p}, 1)[0]
		} else {
			r.err = errors.New("its geometry must be a Point")
		}
	default:
		return f, false
	}
	return f, true
}

func (r *reader) polygons(g orb.Geometry) (polygons [][]geo.Ring) {
	multi, ok := g.(orb.MultiPolygon)
	if one, single := g.(orb.Polygon); single {
		multi = orb.MultiPolygon{one}
	} else if !ok {
		r.err = errors.New("its geometry must be a Polygon or MultiPolygon")
	}
	for _, polygon := range multi {
		var rings []geo.Ring
		for _, ring := range polygon {
			if len(ring) > 1 && ring[0] == ring[len(ring)-1] {
				ring = ring[:len(ring)-1]
			}
			rings = append(rings, r.points(ring, 3))
		}
		if len(rings) > 0 {
			polygons = append(polygons, rings)
		}
	}
	return polygons
}

func (r *reader) lines(g orb.Geometry) (lines [][]geo.Point) {
	multi, ok := g.(orb.MultiLineString)
	if one, single := g.(orb.LineString); single {
		multi = orb.MultiLineString{one}
	} else if !ok {
		r.err = errors.New("its geometry must be a LineString or MultiLineString")
	}
	for _, line := range multi {
		lines = append(lines, r.points(line, 2))
	}
	return lines
}

func (r *reader) points(source []orb.Point, atLeast int) []geo.Point {
	if len(source) < atLeast {
		r.err = fmt.Errorf("it needs at least %d points and has %d", atLeast, len(source))
	}
	points := make([]geo.Point, len(source))
	for i, p := range source {
		if math.Abs(p.Lat()) > 90 || math.Abs(p.Lon()) > 180 {
			r.err = fmt.Errorf("%v is not a longitude and a latitude in degrees, in that order", p)
		}
		points[i] = geo.Point{Lat: p.Lat(), Lon: p.Lon()}
	}
	r.seen = append(r.seen, points...)
	return points
}

// boundsOf leaves out the widest gap between longitudes, which need not be the one at the antimeridian.
func boundsOf(points []geo.Point) Bounds {
	if len(points) == 0 {
		return Bounds{}
	}
	south, north := 90.0, -90.0
	lons := make([]float64, len(points))
	for i, p := range points {
		south, north, lons[i] = min(south, p.Lat), max(north, p.Lat), p.Lon
	}
	slices.Sort(lons)
	west, east := lons[0], lons[len(lons)-1]
	widest := west + 360 - east
	for i := 1; i < len(lons); i++ {
		if gap := lons[i] - lons[i-1]; gap > widest {
			widest, west, east = gap, lons[i], lons[i-1]
		}
	}
	return Bounds{geo.Point{Lat: south, Lon: west}, geo.Point{Lat: north, Lon: east}}
}
