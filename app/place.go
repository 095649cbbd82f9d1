package app

import (
	"slices"

	"muster/client"
	"muster/ui"
)

// dial is the radio's Call or CallAndPress.
type dial func(client.CallRequest) (*client.Call, error)

// selectionFor is the selection, for the audience that the window named to the dispatcher.
func (d *desk) selectionFor(target ui.Target) selection {
	s := d.selection
	s.Units, s.Criteria = target.Units, target.Criteria
	s.Required = without(s.Required, without(s.Required, s.Units))
	return s
}

// call places a call without asking for the floor.
func (d *desk) call(target ui.Target) {
	if !target.IsZero() && d.justPlaced(target) == nil {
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
	call, err := dial(client.CallRequest{
		Invite: converted[client.ID](s.Units), Required: converted[client.ID](s.Required), Criteria: s.Criteria, Alert: s.alert,
		Kind: s.Kind, Priority: s.Priority,
	})
	d.readOwnEmergency()
	if call == nil {
		return nil, err
	}
	t := d.addTile(call)
	t.placed = s
	d.refresh(t)
	d.choose(t)
	return t, err
}

// justPlaced finds the call that a target has already become. The window runs a snapshot behind, so a double click
// or a bouncing pedal names it twice.
func (d *desk) justPlaced(target ui.Target) *tile {
	if t := d.selected; t != nil && d.selection.empty() && slices.Equal(t.placed.Units, target.Units) && t.placed.Criteria == target.Criteria {
		return t
	}
	return nil
}

// giveBack restores the selection of a call that was refused. An emergency is the desk's state by now, and ends with it.
func (d *desk) giveBack(s selection) {
	if s.Kind == client.Emergency {
		s.Kind = client.Normal
	}
	d.setSelection(s)
}
