package criteria

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"muster/internal/mcptt/geo"
)

// Draft is criteria in the parts that a map and chips can edit. Every part must hold.
type Draft struct {
	Circle  *geo.Circle
	Polygon geo.Ring
	// Areas, Tags and Aliases are each one term of alternatives. Each label is a term of its own.
	Areas, Tags, Aliases, Labels []string
	Nearest                      *Nearest
	// Other holds, verbatim, the terms that the fields cannot hold or that cannot be read.
	Other []string

	// typed maps a term as String would round it to the finer one that was read, which stands until it is edited.
	typed map[string]string
}

// ReadDraft sorts the terms of text into a draft, whose String means the same as text.
func ReadDraft(text string) Draft {
	if len(text) > MaxSize {
		return Draft{Other: []string{text}}
	}
	var d Draft
	for _, term := range splitTerms(text) {
		if choices, err := readTerm(term); err != nil || !d.take(term, choices) {
			d.Other = append(d.Other, term)
		}
	}
	return d
}

// take puts a term in its field, if it fits and the field is free.
func (d *Draft) take(term string, choices []choice) bool {
	first, single := choices[0], len(choices) == 1
	var names []string
	for _, c := range choices {
		if c.kind != first.kind {
			return false
		}
		names = append(names, c.name)
	}
	switch k := first.kind; {
	case k == areaKind && d.Areas == nil:
		d.Areas = names
	case k == tagKind && d.Tags == nil:
		d.Tags = names
	case k == aliasKind && d.Aliases == nil:
		d.Aliases = names
	case k == labelKind && single:
		d.Labels = append(d.Labels, first.name)
	case k == circleKind && single && d.Circle == nil:
		d.Circle = &first.circle
		d.keepPrecision(term, circleTerm(first.circle))
	case k == polygonKind && single && d.Polygon == nil:
		d.Polygon = first.ring
		d.keepPrecision(term, polygonTerm(first.ring))
	case k == nearestKind && d.Nearest == nil:
		d.Nearest = &first.nearest
		d.keepPrecision(term, nearestTerm(first.nearest))
	default:
		return false
	}
	return true
}

func (d *Draft) keepPrecision(term, rounded string) {
	numbers := func(term string) []float64 {
		_, value, _ := cutKeyword(term)
		n, _ := readNumbers(value) // one term has been read before, and the other is ours
		return n
	}
	if slices.Equal(numbers(term), numbers(rounded)) {
		return
	}
	if d.typed == nil {
		d.typed = map[string]string{}
	}
	d.typed[rounded] = term
}

// String returns the draft as criteria. What was drawn is written to five decimals and whole metres.
func (d Draft) String() string {
	var terms []string
	add := func(term string) {
		if typed, ok := d.typed[term]; ok {
			term = typed
		}
		if term != "" {
			terms = append(terms, term)
		}
	}
	if d.Circle != nil {
		add(circleTerm(*d.Circle))
	}
	if len(d.Polygon) > 0 {
		add(polygonTerm(d.Polygon))
	}
	add(namesTerm(areaKind, d.Areas, escapeName))
	add(namesTerm(tagKind, d.Tags, escapeName))
	add(namesTerm(aliasKind, d.Aliases, escapeAlias))
	for _, label := range d.Labels {
		add(escapeLabel.Replace(label))
	}
	if d.Nearest != nil {
		add(nearestTerm(*d.Nearest))
	}
	return strings.Join(append(terms, d.Other...), ", ")
}

func namesTerm(k kind, names []string, escape *strings.Replacer) string {
	written := make([]string, len(names))
	for i, name := range names {
		written[i] = escape.Replace(name)
		// A name that starts like a keyword needs its own in front.
		if _, _, looksLikeKeyword := cutKeyword(name); i == 0 || looksLikeKeyword {
			written[i] = string(k) + ":" + written[i]
		}
	}
	return strings.Join(written, "|")
}

func circleTerm(c geo.Circle) string {
	return "circle:" + coordinates(c.Centre) + ";" + wholeMetres(c.Metres)
}

func polygonTerm(ring geo.Ring) string {
	points := make([]string, len(ring))
	for i, p := range ring {
		points[i] = coordinates(p)
	}
	return "polygon:" + strings.Join(points, ";")
}

func nearestTerm(n Nearest) string {
	return "nearest:" + strconv.Itoa(n.N) + ";" + coordinates(n.From)
}

func coordinates(p geo.Point) string { return degrees(p.Lat) + ";" + degrees(p.Lon) }

func degrees(value float64) string {
	rounded := math.Round(value*1e5) / 1e5
	if rounded == 0 {
		return "0" // not -0
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func wholeMetres(metres float64) string {
	return strconv.FormatFloat(max(1, math.Round(metres)), 'f', 0, 64)
}
