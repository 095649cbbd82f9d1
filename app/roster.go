package app

import (
	"slices"

	"muster/client"
	"muster/ui"
)

var presences = map[client.Presence]ui.Presence{
	client.Available: ui.PresenceAvailable,
	client.InCall:    ui.PresenceInCall,
	client.Offline:   ui.PresenceOffline,
}

// readDirectory rebuilds the roster, and drops the ticks of units that are no longer in it.
func (d *desk) readDirectory() {
	users := d.radio.Directory()
	d.status.Desk = d.radio.Name(d.radio.ID())
	d.units = make([]ui.Unit, 0, len(users))
	gone := setOf(d.ticked)
	for _, user := range users {
		if user.ID == d.radio.ID() {
			continue
		}
		unit := ui.Unit{ID: ui.UnitID(user.ID), Name: user.Name, Tags: user.Tags, Presence: presences[user.Presence]}
		if !d.connected() {
			unit.Presence = ui.PresenceStale
		}
		d.units = append(d.units, unit)
		delete(gone, unit.ID)
	}
	if len(gone) > 0 {
		d.untick(gone)
	}
}

// tick keeps the ticks in the order in which they were made.
func (d *desk) tick(units []ui.UnitID, ticked bool) {
	if !ticked {
		d.untick(setOf(units))
		return
	}
	already := setOf(d.ticked)
	d.ticked = slices.Clone(d.ticked)
	for _, id := range units {
		if !already[id] {
			already[id] = true
			d.ticked = append(d.ticked, id)
		}
	}
}

func (d *desk) untick(units map[ui.UnitID]bool) {
	d.ticked = slices.DeleteFunc(slices.Clone(d.ticked), func(id ui.UnitID) bool { return units[id] })
}

func setOf(units []ui.UnitID) map[ui.UnitID]bool {
	set := make(map[ui.UnitID]bool, len(units))
	for _, id := range units {
		set[id] = true
	}
	return set
}
