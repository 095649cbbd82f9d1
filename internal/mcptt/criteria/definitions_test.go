package criteria

import (
	"slices"
	"strings"
	"testing"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
)

func TestDefinitionsLetAnotherServerJudgeAlike(t *testing.T) {
	square := func(size float64) geo.Ring {
		return geo.Ring{{Lat: -size, Lon: -size}, {Lat: -size, Lon: size}, {Lat: size, Lon: size}, {Lat: size, Lon: -size}}
	}
	here, err := Parse("Crews", Env{
		Labels: map[string]string{"crews": "fire, area:ring", "fire": "tag:fire", "private": "tag:secret"},
		Areas:  []geo.Area{{Name: "Ring", Polygons: [][]geo.Ring{{square(2), square(1)}}}, {Name: "Private", Polygons: [][]geo.Ring{{square(3)}}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(strings.ToLower(here.Definitions()), "private") {
		t.Errorf("names that are not used are given away: %s", here.Definitions())
	}
	env, err := ReadDefinitions(here.Definitions())
	if err != nil {
		t.Fatal(err)
	}
	there, err := Parse("Crews", env)
	if err != nil {
		t.Fatal(err)
	}
	now := time.Now()
	got := there.Select(now, []Unit{
		{ID: "in", Tags: []string{"fire"}, Position: &geo.Point{Lat: 1.5}, Reported: now},
		{ID: "in the hole", Tags: []string{"fire"}, Position: &geo.Point{}, Reported: now},
		{ID: "untagged", Position: &geo.Point{Lat: 1.5}, Reported: now},
	})
	if !slices.Equal(got, []mcptt.ID{"in"}) {
		t.Errorf("%v match", got)
	}
}

func TestBadDefinitionsAreRefused(t *testing.T) {
	for _, text := range []string{"[", `{"areas":[{"name":"a","polygons":[[]]}]}`, `{"areas":[{"name":"a","polygons":[[[]]]}]}`} {
		if _, err := ReadDefinitions(text); err == nil {
			t.Errorf("%s was accepted", text)
		}
	}
}

// FuzzDefinitions holds that whatever a partner defines can be judged by, and passed on.
func FuzzDefinitions(f *testing.F) {
	env, _ := Parse("a", Env{Labels: map[string]string{"a": "area:b"}, Areas: []geo.Area{{Name: "b", Polygons: [][]geo.Ring{{{{}, {Lat: 1}, {Lon: 1}}}}}}})
	f.Add(env.Definitions())
	f.Fuzz(func(t *testing.T, text string) {
		env, _ := ReadDefinitions(text)
		if parsed, err := Parse("a", env); err == nil {
			parsed.Select(time.Time{}, []Unit{{Position: &geo.Point{}}})
			if _, err := ReadDefinitions(parsed.Definitions()); err != nil {
				t.Error(err)
			}
		}
	})
}
