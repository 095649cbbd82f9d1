package app

import (
	"cmp"
	"fmt"
	"slices"

	"muster/client"
	"muster/internal/mcptt/criteria"
	"muster/internal/view"
)

// preview is whom the criteria in the panel select.
type preview struct {
	text          string
	fresh, known  bool
	matches       []view.UnitID
	problem, note string
}

func (d *desk) match() {
	text := d.selection.Criteria
	if t := d.edited(); t != nil {
		text = t.criteria()
	}
	if d.preview.fresh && text == d.preview.text {
		return
	}
	d.preview = preview{text: text, fresh: true}
	system := d.directory.system
	if text == "" || !system.Live {
		d.preview = d.ownPreview(text)
		return
	}
	parsed, err := criteria.Parse(text, criteria.Env{Labels: system.Labels, Areas: system.Areas})
	var ids []client.ID
	if err == nil {
		ids, err = d.radio.Match(text)
	}
	if err != nil {
		d.preview.problem = sentence(err)
		return
	}
	d.preview.known = !parsed.Spatial() || system.Allows(client.RightSeeLocations)
	d.preview.matches = converted[view.UnitID](ids)
}

func converted[To, From ~string](ids []From) (to []To) {
	for _, id := range ids {
		to = append(to, To(id))
	}
	return to
}

func (d *desk) selectionView() view.Selection {
	s, p := d.selection, d.preview
	v := view.Selection{
		Criteria: s.Criteria, Matches: p.matches, Previewed: p.known, Problem: p.problem, Note: cmp.Or(d.note, d.foreignNote()),
		Group: s.Group, Private: s.private(), Required: s.Required, Kind: d.kind(), Priority: s.Priority, Lock: d.lock(),
	}
	if t := d.edited(); t != nil {
		v.Call, v.Criteria, v.Unapplied = t.view.ID, t.criteria(), t.draft != nil
	} else if limit := d.directory.system.MaxInvitees; limit > 0 && max(len(s.Units), len(p.matches)) > limit {
		v.Note = fmt.Sprintf("That is more than the %d that a call may invite.", limit)
	}
	return v
}

func (d *desk) titleOfSelection(s selection) string {
	if s.Group != "" {
		return d.radio.Name(client.ID(s.Group))
	}
	if s.Criteria != "" {
		return d.titleOfCriteria(s.Criteria)
	}
	return titleOf(namesOf(d, s.Units))
}

// titleOfCriteria adds where a circle is, since its radius alone does not tell two calls apart.
func (d *desk) titleOfCriteria(text string) string {
	draft := criteria.ReadDraft(text)
	for _, alias := range d.directory.aliases {
		if i := slices.Index(draft.Aliases, string(alias.ID)); i >= 0 {
			draft.Aliases[i] = alias.Name
		}
	}
	if own := d.maps.shown.outlined(draft.Polygon); own != nil {
		draft.Polygon, draft.Areas = nil, append(draft.Areas, own.Name)
	}
	title := capitalised(cmp.Or(draft.Describe(), text))
	if draft.Circle != nil && len(draft.Areas) == 0 {
		if area := d.directory.areaAt(draft.Circle.Centre); area != "" {
			title += ", " + area
		}
	}
	return title
}
