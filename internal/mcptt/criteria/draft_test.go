package criteria

import (
	"errors"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"muster/internal/mcptt/geo"
)

func TestDraftAndTextAgree(t *testing.T) {
	const text = "circle:48.1;-7.85;400, polygon:0;0;0;1;1;1, area:A%2C B%7CC 100%25|Süd, tag:fire|tag:area:x, " +
		"alias:a*@x|sip:b@x, medics, a%3Ab, nearest:3;48;-7, tag:second, medics|first, circle:48"
	draft := Draft{
		Circle:  &geo.Circle{Centre: geo.Point{Lat: 48.1, Lon: -7.85}, Metres: 400},
		Polygon: geo.Ring{{}, {Lon: 1}, {Lat: 1, Lon: 1}},
		Areas:   []string{"A, B|C 100%", "Süd"},
		Tags:    []string{"fire", "area:x"},
		Aliases: []string{"a*@x", "sip:b@x"},
		Labels:  []string{"medics", "a:b"},
		Nearest: &Nearest{3, home},
		Other:   []string{"tag:second", "medics|first", "circle:48"},
	}
	if got := draft.String(); got != text {
		t.Errorf("wrote %s", got)
	}
	if got := ReadDraft(text); !reflect.DeepEqual(got, draft) {
		t.Errorf("read %#v", got)
	}
}

func TestTypedPrecisionStandsUntilTheShapeIsEdited(t *testing.T) {
	d := ReadDraft("circle:48.1234567;-0.000001;99.6")
	d.Tags = []string{"fire"}
	if got := d.String(); got != "circle:48.1234567;-0.000001;99.6, tag:fire" {
		t.Error(got)
	}
	d.Circle.Metres = 250.4
	if got := d.String(); got != "circle:48.12346;0;250, tag:fire" {
		t.Error(got)
	}
}

func TestDescribe(t *testing.T) {
	for text, want := range map[string]string{
		"":                                "",
		"area:North yard,tag:fire|medic":  "fire or medic in North yard",
		"circle:48;7;400":                 "within 400 m",
		"circle:48;7;1540,tag:a|b|c|d":    "a, b or 2 more within 1.5 km",
		"medics,nearest:3;48;7":           "3 nearest medics",
		"alias:sip:driver.*@rail.example": "driver*",
		"polygon:0;0;0;1;1;1,what:ever":   "in the drawn area, what:ever",
	} {
		if got := ReadDraft(text).Describe(); got != want {
			t.Errorf("%q is described as %q, want %q", text, got, want)
		}
	}
}

func checkRoundTrip(t *testing.T, text string) {
	t.Helper()
	written := ReadDraft(text).String()
	before, err := Parse(text, env)
	after, errAfter := Parse(written, env)
	if _, named := errors.AsType[*TermError](err); err != nil && !named {
		t.Fatalf("%q gave a %T", text, err)
	}
	if (err == nil) != (errAfter == nil) {
		t.Fatalf("%q gave %v, but %q gave %v", text, err, written, errAfter)
	}
	if err == nil && selected(before, town) != selected(after, town) {
		t.Fatalf("%q selects %q, but %q selects %q", text, selected(before, town), written, selected(after, town))
	}
}

func TestDraftKeepsTheSelection(t *testing.T) {
	random, texts := rand.New(rand.NewPCG(1, 2)), slices.Sorted(maps.Keys(matches))
	for range 2000 {
		text := texts[random.IntN(len(texts))]
		for range random.IntN(3) {
			text += []string{",", "|"}[random.IntN(2)] + texts[random.IntN(len(texts))]
		}
		checkRoundTrip(t, text)
	}
}

func FuzzParseAndDraft(f *testing.F) {
	for text := range matches {
		f.Add(text)
	}
	for _, fault := range faults {
		f.Add(fault[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		// Escapes can lengthen a text that was just under the limit.
		checkRoundTrip(t, text[:min(len(text), MaxSize/8)])
	})
}
