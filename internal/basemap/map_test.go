package basemap_test

import (
	"slices"
	"strings"
	"testing"

	"muster/assets"
	"muster/internal/basemap"
	"muster/internal/mcptt/geo"
)

func collection(features ...string) string {
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + `]}`
}

func feature(kind, geometry, coordinates string) string {
	return `{"type":"Feature","properties":{"kind":"` + kind + `"},"geometry":{"type":"` + geometry + `","coordinates":` + coordinates + `}}`
}

func read(t *testing.T, text string) *basemap.Map {
	t.Helper()
	m, err := basemap.Read([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestRouteIsShortestInMetres(t *testing.T) {
	m := read(t, collection(
		feature("road", "LineString", "[[0,0],[1.5,3],[3,0]]"),
		feature("street", "MultiLineString", "[[[0,0],[1,0],[2,0]],[[3,0],[2,0]],[[8,8],[9,9]]]"),
		feature("rail", "LineString", "[[0,0],[3,0]]")))
	streets := m.Streets()
	if got, want := streets.Route(geo.Point{Lat: 0.1}, geo.Point{Lon: 3.2}), []geo.Point{{}, {Lon: 1}, {Lon: 2}, {Lon: 3}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := streets.Route(geo.Point{}, geo.Point{Lat: 9, Lon: 9}); got != nil {
		t.Errorf("drove to an island by %v", got)
	}
	if got := streets.Route(geo.Point{}, geo.Point{}); len(got) != 1 {
		t.Errorf("staying put gave %v", got)
	}
	if got := m.Rails().Nearest(geo.Point{Lon: 2}); got != (geo.Point{Lon: 3}) {
		t.Errorf("the nearest rail is %v", got)
	}
}

func TestBoundsCrossTheAntimeridian(t *testing.T) {
	m := read(t, "\ufeff"+collection(feature("Street", "LineString", "[[179,-17],[-178,-16]]"), feature("bench", "Point", "[0,0]")))
	if want := (basemap.Bounds{SouthWest: geo.Point{Lat: -17, Lon: 179}, NorthEast: geo.Point{Lat: -16, Lon: -178}}); m.Bounds != want {
		t.Errorf("got %v, want %v", m.Bounds, want)
	}
}

func TestBadMapsNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                 "not a GeoJSON",
		"null":             "no feature",
		collection("null"): "no feature",
		collection(feature("water", "Point", "[0,0]")):                  "must be a Polygon",
		collection(feature("street", "LineString", "[[0,0]]")):          "at least 2 points",
		collection(feature("park", "Polygon", "[[[0,0],[1,1],[0,0]]]")): "at least 3 points",
		collection(feature("landmark", "Point", "[48,120]")):            "a longitude and a latitude",
	} {
		if _, err := basemap.Read([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", text, err, want)
		}
	}
}

func alderwick(t *testing.T) (*basemap.Map, []byte) {
	data, err := assets.Town.ReadFile("town/alderwick.geojson")
	if err != nil {
		t.Fatal(err)
	}
	return read(t, string(data)), data
}

func TestAlderwickIsConnected(t *testing.T) {
	m, _ := alderwick(t)
	for _, f := range m.Features {
		network := map[basemap.Kind]*basemap.Network{
			basemap.Street: m.Streets(), basemap.Road: m.Streets(), basemap.Rail: m.Rails(), basemap.Siding: m.Rails(),
		}[f.Kind]
		if network != nil && network.Route(network.Nodes()[0], f.Lines[0][0]) == nil {
			t.Errorf("%s %q cannot be reached", f.Kind, f.Name)
		}
	}
	for _, name := range []string{"Fire station 1", "Fire station 2", "hospital", "Police station", "Railway station"} {
		if p, ok := m.Landmark(name); !ok || geo.Distance(p, m.Streets().Nearest(p)) > 100 {
			t.Errorf("%s is missing or far from a street", name)
		}
	}
}

func TestAlderwicksAreasDoNotOverlap(t *testing.T) {
	_, data := alderwick(t)
	areas, err := geo.ReadAreas("alderwick.geojson", data)
	if err != nil || len(areas) != 9 {
		t.Fatalf("read %d areas: %v", len(areas), err)
	}
	var regions []*geo.Region
	for _, a := range areas {
		regions = append(regions, geo.AreaRegion(a))
	}
	// The odd offsets keep the samples off the borders that neighbours share.
	for lat := 48.085_003_7; lat < 48.115; lat += 0.000_2 {
		for lon := 7.820_001_3; lon < 7.88; lon += 0.000_3 {
			var in []string
			for i, region := range regions {
				if region.Covers(geo.Point{Lat: lat, Lon: lon}, 0) {
					in = append(in, areas[i].Name)
				}
			}
			if len(in) > 1 {
				t.Fatalf("%v, %v is in %v", lat, lon, in)
			}
		}
	}
}
