package criteria

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"muster/internal/mcptt/geo"
)

// kind is the keyword of a term.
type kind string

const (
	labelKind   kind = ""
	circleKind  kind = "circle"
	polygonKind kind = "polygon"
	areaKind    kind = "area"
	tagKind     kind = "tag"
	aliasKind   kind = "alias"
	nearestKind kind = "nearest"
)

// Nearest asks for the N units closest to a point.
type Nearest struct {
	N    int
	From geo.Point
}

// choice is one alternative of a term, read but not yet looked up. Its kind says which field is set.
type choice struct {
	kind    kind
	name    string
	circle  geo.Circle
	ring    geo.Ring
	nearest Nearest
}

var (
	decimal   = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)$`)
	plainSign = strings.NewReplacer("−", "-", "–", "-")

	errNearestAlternative = errors.New("nearest cannot be one of several alternatives")
)

func splitTerms(text string) []string {
	var terms []string
	for term := range strings.SplitSeq(text, ",") {
		if term = strings.TrimSpace(term); term != "" {
			terms = append(terms, term)
		}
	}
	return terms
}

func cutKeyword(text string) (k kind, value string, ok bool) {
	word, value, found := strings.Cut(text, ":")
	switch k = kind(strings.ToLower(strings.TrimSpace(word))); k {
	case circleKind, polygonKind, areaKind, tagKind, aliasKind, nearestKind:
		return k, value, found
	default:
		return labelKind, "", false
	}
}

// readTerm reads the alternatives of a term. One without a keyword has that of the one before it.
func readTerm(term string) ([]choice, error) {
	var choices []choice
	current := labelKind
	for text := range strings.SplitSeq(term, "|") {
		if k, value, ok := cutKeyword(text); ok {
			current, text = k, value
		}
		if current == nearestKind && strings.Contains(term, "|") {
			return nil, errNearestAlternative
		}
		c, err := readChoice(current, strings.TrimSpace(text))
		if err != nil {
			return nil, err
		}
		choices = append(choices, c)
	}
	return choices, nil
}

func readChoice(k kind, value string) (c choice, err error) {
	c.kind = k
	switch {
	case k == circleKind:
		c.circle, err = readCircle(value)
	case k == polygonKind:
		c.ring, err = readPolygon(value)
	case k == nearestKind:
		c.nearest, err = readNearest(value)
	case k == aliasKind:
		c.name, err = value, checkPattern(value)
	case k == labelKind && strings.ContainsAny(value, ":;"):
		err = errors.New("a term starts with circle:, polygon:, area:, tag:, alias: or nearest:, or is a label")
	default:
		c.name, err = readName(value)
	}
	return c, err
}

func readCircle(value string) (geo.Circle, error) {
	n, err := readNumbers(value)
	switch {
	case err != nil:
		return geo.Circle{}, err
	case len(n) != 3:
		return geo.Circle{}, formError("circle:LAT;LON;METRES")
	case n[2] <= 0:
		return geo.Circle{}, errors.New("the radius must be more than 0 metres")
	}
	c := geo.Circle{Centre: geo.Point{Lat: n[0], Lon: n[1]}, Metres: n[2]}
	return c, c.Centre.Check()
}

func readPolygon(value string) (geo.Ring, error) {
	n, err := readNumbers(value)
	if err != nil {
		return nil, err
	}
	if len(n) == 0 || len(n)%2 != 0 {
		return nil, formError("polygon:LAT;LON;LAT;LON;LAT;LON")
	}
	ring := make(geo.Ring, len(n)/2)
	for i := range ring {
		ring[i] = geo.Point{Lat: n[2*i], Lon: n[2*i+1]}
	}
	for len(ring) > 1 && ring[0] == ring[len(ring)-1] {
		ring = ring[:len(ring)-1]
	}
	if len(ring) > MaxPoints {
		return nil, fmt.Errorf("%d points are more than the limit of 1,000", len(ring))
	}
	return ring, ring.Check()
}

func readNearest(value string) (Nearest, error) {
	n, err := readNumbers(value)
	switch {
	case err != nil:
		return Nearest{}, err
	case len(n) != 3:
		return Nearest{}, formError("nearest:N;LAT;LON")
	case n[0] < 1 || n[0] > maxNearest || n[0] != float64(int(n[0])):
		return Nearest{}, errors.New("the count comes first, and is a whole number from 1 to 5,000")
	}
	from := geo.Point{Lat: n[1], Lon: n[2]}
	return Nearest{N: int(n[0]), From: from}, from.Check()
}

// formError mentions the point because a decimal comma ends the term, and so shows up as too few numbers.
func formError(form string) error {
	return fmt.Errorf("expected %s, with a point for decimals", form)
}

func readNumbers(value string) ([]float64, error) {
	if value == "" {
		return nil, nil
	}
	var numbers []float64
	for field := range strings.SplitSeq(plainSign.Replace(value), ";") {
		field = strings.TrimSpace(field)
		n, err := strconv.ParseFloat(field, 64)
		if err != nil || !decimal.MatchString(field) {
			return nil, fmt.Errorf("%q is not a number", shorten(field))
		}
		numbers = append(numbers, n)
	}
	return numbers, nil
}

var escaped = regexp.MustCompile(`%[0-9A-Fa-f]{2}`)

// readName undoes percent-escapes. A % that starts none stands for itself.
func readName(value string) (string, error) {
	name := strings.TrimSpace(escaped.ReplaceAllStringFunc(value, func(escape string) string {
		b, _ := strconv.ParseUint(escape[1:], 16, 8) // the pattern admits only a byte
		return string([]byte{byte(b)})
	}))
	if name == "" {
		return "", errors.New("a name is missing")
	}
	if !utf8.ValidString(name) {
		return "", errors.New("the name is not UTF-8; write %25 for a percent sign")
	}
	return name, nil
}

var (
	escapeName  = strings.NewReplacer("%", "%25", ",", "%2C", "|", "%7C")
	escapeLabel = strings.NewReplacer("%", "%25", ",", "%2C", "|", "%7C", ":", "%3A", ";", "%3B")
	// An alias ID has percent-escapes of its own, which a pattern shares.
	escapeAlias = strings.NewReplacer(",", "%2C", "|", "%7C")
)
