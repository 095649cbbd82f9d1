package criteria

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
)

var (
	now  = time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC)
	home = geo.Point{Lat: 48, Lon: -7}
	env  = Env{
		Labels: map[string]string{
			"medics": "tag:medic", "Near Fire": "tag:fire, circle:48;-7;150", "first": "nearest:1;48;-7",
			"ping": "pong", "pong": "PING", "broken": "tag:a, area:Atlantis",
		},
		Areas: []geo.Area{square("North yard", north(300)), square("A, B|C 100%", home), square("Süd", north(-500))},
	}
	town = []Unit{
		{ID: "e1", Tags: []string{"Fire"}, Position: new(north(100)), Reported: now},
		{ID: "e2", Tags: []string{"fire"}, Position: new(north(300)), Reported: now},
		{ID: "m1", Tags: []string{"medic", "tag:odd"}, Position: new(north(200)), Reported: now},
		{ID: "m2", Tags: []string{"medic"}, Position: &home, Reported: now.Add(-MaxAge)},
		{ID: "old", Tags: []string{"medic"}, Position: &home, Reported: now.Add(-MaxAge - time.Second)},
		{ID: "d12", Aliases: []mcptt.ID{"sip:driver.12@rail.example"}, Position: new(north(-500)), Reported: now},
		{ID: "d7", Aliases: []mcptt.ID{"sip:a%2Cb@x.example", "sip:driver7@rail.example"}},
		{ID: "co", Aliases: []mcptt.ID{"sip:codriver7@rail.example", "sip:driver7@rail.example.org", "sip:driver7@railxexample"}},
	}
)

func north(metres float64) geo.Point { return home.Move(0, metres) }

func square(name string, centre geo.Point) geo.Area {
	ring := geo.Ring{centre.Move(45, 70), centre.Move(135, 70), centre.Move(225, 70), centre.Move(315, 70)}
	return geo.Area{Name: name, Polygons: [][]geo.Ring{{ring}}}
}

