package config

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"
)

const yard = `{"type":"Feature","properties":{"name":"North yard"},"geometry":{"type":"Polygon","coordinates":[[[7,48],[8,48],[8,49],[7,48]]]}}`

func load(text string) (*Config, error) {
	return LoadFS(fstest.MapFS{"site/f.toml": {Data: []byte(minimal + text)}, "site/areas.json": {Data: []byte("\ufeff" + yard)}}, "site/f.toml")
}

func TestAreasAreReadFromBesideTheFileAndServeItsLabels(t *testing.T) {
	c, err := load("areas = \"areas.json\"\n[criteria]\nyard = \"area:north yard\"\n")
	if err != nil {
		t.Fatal(err)
	}
	equal(t, c.Areas[0].Name, "North yard")
	if _, err := c.ParseCriteria("yard, tag:fire"); err != nil {
		t.Error(err)
	}
}

func TestMistakesInAreasLabelsAndCallersAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		`areas = "missing.json"`:                     "areas: open site/missing.json",
		`areas = "f.toml"`:                           "areas: f.toml",
		"[criteria]\nyard = \"area:South yard\"":     "criteria.yard: ",
		"[profile.p]\ncalled_by = [\"ghost@x.org\"]": "called_by: no [[user]] has the ID sip:ghost@x.org",
		"[profile.p]\ncaled_by = []":                 `did you mean "called_by"`,
		"[location]\nperiod = \"10m\"":               "location.period: ",
	} {
		if _, err := load(text); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gave %v, want %q in it", text, err, want)
		}
	}
}

func TestABrokenFileOfAreasIsNotBlamedOnTheLabels(t *testing.T) {
	const labels = "\n[criteria]\nyard = \"area:North yard\"\nnested = \"yard\"\nwrong = \"circle:1\"\n"
	for _, areas := range []string{`areas = "f.toml"`, `areas = "missing.json"`, `areas = 7`} {
		_, err := load(areas + labels)
		if text := fmt.Sprint(err); strings.Contains(text, "no area named") || !strings.Contains(text, "areas: ") || !strings.Contains(text, "criteria.wrong: ") {
			t.Errorf("%s gave %v, want only that and the wrong label", areas, err)
		}
	}
}
