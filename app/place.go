package app

import (
	"slices"

	"muster/client"
	"muster/internal/journal"
	"muster/internal/view"
)

// dial is the radio's Call or CallAndPress.
type dial func(client.CallRequest) (*client.Call, error)

// selectionFor is the selection, for the audience that the window named to the dispatcher.
func (d *desk) selectionFor(target view.Target) selection {
	s := d.selection
	s.Units, s.Criteria, s.Group = target.Units, target.Criteria, target.Group
	s.Required = without(s.Required, without(s.Required, s.Units))
	return s
}

// call places a call without asking for the floor.
func (d *desk) call(target view.Target) {
	if !target.IsZero() && d.running(target) == nil {
		d.placeQuietly(d.selectionFor(target))
	}
}

func (d *desk) placeQuietly(s selection) *tile {
	t, err := d.place(s, d.radio.Call)
	if !d.failed("Call not placed", err) {
		d.withdraw(aboutCall)
	}
	return t
}

// place makes a new call the target in place of the selection. There may be a tile and an error: a call without sound.
func (d *desk) place(s selection, dial dial) (*tile, error) {
	call, err := dial(d.requestFor(s))
	d.readOwnEmergency()
	if call == nil {
		return nil, d.whyNotEncrypted(s, err)
	}
	t := d.addTile(call)
	t.placed = s
	d.refresh(t)
	d.did(t, "", "You placed the call")
	d.dismissEarlier(client.ID(s.Group), t)
	d.choose(t)
	return t, err
}

// running finds the call that a target has already become, and selects it. The window runs a snapshot behind, so a
// double click or a bouncing pedal names it twice; and a group has one call, which an emergency must upgrade.
func (d *desk) running(target view.Target) *tile {
	if t := d.callOn(target.Group); t != nil {
		kind := d.selection.Kind
		if d.own.Active {
			kind = client.Emergency
		}
		if d.choose(t); kind == client.Emergency && t.view.Kind != view.KindEmergency {
			d.upgrade(t)
		} else if kinds[kind] > t.view.Kind {
			d.logAs(journal.KindCall, view.SeverityWarning, t, "", "The group has a call already, so it keeps its kind")
		}
		return t
	}
	if t := d.selected; t != nil && d.selection.empty() && target.Group == "" && slices.Equal(t.placed.Units, target.Units) && t.placed.Criteria == target.Criteria {
		return t
	}
	return nil
}

// giveBack restores the selection of a call that was refused. An emergency is the desk's state by now, and ends with it.
func (d *desk) giveBack(s selection) {
	if s.Kind == client.Emergency {
		s.Kind = client.Normal
	}
	s.inClear, s.asItIs = false, false // which held for that call alone
	d.setSelection(s)
}
