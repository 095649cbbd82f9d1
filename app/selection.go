package app

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"muster/client"
	"muster/internal/mcptt/criteria"
	"muster/ui"
)

// selection is a call yet to be placed. It has Units or Criteria, never both. Snapshots share its slices.
type selection struct {
	Units    []ui.UnitID `json:"units,omitempty"`
	Required []ui.UnitID `json:"required,omitempty"`
	Criteria string      `json:"criteria,omitempty"`
	Kind     client.Kind `json:"kind,omitempty"`
	Priority int         `json:"priority,omitempty"`
	// alert is the group of the alert that is called instead of either.
	alert client.ID
}

func (s selection) empty() bool { return len(s.Units) == 0 && s.Criteria == "" }

func (d *desk) setSelection(s selection) { d.selection, d.note = s, "" }

func (d *desk) newSelection() {
	d.building = d.edited() != nil
	d.setSelection(selection{})
}

// tick keeps the ticks in the order in which they were made.
func (d *desk) tick(units []ui.UnitID, ticked bool) {
	s := d.selection
	if !ticked {
		s.Units, s.Required = without(s.Units, units), without(s.Required, units)
		d.selection = s
		return
	}
	replaced := s.Criteria
	s.Units, s.Criteria = slices.Concat(s.Units, without(units, s.Units)), ""
	d.setSelection(s)
	if replaced != "" {
		d.note = "Ticking has replaced the criteria: " + d.titleOfCriteria(replaced) + "."
	}
}

func (d *desk) require(unit ui.UnitID, must bool) {
	s := &d.selection
	s.Required, d.note = without(s.Required, []ui.UnitID{unit}), ""
	if must && slices.Contains(s.Units, unit) {
		s.Required = append(s.Required, unit)
	}
}

func without(units, unwanted []ui.UnitID) []ui.UnitID {
	set := make(map[ui.UnitID]bool, len(unwanted))
	for _, id := range unwanted {
		set[id] = true
	}
	return slices.DeleteFunc(slices.Clone(units), func(id ui.UnitID) bool { return set[id] })
}

func (d *desk) editCriteria(edit ui.CriteriaEdit) {
	text := strings.TrimSpace(edit.Text)
	if edit.Call != "" {
		if t := d.tile(edit.Call); t != nil && t.open() {
			d.editCall(t, text, edit.Final)
		}
		return
	}
	s := &d.selection
	if len(s.Units) > 0 && text != "" {
		d.note = "The criteria have replaced the ticks: " + d.titleOfSelection(*s) + "."
		s.Units, s.Required = nil, nil
	}
	// Taking the last chip off must not turn the next click on a running call.
	s.Criteria, d.building = text, true
}

func (d *desk) setKind(kind ui.CallKind) {
	for k, shown := range kinds {
		if shown == kind {
			d.selection.Kind, d.note, d.building = k, "", true
		}
	}
}

// kind is that of the call that the selection would become.
func (d *desk) kind() ui.CallKind {
	if d.own.Active {
		return ui.KindEmergency
	}
	return kinds[d.selection.Kind]
}

func (d *desk) setPriority(priority int) {
	most := 255
	if system := d.directory.system; system.Known {
		most = system.MaxPriority
	}
	d.selection.Priority, d.note = min(max(priority, 0), most), ""
	if priority > most {
		d.note = fmt.Sprintf("The highest priority that you may request is %d, so the call gets that.", most)
	}
}

// obstacle says why the selection cannot be called, if so.
func (d *desk) obstacle() string {
	switch {
	case d.selection.empty():
		return ""
	case d.preview.problem != "":
		return "the criteria cannot be read"
	case d.denied().Call && d.kind() != ui.KindEmergency:
		return "your profile does not allow you to start calls"
	default:
		return ""
	}
}

// preview is whom the criteria in the panel select.
type preview struct {
	text         string
	fresh, known bool
	matches      []ui.UnitID
	problem      string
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
	if text == "" || !system.Known { // another vendor's server has a language of its own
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
	d.preview.matches = converted[ui.UnitID](ids)
}

func converted[To, From ~string](ids []From) (to []To) {
	for _, id := range ids {
		to = append(to, To(id))
	}
	return to
}

func (d *desk) selectionView() ui.Selection {
	s, p := d.selection, d.preview
	v := ui.Selection{
		Criteria: s.Criteria, Matches: p.matches, Previewed: p.known, Problem: p.problem, Note: d.note,
		Required: s.Required, Kind: d.kind(), Priority: s.Priority,
	}
	if t := d.edited(); t != nil {
		v.Call, v.Criteria, v.Unapplied = t.view.ID, t.criteria(), t.draft != nil
	} else if limit := d.directory.system.MaxInvitees; limit > 0 && max(len(s.Units), len(p.matches)) > limit {
		v.Note = fmt.Sprintf("That is more than the %d that a call may invite.", limit)
	}
	return v
}

func (d *desk) titleOfSelection(s selection) string {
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
	title := capitalised(cmp.Or(draft.Describe(), text))
	if draft.Circle != nil && len(draft.Areas) == 0 {
		if area := d.directory.areaAt(draft.Circle.Centre); area != "" {
			title += ", " + area
		}
	}
	return title
}
