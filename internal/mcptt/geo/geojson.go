package geo

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"muster/internal/textfile"
)

// The limits of an area file.
const (
	MaxFileSize = 64 << 20
	MaxAreas    = 100_000
)

const exportAdvice = "export the file in WGS 84 (EPSG:4326)"

var (
	// The systems that agree with WGS 84 to a metre or two: itself, ETRS89, NAD83, GDA94 and GDA2020.
	degreesCRS = regexp.MustCompile(`(?i)(CRS:?84|\b(4326|4979|4258|4269|4283|7844))$`)
	// orb reads a missing number as zero, which would move a corner to the equator.
	missingNumber = regexp.MustCompile(`null|\[[^\[\],]*\]`)
)

// feature keeps its geometry undecoded: a fault in one that is no area does not matter, and one in an area can be named.
type feature struct {
	Properties struct{ Name, Kind property }
	Geometry   struct {
		Type        string
		Coordinates json.RawMessage
	}
}

// property is a text or a number. Any other value counts as absent.
type property string

func (p *property) UnmarshalJSON(data []byte) error {
	var text string
	var figure json.Number
	if json.Unmarshal(data, &text) != nil && json.Unmarshal(data, &figure) == nil {
		text = figure.String()
	}
	if text = strings.TrimSpace(text); text != "" {
		*p = property(text)
	}
	return nil
}

func (f feature) marked() bool { return strings.EqualFold(string(f.Properties.Kind), "area") }

func (f feature) polygonal() bool {
	return f.Geometry.Type == "Polygon" || f.Geometry.Type == "MultiPolygon"
}

// ReadAreas returns the named Polygon and MultiPolygon features of a GeoJSON file (RFC 7946). If any feature has the
// property kind = "area", only those count. Errors start with name.
func ReadAreas(name string, data []byte) ([]Area, error) {
	features, err := readFeatures(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	onlyMarked := slices.ContainsFunc(features, feature.marked)
	isArea := func(f feature) bool {
		return onlyMarked && f.marked() || !onlyMarked && f.Properties.Name != "" && f.polygonal()
	}
	var areas []Area
	seen := map[string]int{}
	for i, f := range features {
		if !isArea(f) {
			continue
		}
		area, err := f.area()
		if err != nil {
			return nil, fmt.Errorf("%s: feature %d (%q): %w", name, i+1, f.Properties.Name, err)
		}
		key := NameKey(area.Name)
		if first, taken := seen[key]; taken {
			return nil, fmt.Errorf("%s: features %d and %d are both named %q; rename one, or join them in a MultiPolygon", name, first, i+1, area.Name)
		}
		seen[key] = i + 1
		areas = append(areas, area)
	}
	if len(areas) == 0 {
		return nil, fmt.Errorf(`%s: no Polygon or MultiPolygon feature has a "name" property`, name)
	}
	return areas, nil
}

var errTooMany = errors.New("more than the limit of 100,000 polygons")

// tooManyPolygons counts without parsing, so as to refuse at once.
func tooManyPolygons(text []byte) bool {
	return bytes.Count(text, []byte(`Polygon"`)) > MaxAreas && bytes.Count(text, []byte(`coordinates"`)) > MaxAreas
}

func readFeatures(data []byte) ([]feature, error) {
	if len(data) > MaxFileSize {
		return nil, errors.New("larger than the limit of 64 MiB")
	}
	if tooManyPolygons(data) {
		return nil, errTooMany
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	if tooManyPolygons(text) { // in UTF-16
		return nil, errTooMany
	}
	var file struct {
		feature
		Type     string
		Features []feature
		CRS      struct{ Properties struct{ Name string } }
	}
	if err := json.Unmarshal(text, &file); err != nil {
		return nil, explainJSON(text, err)
	}
	if crs := file.CRS.Properties.Name; crs != "" && !degreesCRS.MatchString(crs) {
		return nil, fmt.Errorf("the coordinates are projected or on another datum (%q); %s", crs, exportAdvice)
	}
	switch file.Type {
	case "FeatureCollection":
		return file.Features, nil
	case "Feature":
		return []feature{file.feature}, nil
	default:
		return nil, fmt.Errorf("not a GeoJSON FeatureCollection or Feature: its type is %q", file.Type)
	}
}

func explainJSON(text []byte, err error) error {
	line := func(offset int64) int { return 1 + bytes.Count(text[:min(offset, int64(len(text)))], []byte("\n")) }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d: not JSON: %w", line(syntax.Offset), err)
	}
	if misfit, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("line %d: not GeoJSON: unexpected %s", line(misfit.Offset), misfit.Value)
	}
	return err
}

func (f feature) area() (Area, error) {
	if f.Properties.Name == "" || !f.polygonal() {
		return Area{}, errors.New(`an area needs a "name" property and a Polygon or MultiPolygon`)
	}
	coordinates := f.Geometry.Coordinates
	if f.Geometry.Type == "Polygon" {
		coordinates = slices.Concat([]byte("["), coordinates, []byte("]"))
	}
	var polygons orb.MultiPolygon
	if json.Unmarshal(coordinates, &polygons) != nil || missingNumber.Match(coordinates) {
		return Area{}, fmt.Errorf("the coordinates are not those of a %s: rings of [longitude, latitude] numbers", f.Geometry.Type)
	}
	area := Area{Name: string(f.Properties.Name)}
	for _, polygon := range polygons {
		rings := make([]Ring, len(polygon))
		for i, ring := range polygon {
			var err error
			if rings[i], err = readRing(ring); err != nil {
				return Area{}, err
			}
		}
		area.Polygons = append(area.Polygons, rings)
	}
	return area, nil
}

func readRing(positions orb.Ring) (Ring, error) {
	if positions.Closed() {
		positions = positions[:len(positions)-1]
	}
	ring := make(Ring, len(positions))
	for i, p := range positions {
		if math.Abs(p.Lon()) > 360 || math.Abs(p.Lat()) > 360 {
			return nil, fmt.Errorf("[%.0f, %.0f] is projected, not in degrees; %s", p.Lon(), p.Lat(), exportAdvice)
		}
		ring[i] = Point{Lat: p.Lat(), Lon: p.Lon()}
		// Map editors carry on past 180 for a shape drawn across the antimeridian.
		if math.Abs(p.Lon()) > 180 {
			ring[i].Lon -= math.Copysign(360, p.Lon())
		}
	}
	return ring, ring.Check()
}