func mustParse(t testing.TB, text string) *Criteria {
	t.Helper()
	c, err := Parse(text, env)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func selected(c *Criteria, units []Unit) string {
	return strings.Trim(fmt.Sprint(c.Select(now, units)), "[]")
}

func regular(points int) geo.Ring {
	ring := make(geo.Ring, points)
	for i := range ring {
		ring[i] = home.Move(360*float64(i)/float64(points), 2000)
	}
	return ring
}

var matches = map[string]string{
	"tag:fire":                                 "e1 e2",
	" TAG : Fire | MEDIC , ":                   "e1 e2 m1 m2 old",
	"tag:fire|tag:tag:odd":                     "e1 e2 m1",
	"tag:fire, tag:medic":                      "",
	"MEDICS":                                   "m1 m2 old",
	"medics|near  fire":                        "e1 m1 m2 old",
	"circle: 48 ; −7 ; 150":                    "e1 m2",
	"circle:48.000004;-7;99.6":                 "e1 m2",
	"circle:48;-7;50|47.9955;-7;50":            "m2 d12",
	"polygon:47.9945;-8;47.9945;-6;49;-7":      "e1 e2 m1 m2", // the southern edge bows north of d12
	"area:north YARD|SU\u0308D":                "e2 d12",
	"area:A%2C B%7cC 100%":                     "m2",
	"area:Süd|tag:fire":                        "e1 e2 d12",
	"alias:sip:driver.*@rail.example":          "d12 d7",
	"alias:driver*@RAIL.example":               "d12 d7",
	"alias:SIP:driver.12@rail.example|sip:co*": "d12 co",
	"alias:driver.@rail.example":               "",
	"alias:*r*r*7@*.org":                       "co",
	"alias:a%2Cb@x.example":                    "d7",
	"nearest:3;48;-7":                          "m2 e1 m1",
	"nearest:5;48;-7, medics":                  "m2 m1",
	"tag:fire, first":                          "e1",
}

func TestWhoMatches(t *testing.T) {
	for text, want := range matches {
		if got := selected(mustParse(t, text), town); got != want {
			t.Errorf("%q selects %q, want %q", text, got, want)
		}
	}
}

var faults = [][2]string{
	{"colour:red", "a term starts with"},
	{"fire", "no label named"},
	{"tag:", "name is missing"},
	{"tag:fire|", "name is missing"},
	{"tag:%ff", "not UTF-8"},
	{"area:Atlantis", "no area named"},
	{"alias:driver7", "whole alias"},
	{"circle:48", "with a point for decimals"},
	{"circle:48;7;0", "radius"},
	{"circle:NaN;7;5", `"NaN" is not a number`},
	{"circle:151;-33;5", "swapped?"},
	{"circle:48;181;5", "past 180"},
	{"polygon:1;2;3", "polygon:LAT;LON"},
	{"polygon:1;2;3;4;1;2", "3 different points"},
	{"polygon:0;0;0;180;5;5", "opposite sides"},
	{"polygon:1;2;3;4;95;6", "point 3: latitude 95"},
	{"nearest:1.5;48;7", "whole number"},
	{"nearest:0;48;7", "whole number"},
	{"nearest:1;48;7|2;48;7", "alternatives"},
	{"medics|first", "alternatives"},
	{"ping", "ping → pong → ping"},
	{"broken", `in the label "broken", "area:Atlantis"`},
}

func TestErrorsNameTheTerm(t *testing.T) {
	for _, fault := range faults {
		_, err := Parse("tag:fire, "+fault[0]+" ,medics", env)
		if e, ok := errors.AsType[*TermError](err); !ok || e.Term != fault[0] || !strings.Contains(e.Problem, fault[1]) {
			t.Errorf("%q gave %v, want %q", fault[0], err, fault[1])
		}
	}
}

func TestLimits(t *testing.T) {
	mustParse(t, polygonTerm(append(regular(MaxPoints), north(2000))))
	mustParse(t, "tag:"+strings.Repeat("x", MaxSize-4))
	labels := map[string]string{"wide0": "tag:a", "deep0": "tag:a"}
	for i := range 40 {
		labels[fmt.Sprint("wide", i+1)] = fmt.Sprintf("wide%d,wide%[1]d", i)
		labels[fmt.Sprint("deep", i+1)] = fmt.Sprint("deep", i)
	}
	for _, c := range [][2]string{
		{" , ", "empty"},
		{"tag:" + strings.Repeat("x", MaxSize-3), "64 KiB"},
		{polygonTerm(regular(MaxPoints + 1)), "1,000"},
		{"wide30", "64 KiB"},
		{"deep40", "limit of 32"},
		{"nearest:1;0;0, nearest:2;0;0", "only one"},
	} {
		if _, err := Parse(c[0], Env{Labels: labels}); err == nil || !strings.Contains(err.Error(), c[1]) || len(err.Error()) > 200 {
			t.Errorf("%.30q gave %v, want %q in brief", c[0], err, c[1])
		}
	}
}

func TestRanksAndSpatialSeeThroughLabels(t *testing.T) {
	for text, want := range map[string][2]bool{
		"medics, alias:*": {false, false}, "near fire": {false, true}, "area:Süd": {false, true}, "first": {true, true},
	} {
		if c := mustParse(t, text); [2]bool{c.Ranks(), c.Spatial()} != want {
			t.Errorf("%q: ranks %v, spatial %v", text, c.Ranks(), c.Spatial())
		}
	}
}

func TestMembersStayUntilReportedOutside(t *testing.T) {
	fire, stale := []string{"fire"}, now.Add(-time.Hour)
	units := []Unit{
		{ID: "new", Tags: fire, Position: new(north(101)), Reported: now},
		{ID: "edge", Tags: fire, Position: new(north(124)), Reported: now, Member: true},
		{ID: "gone", Tags: fire, Position: new(north(126)), Reported: now, Member: true},
		{ID: "indoors", Tags: fire, Position: &home, Reported: stale, Member: true},
		{ID: "elsewhere", Tags: fire, Position: new(north(900)), Reported: stale, Member: true},
		{ID: "silent", Tags: fire, Member: true},
		{ID: "retagged", Position: &home, Reported: now, Member: true},
	}
	for text, want := range map[string]string{
		"tag:fire, circle:48;-7;100": "edge indoors silent",
		"tag:fire, nearest:6;48;-7":  "indoors edge gone elsewhere silent new",
		"tag:fire, nearest:2;48;-7":  "indoors edge",
	} {
		if got := selected(mustParse(t, text), units); got != want {
			t.Errorf("%q selects %q, want %q", text, got, want)
		}
	}
}

func BenchmarkSelect5000(b *testing.B) {
	units := make([]Unit, 5000)
	for i := range units {
		units[i] = Unit{ID: mcptt.ID(fmt.Sprint(i)), Position: new(home.Move(float64(i)*137.5, float64(i)/2)), Reported: now, Member: i%2 == 0}
	}
	for name, text := range map[string]string{
		"circle": "circle:48;-7;2000", "polygon1000": polygonTerm(regular(MaxPoints)), "nearest": "nearest:10;48;-7",
	} {
		c := mustParse(b, text)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				c.Select(now, units)
			}
		})
	}
}
