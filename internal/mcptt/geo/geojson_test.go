package geo

import (
	"bytes"
	"os"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

var sampleAreas = []Area{
	{"Güterbahnhof", [][]Ring{{
		{{48.1, 7.8}, {48.1, 7.9}, {48.2, 7.9}, {48.2, 7.8}},
		{{48.14, 7.84}, {48.16, 7.84}, {48.15, 7.86}},
	}}},
	{"Islands", [][]Ring{{{{-17, 179}, {-17, -179}, {-16, 180}}}, {{{-17, 170}, {-17, 171}, {-16, 170}}}}},
}

const triangle = `[[[7,48],[8,48],[8,49],[7,48]]]`

func polygon(properties, coordinates string) string {
	return `{"type":"Feature","properties":` + properties + `,"geometry":{"type":"Polygon","coordinates":` + coordinates + `}}`
}

func collection(features ...string) string {
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + `]}`
}

func TestAreasReadAlikeHoweverSaved(t *testing.T) {
	clean, err := os.ReadFile("testdata/areas.geojson")
	if err != nil {
		t.Fatal(err)
	}
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(clean)
	if err != nil {
		t.Fatal(err)
	}
	for form, data := range map[string][]byte{
		"clean":    clean,
		"BOM":      append([]byte("\ufeff"), clean...),
		"UTF-16":   utf16,
		"CRLF":     bytes.ReplaceAll(clean, []byte("\n"), []byte("\r\n")),
		"capitals": bytes.ReplaceAll(clean, []byte(`"name"`), []byte(`"NAME"`)),
	} {
		if got, err := ReadAreas("a.geojson", data); err != nil || !reflect.DeepEqual(got, sampleAreas) {
			t.Errorf("%s: got %v, %v", form, got, err)
		}
	}
}

func TestWhichFeaturesAreAreas(t *testing.T) {
	for want, text := range map[string]string{
		"Yard":  collection(polygon(`{"name":"Lake","kind":"water"}`, triangle), polygon(`{"name":"Yard","kind":"Area"}`, triangle)),
		"12":    collection(polygon(`null`, triangle), polygon(`{"name":12}`, triangle), `{"type":"Feature","geometry":null}`),
		"Alone": polygon(`{"name":" Alone "}`, triangle),
	} {
		if got, err := ReadAreas("a.geojson", []byte(text)); err != nil || len(got) != 1 || got[0].Name != want {
			t.Errorf("got %v, %v, want only %s", got, err, want)
		}
	}
}

func TestBadAreaFilesAreRefusedByName(t *testing.T) {
	const a = `{"name":"A"}`
	for _, c := range [][2]string{
		{polygon(a, `[[[413000,5328000],[414000,5328000],[414000,5329000]]]`), `("A"): [413000, 5328000] is projected`},
		{`{"type":"FeatureCollection","crs":{"properties":{"name":"urn:ogc:def:crs:EPSG::25832"}}}`, "25832"},
		{collection(polygon(a, triangle), polygon(`{"name":"a "}`, triangle)), "features 1 and 2 are both named"},
		{polygon(a, `[[[-33,151],[-34,151],[-34,152]]]`), "swapped?"},
		{polygon(a, `[[[7,48],[8],[8,49]]]`), "[longitude, latitude]"},
		{polygon(a, `[[[7,48],[8,null],[8,49]]]`), "[longitude, latitude]"},
		{polygon(a, `[]`), "[longitude, latitude]"},
		{polygon(a, `[[[7,48],[8,48],[7,48]]]`), "3 different points"},
		{polygon(`{"kind":"area"}`, triangle), `needs a "name"`},
		{polygon(`{"title":"A"}`, triangle), `has a "name"`},
		{"{\n\n,}", "line 3"},
		{`[]`, "not GeoJSON"},
		{`{"type":"Topology"}`, "Topology"},
		{string(make([]byte, MaxFileSize+1)), "64 MiB"},
	} {
		_, err := ReadAreas("a.geojson", []byte(c[0]))
		if err == nil || !strings.HasPrefix(err.Error(), "a.geojson: ") || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("got %v, want %s", err, c[1])
		}
	}
}

func FuzzReadAreas(f *testing.F) {
	f.Add([]byte(collection(polygon(`{"name":"A","kind":"area"}`, triangle))))
	f.Fuzz(func(t *testing.T, data []byte) {
		areas, _ := ReadAreas("f", data)
		for _, a := range areas {
			if corner := a.Polygons[0][0][0]; a.Name == "" || !AreaRegion(a).Covers(corner, 0) {
				t.Errorf("%v has no name or lacks its own corner", a)
			}
		}
	})
}

func TestTooManyPolygonsAreRefusedUnread(t *testing.T) {
	_, err := ReadAreas("big.geojson", []byte(strings.Repeat(`{"type":"Polygon","coordinates":`, MaxAreas+1)))
	if err == nil || !strings.Contains(err.Error(), "limit of 100,000 polygons") {
		t.Errorf("got %v", err)
	}
}
