// Package criteria reads and evaluates the text that says who belongs in an ad hoc call. The console's preview and
// the server share it. docs/criteria.md describes the language.
package criteria

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"muster/internal/mcptt/geo"
)

const (
	// MaxSize is the most bytes of criteria, counting the text of a label each time that it is used.
	MaxSize = 64 << 10
	// MaxPoints is the most corners of a polygon term.
	MaxPoints = 1000

	maxNearest    = 5000 // the most invitees that a call can have
	maxLabelDepth = 32
)

// Env holds what names in criteria refer to.
type Env struct {
	Labels map[string]string `json:"labels,omitempty"`
	Areas  []geo.Area        `json:"areas,omitempty"`
}

// TermError says which term cannot be read, and why.
type TermError struct {
	// Term is as it was written, cut short if long. It is empty where there is no term at all.
	Term    string
	Problem string
}

func (e *TermError) Error() string {
	if e.Term == "" {
		return e.Problem
	}
	return fmt.Sprintf("%q: %s", e.Term, e.Problem)
}

// shorten keeps a term small enough for a Warning header and a line of the window.
func shorten(text string) string {
	if short := fmt.Sprintf("%.80s", text); len(short) < len(text) {
		return short + "…"
	}
	return text
}

// Parse reads criteria. Every error is a *TermError.
func Parse(text string, env Env) (*Criteria, error) {
	if len(text) > MaxSize {
		return nil, &TermError{shorten(text), "the criteria are longer than the limit of 64 KiB"}
	}
	p := parser{env: env, room: MaxSize - len(text), regions: map[string]*geo.Region{}, used: Env{Labels: map[string]string{}}}
	all, err := p.terms(text)
	if err != nil {
		return nil, err
	}
	return &Criteria{test: all, nearest: p.nearest, spatial: p.spatial, used: p.used}, nil
}

type parser struct {
	env, used Env
	labels    map[string][]string    // the spellings in env, by key; made on first use
	areas     map[string]geo.Area    // by key; made on first use
	regions   map[string]*geo.Region // the areas already prepared
	open      []string               // the labels being expanded, outermost first
	room      int                    // bytes left for labels
	nearest   *Nearest
	spatial   bool
}

func (p *parser) terms(text string) (test, error) {
	var all allOf
	for _, term := range splitTerms(text) {
		t, err := p.term(term)
		if err != nil {
			return nil, &TermError{shorten(term), err.Error()}
		}
		all = append(all, t)
	}
	if len(all) == 0 {
		return nil, &TermError{Problem: "the criteria are empty"}
	}
	return all, nil
}

func (p *parser) term(text string) (test, error) {
	choices, err := readTerm(text)
	if err != nil {
		return nil, err
	}
	before := p.nearest
	var either anyOf
	for _, c := range choices {
		t, err := p.choice(c)
		if err != nil {
			return nil, err
		}
		either = append(either, t)
	}
	if len(either) == 1 {
		return either[0], nil
	}
	if p.nearest != before { // through a label
		return nil, errNearestAlternative
	}
	return either, nil
}

func (p *parser) choice(c choice) (test, error) {
	switch c.kind {
	case tagKind:
		return hasTag(geo.NameKey(c.name)), nil
	case aliasKind:
		return newPattern(c.name), nil
	case labelKind:
		return p.label(c.name)
	}
	p.spatial = true
	switch c.kind {
	case circleKind:
		return within{c.circle.Region()}, nil
	case polygonKind:
		return within{geo.RingRegion(c.ring)}, nil
	case areaKind:
		return p.area(c.name)
	}
	if p.nearest != nil {
		return nil, errors.New("criteria can have only one nearest term")
	}
	p.nearest = &c.nearest
	return allOf{}, nil // it ranks those whom the other terms leave
}

func (p *parser) area(name string) (test, error) {
	if p.areas == nil {
		p.areas = map[string]geo.Area{}
		for _, a := range p.env.Areas {
			p.areas[geo.NameKey(a.Name)] = a
		}
	}
	key := geo.NameKey(name)
	area, ok := p.areas[key]
	if !ok {
		return nil, fmt.Errorf("there is no area named %q", shorten(name))
	}
	if p.regions[key] == nil {
		p.regions[key], p.used.Areas = geo.AreaRegion(area), append(p.used.Areas, area)
	}
	return within{p.regions[key]}, nil
}

func (p *parser) label(typed string) (test, error) {
	name, err := p.findLabel(typed)
	if err != nil {
		return nil, err
	}
	text := p.env.Labels[name]
	p.room -= len(text)
	p.used.Labels[name] = text
	switch {
	case slices.Contains(p.open, name):
		return nil, fmt.Errorf("the label refers to itself: %s → %s", strings.Join(p.open, " → "), name)
	case len(p.open) == maxLabelDepth:
		return nil, fmt.Errorf("labels are nested past the limit of %d", maxLabelDepth)
	case p.room < 0:
		return nil, errors.New("with their labels written out, the criteria are longer than the limit of 64 KiB")
	}
	p.open = append(p.open, name)
	t, err := p.terms(text)
	p.open = p.open[:len(p.open)-1]
	// Name the term at fault, but not each label on the way to it.
	if inner, ok := errors.AsType[*TermError](err); ok && strings.HasPrefix(inner.Problem, inLabel) {
		return nil, errors.New(inner.Problem)
	}
	if err != nil {
		return nil, fmt.Errorf("%s%q, %w", inLabel, name, err)
	}
	return t, nil
}

const inLabel = "in the label "

// findLabel returns the spelling under which env holds a label.
func (p *parser) findLabel(typed string) (string, error) {
	if _, ok := p.env.Labels[typed]; ok {
		return typed, nil
	}
	if p.labels == nil {
		p.labels = map[string][]string{}
		for _, name := range slices.Sorted(maps.Keys(p.env.Labels)) {
			key := geo.NameKey(name)
			p.labels[key] = append(p.labels[key], name)
		}
	}
	switch names := p.labels[geo.NameKey(typed)]; len(names) {
	case 0:
		return "", fmt.Errorf("there is no label named %q; a tag is written tag:NAME and an area area:NAME", shorten(typed))
	case 1:
		return names[0], nil
	default:
		return "", fmt.Errorf("it could be the label %q or %q", names[0], names[1])
	}
}
