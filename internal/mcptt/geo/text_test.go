package geo

import (
	"errors"
	"strings"
	"testing"
)

var typedPoints = map[Point][]string{
	{48.1, 7.85}: {
		"48.1, 7.85", "48.1 7.85", "48.1,7.85", "48,1; 7,85", "48,1 7,85", "48,1, 7,85", "48.1\t7.85\n", "48.1 / 7.85",
		"(48.1, 7.85)", "[48.1,7.85]", "48.1\u00a07.85", "+48.1° +7.85°", "48°06'N 7°51'E", "48°06'N7°51'E", "48°06' 7°51'",
		"48° 06′ N, 7° 51′ E", "48º06’n 7º51’e", "N48°06' E7°51'", "E 7.85 N 48.1", "7°51'E 48°06'N", "N 48 06.000 E 007 51.000",
		"48 06 N 7 51 E", "48,1N 7,85E",
	},
	{-33.8575, -70.51}: {
		"−33.8575, −70.51", "-33,8575 -70,51", `33°51'27"S 70°30'36"W`, "33°51′27″S 70°30′36″W", "33°51’27,0”S; 70°30’36,0”W",
		"33°51'27''S 70°30'36''W", "W70.51 S33.8575",
	},
	{-0.5, 0}: {"-0°30' 0°"},
	{48, 7}:   {"48, 7", "48 7", "48;7"},
}

func TestPointsAsPeopleTypeThem(t *testing.T) {
	for want, texts := range typedPoints {
		for _, text := range texts {
			if got, err := ParsePoint(text); err != nil || Distance(got, want) > 1e-6 {
				t.Errorf("%q gave %v, %v, want %v", text, got, err, want)
			}
		}
	}
}

func TestUnclearPointsAreRefusedWithAReason(t *testing.T) {
	for reason, texts := range map[string][]string{
		"expected latitude":  {"", "48.1", "48.1 7.85 300", "NaN, 1", "48 06 7 51", "North yard", "48.1N 7.85O"},
		"decimal comma":      {"48,1", "48,1,7", "48,1,7,85"},
		"for both":           {"48 N 7"},
		"must be N or S":     {"48N 7S"},
		"not both":           {"-48S 7E"},
		"below 60":           {"48°60'N 7°51'E"},
		"has a fraction":     {"48.5°30'N 7°51'E"},
		"past 180":           {"48, 181"},
		"even if swapped":    {"100, 120"},
		"at most 200 bytes":  {strings.Repeat("1", 201)},
		"longitude swapped?": {"151.2, -33.9"},
	} {
		for _, text := range texts {
			if p, err := ParsePoint(text); err == nil || !strings.Contains(err.Error(), reason) {
				t.Errorf("%q gave %v, %v, want %q", text, p, err, reason)
			}
		}
	}
}

func TestSwappedPointIsOffered(t *testing.T) {
	_, err := ParsePoint("151.2, -33.9")
	if swapped, ok := errors.AsType[*SwappedError](err); !ok || swapped.Swapped.String() != "-33.90000, 151.20000" {
		t.Errorf("got %#v", err)
	}
}

func FuzzParsePoint(f *testing.F) {
	for _, texts := range typedPoints {
		f.Add(texts[len(texts)-1])
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := ParsePoint(text)
		if err != nil {
			return
		}
		if back, err := ParsePoint(p.String()); err != nil || !p.Valid() || Distance(p, back) > 1 {
			t.Errorf("%q gave %v, which reads as %v, %v", text, p, back, err)
		}
	})
}
