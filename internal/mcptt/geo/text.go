package geo

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// SwappedError is a latitude past 90 in a pair that would be a position the other way round.
type SwappedError struct {
	Swapped Point
}

func (e *SwappedError) Error() string {
	return fmt.Sprintf("latitude %v is past 90: were latitude and longitude swapped?", e.Swapped.Lon)
}

// Valid reports whether p is a place on Earth.
func (p Point) Valid() bool { return math.Abs(p.Lat) <= 90 && math.Abs(p.Lon) <= 180 }

// Check says why p is not valid, or returns nil. The error is a *SwappedError where swapping would mend p.
func (p Point) Check() error {
	switch swapped := (Point{Lat: p.Lon, Lon: p.Lat}); {
	case p.Valid():
		return nil
	case swapped.Valid():
		return &SwappedError{swapped}
	case math.Abs(p.Lat) <= 90:
		return fmt.Errorf("longitude %v is past 180", p.Lon)
	default:
		return fmt.Errorf("latitude %v is past 90, and the two are no position even if swapped", p.Lat)
	}
}

// String gives latitude and longitude to about a metre, in a form that ParsePoint reads.
func (p Point) String() string {
	return strings.ReplaceAll(fmt.Sprintf("%.5f, %.5f", p.Lat, p.Lon), "-0.00000", "0.00000")
}

const (
	maxPointText = 200
	number       = `(\d+(?:[.,]\d+)?)`
)

var (
	plainMarks = strings.NewReplacer(
		"−", "-", "–", "-", "—", "-", "‐", "-", "‑", "-", "º", "°", "˚", "°", "，", ",",
		"′", "'", "’", "'", "‘", "'", "´", "'", "`", "'", "ʹ", "'", "″", `"`, "”", `"`, "“", `"`,
		"(", " ", ")", " ", "[", " ", "]", " ", "{", " ", "}", " ", "<", " ", ">", " ",
		"\ufeff", "", "\u200b", "", "\u200e", "", "\u200f", "", "\u202a", "", "\u202c", "")
	// The groups are letter, sign, degrees, minutes, seconds, letter.
	markedAngle = regexp.MustCompile(`^([NSEW]?) ?([+-]?) ?` + number + `(?: ?°(?: ?` + number + ` ?'(?: ?` + number + ` ?"?)?)?)? ?([NSEW]?)$`)
	spacedAngle = regexp.MustCompile(`^([NSEW]?) ?([+-]?) ?` + number + `(?: ?° ?| )` + number + `(?:(?: ?' ?| )` + number + ` ?"?| ?')? ?([NSEW]?)$`)
	// A comma between digits, which may be a decimal comma.
	tightComma = regexp.MustCompile(`\d,\d`)
	oneNumber  = regexp.MustCompile(`^[+-]?\d+,\d+$`)

	errNotAPair = errors.New(`expected latitude and longitude, such as 48.1, 7.85 or 48°06'N 7°51'E`)
	errCommas   = errors.New("a comma here could be a decimal comma or part two numbers; put a semicolon between latitude and longitude")
)

// ParsePoint reads a position as people type it: decimal degrees with points or commas, or degrees, minutes and
// seconds. Latitude comes first unless hemisphere letters say otherwise.
func ParsePoint(text string) (Point, error) {
	if len(text) > maxPointText {
		return Point{}, fmt.Errorf("a position is at most %d bytes long", maxPointText)
	}
	s := strings.Join(strings.Fields(strings.ToUpper(plainMarks.Replace(text))), " ")
	s = strings.ReplaceAll(s, "''", `"`)

	// Try every place where the first angle could end, and accept only a single reading.
	var found *Point
	problem := errNotAPair
	for i := 1; i < len(s); i++ {
		rest := s[i:]
		if strings.ContainsRune(" ,;/", rune(s[i])) {
			rest = s[i+1:]
		} else if !strings.ContainsAny(s[i-1:i+1], "NSEW") {
			continue
		}
		p, err := readPair(strings.TrimSpace(s[:i]), strings.TrimSpace(rest))
		if err == nil && tightComma.MatchString(s[i-1:min(i+2, len(s))]) && (oneNumber.MatchString(s) || strings.Count(s, ",") > 1) {
			err = errCommas
		}
		switch {
		case errors.Is(err, errNotAPair):
		case err != nil:
			problem = err
		case found != nil && *found != p:
			return Point{}, fmt.Errorf("%q could be %v or %v; put a semicolon between latitude and longitude", text, *found, p)
		default:
			found = &p
		}
	}
	if found == nil {
		return Point{}, fmt.Errorf("cannot read %q: %w", text, problem)
	}
	if err := found.Check(); err != nil {
		return Point{}, err
	}
	return *found, nil
}

func readPair(first, second string) (Point, error) {
	a, b := matchAngle(first), matchAngle(second)
	if a == nil || b == nil {
		return Point{}, errNotAPair
	}
	if (a.hemisphere == "") != (b.hemisphere == "") {
		return Point{}, errors.New("give a hemisphere letter for both latitude and longitude, or for neither")
	}
	if a.hemisphere != "" && a.isLongitude() == b.isLongitude() {
		return Point{}, errors.New("one hemisphere letter must be N or S, and the other E or W")
	}
	if a.isLongitude() {
		a, b = b, a
	}
	lat, err := a.degrees()
	if err != nil {
		return Point{}, err
	}
	lon, err := b.degrees()
	return Point{Lat: lat, Lon: lon}, err
}

// angle is one coordinate as it was typed.
type angle struct {
	hemisphere, sign string
	parts            []string // degrees, minutes, seconds
}

func matchAngle(text string) *angle {
	m := markedAngle.FindStringSubmatch(text)
	if m == nil {
		// Without their marks, only a hemisphere letter shows that numbers belong together.
		if m = spacedAngle.FindStringSubmatch(text); m == nil || m[1]+m[6] == "" {
			return nil
		}
	}
	if m[1] != "" && m[6] != "" {
		return nil
	}
	return &angle{hemisphere: m[1] + m[6], sign: m[2], parts: strings.Fields(strings.Join(m[3:6], " "))}
}

func (a *angle) isLongitude() bool { return a.hemisphere == "E" || a.hemisphere == "W" }

func (a *angle) degrees() (float64, error) {
	if a.sign != "" && a.hemisphere != "" {
		return 0, errors.New("give a sign or a hemisphere letter, not both")
	}
	sum := 0.0
	for i, part := range a.parts {
		value, err := strconv.ParseFloat(strings.Replace(part, ",", ".", 1), 64)
		switch {
		case err != nil:
			return 0, err
		case i > 0 && value >= 60:
			return 0, fmt.Errorf("minutes and seconds are below 60, and %s is not", part)
		case i < len(a.parts)-1 && value != math.Trunc(value):
			return 0, fmt.Errorf("%s has a fraction, so no minutes or seconds can follow it", part)
		}
		sum += value / math.Pow(60, float64(i))
	}
	if a.sign == "-" || a.hemisphere == "S" || a.hemisphere == "W" {
		return -sum, nil
	}
	return sum, nil
}
