package app

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"muster/internal/mcptt/criteria"
	"muster/internal/mcptt/geo"
	"muster/internal/narrate"
	"muster/internal/view"
)

// ownArea is an area from this console's file. The server does not know its name, so its outline is called.
type ownArea struct {
	view.Area
	key    string
	metres float64 // that the outline may be off
}

func readOwnAreas(ctx context.Context, path string) ([]ownArea, error) {
	name := filepath.Base(path)
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, fmt.Errorf("cannot open %s: %w", path, errors.Unwrap(err))
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("the path %s is not a file", path)
	case info.Size() > geo.MaxFileSize:
		return nil, fmt.Errorf("the file %s is larger than the limit of 64 MiB", name)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	}
	areas, err := geo.ReadAreas(name, data)
	if err != nil {
		return nil, fmt.Errorf("no areas from %w", err)
	}
	own := make([]ownArea, len(areas))
	for i, area := range areas {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		own[i] = newOwnArea(area)
	}
	return own, nil
}

func newOwnArea(area geo.Area) ownArea {
	a := ownArea{Area: view.Area{Name: area.Name, Polygons: area.Polygons}, key: geo.NameKey(area.Name)}
	var err error
	if a.Outline, a.metres, err = geo.AsRing(area, criteria.MaxPoints); err != nil {
		a.Refusal = fmt.Sprintf("%s cannot be called: %v. Draw round it, or add it to the server's areas.", area.Name, err)
	}
	return a
}

func describeAreas(areas []ownArea, file string) []string {
	summary := []string{fmt.Sprintf("%d areas from %s.", len(areas), file)}
	if len(areas) == 1 {
		summary[0] = "1 area from " + file + "."
	}
	var refused []string
	for _, a := range areas {
		if a.Refusal != "" {
			refused = append(refused, a.Name)
		}
	}
	if len(refused) > 0 {
		summary = append(summary, "Drawn, but not callable: "+narrate.List(refused, 3)+".")
	}
	return summary
}

// shownAreas is the server's areas and the console's own together. It is made anew only when either changes, so that
// the window can tell that nothing has.
type shownAreas struct {
	servers, all []view.Area
	own          []ownArea
	remarks      []string

	// criteria is the text that note and advice are for.
	criteria, note, advice string
}

// merge reports whether anything has changed. Of two areas with one name, the server's counts.
func (s *shownAreas) merge(servers []view.Area, own []ownArea) bool {
	if s.all != nil && len(servers) == len(s.servers) && (len(servers) == 0 || &servers[0] == &s.servers[0]) {
		return false
	}
	*s = shownAreas{servers: servers, all: slices.Clone(servers)}
	taken := make(map[string]bool, len(servers))
	for _, a := range servers {
		taken[geo.NameKey(a.Name)] = true
	}
	var hidden []string
	for _, a := range own {
		if taken[a.key] {
			hidden = append(hidden, a.Name)
		} else {
			s.all, s.own = append(s.all, a.Area), append(s.own, a)
		}
	}
	if len(hidden) > 0 {
		s.remarks = []string{"Replaced by the server's area of the same name: " + narrate.List(hidden, 3) + "."}
	}
	return true
}

// outlined returns the console's area that a polygon stands for, or nil.
func (s *shownAreas) outlined(polygon geo.Ring) *ownArea {
	if i := slices.IndexFunc(s.own, func(a ownArea) bool { return len(polygon) > 0 && slices.Equal(a.Outline, polygon) }); i >= 0 {
		return &s.own[i]
	}
	return nil
}

// explain says in the panel which area a polygon stands for, and why the name of one cannot be typed.
func (s *shownAreas) explain(selection *view.Selection) {
	if selection.Criteria != s.criteria {
		s.criteria, s.note, s.advice = selection.Criteria, "", ""
		draft := criteria.ReadDraft(s.criteria)
		if a := s.outlined(draft.Polygon); a != nil && a.metres > 0 {
			s.note = fmt.Sprintf("%s is called by its outline, true to %.0f m.", a.Name, a.metres+1) // one for rounding
		} else if a != nil {
			s.note = a.Name + " is called by its outline."
		}
		for _, name := range draft.Areas {
			key := geo.NameKey(name)
			if i := slices.IndexFunc(s.own, func(a ownArea) bool { return a.key == key }); i >= 0 {
				s.advice = "The server does not know " + s.own[i].Name + " by name: pick it on the map."
			}
		}
	}
	if selection.Note == "" {
		selection.Note = s.note
	}
	if selection.Problem != "" && s.advice != "" {
		selection.Problem = s.advice
	}
}
