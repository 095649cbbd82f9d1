package app

import (
	"fmt"
	"slices"
	"strings"

	"muster/client"
	"muster/internal/view"
)

// selection is a call yet to be placed. It has Units, Criteria or a Group, and only one of them. Snapshots share its slices.
type selection struct {
	Units    []view.UnitID `json:"units,omitempty"`
	Required []view.UnitID `json:"required,omitempty"`
	Criteria string        `json:"criteria,omitempty"`
	Group    view.GroupID  `json:"group,omitempty"`
	// Private counts while there is exactly one of Units.
	Private  bool        `json:"private,omitempty"`
	Kind     client.Kind `json:"kind,omitempty"`
	Priority int         `json:"priority,omitempty"`
	// alert is the group of the alert that is called instead of either.
	alert client.ID
	// name is that of the call which this one repeats, and held says that it was held open.
	name string
	held bool
	// encrypted says that the call which this one repeats was. asItIs joins a group's emergency, encrypted or not.
	// inClear is the dispatcher's choice for this one call, and overrules the lock.
	encrypted, asItIs, inClear bool
}

func (s selection) empty() bool { return len(s.Units) == 0 && s.Criteria == "" && s.Group == "" }

func (s selection) private() bool { return s.Private && len(s.Units) == 1 }

func (s selection) request() client.CallRequest {
	r := client.CallRequest{Invite: converted[client.ID](s.Units), Criteria: s.Criteria, Alert: s.alert, Kind: s.Kind, Priority: s.Priority, Name: s.name}
	switch {
	case s.Group != "":
		r.Session, r.Group = client.Prearranged, client.ID(s.Group)
	case s.private():
		r.Session = client.Private
	default:
		r.Required = converted[client.ID](s.Required)
	}
	return r
}

func (d *desk) setSelection(s selection) { d.selection, d.note = s, "" }

func (d *desk) newSelection() {
	d.building = d.edited() != nil
	d.setSelection(selection{})
}

// tick keeps the ticks in the order in which they were made.
func (d *desk) tick(units []view.UnitID, ticked bool) {
	s := d.selection
	if !ticked {
		s.Units, s.Required = without(s.Units, units), without(s.Required, units)
		s.Private = s.private()
		d.selection = s
		return
	}
	replaced := s.Criteria
	s.Units, s.Criteria, s.Group = slices.Concat(s.Units, without(units, s.Units)), "", ""
	s.Private = s.private()
	d.setSelection(s)
	if replaced != "" {
		d.note = "Ticking has replaced the criteria: " + d.titleOfCriteria(replaced) + "."
	}
}

func (d *desk) require(unit view.UnitID, must bool) {
	s := &d.selection
	s.Required, d.note = without(s.Required, []view.UnitID{unit}), ""
	if must && slices.Contains(s.Units, unit) {
		s.Required = append(s.Required, unit)
	}
}

func without(units, unwanted []view.UnitID) []view.UnitID {
	set := make(map[view.UnitID]bool, len(unwanted))
	for _, id := range unwanted {
		set[id] = true
	}
	return slices.DeleteFunc(slices.Clone(units), func(id view.UnitID) bool { return set[id] })
}

func (d *desk) editCriteria(edit view.CriteriaEdit) {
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
	if text != "" {
		s.Group, s.Private = "", false
	}
	// Taking the last chip off must not turn the next click on a running call.
	s.Criteria, d.building = text, true
}

func (d *desk) setKind(kind view.CallKind) {
	d.selection.Kind, d.note, d.building = kindOf(kind), "", true
}

func kindOf(shown view.CallKind) client.Kind {
	for kind := range kinds {
		if kinds[kind] == shown {
			return kind
		}
	}
	return client.Normal
}

// kind is that of the call that the selection would become.
func (d *desk) kind() view.CallKind {
	if d.own.Active {
		return view.KindEmergency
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
	case d.kind() == view.KindEmergency: // which is always worth trying
		return ""
	case d.selection.Group != "":
		if d.directory.system.Live && d.group(d.selection.Group).Affiliation == view.AffiliationNone && d.kind() != view.KindImminentPeril {
			return "join the group first"
		}
		return ""
	case d.selection.private() && d.kind() == view.KindBroadcast:
		return "a private call cannot be a broadcast"
	case d.selection.private():
		return map[bool]string{true: "your profile does not allow private calls"}[d.denied().Private]
	case d.directory.system.AdhocOff:
		return "ad hoc calls are turned off on this system"
	case d.denied().Call:
		return "your profile does not allow you to start calls"
	default:
		return ""
	}
}
