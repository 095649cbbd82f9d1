package app

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"muster/client"
	"muster/internal/mcptt/geo"
	"muster/internal/narrate"
	"muster/ui"
)

var presences = map[client.Presence]ui.Presence{
	client.Available: ui.PresenceAvailable,
	client.InCall:    ui.PresenceInCall,
	client.Offline:   ui.PresenceOffline,
}

// directory is what the server has said of its users and itself, ready for the window.
type directory struct {
	system  client.System
	units   []ui.Unit
	index   map[ui.UnitID]int // into units
	aliases []ui.Alias
	labels  []string
	areas   []ui.Area
	regions []*geo.Region // one for each area
}

// readDirectory rebuilds the roster, and drops the ticks of units that are no longer in it.
func (d *desk) readDirectory() {
	dir, users := &d.directory, d.radio.Directory()
	d.status.Desk, d.status.Alias = d.radio.Name(d.radio.ID()), ui.UnitID(d.radio.Alias())
	dir.readSystem(d.radio.System())
	dir.units, dir.index = make([]ui.Unit, 0, len(users)), make(map[ui.UnitID]int, len(users))
	holders := map[client.ID][]string{}
	for _, user := range users {
		for _, alias := range user.Aliases {
			holders[alias] = append(holders[alias], d.narrator.Who(user.ID, ""))
		}
		if user.ID == d.radio.ID() {
			continue
		}
		unit := ui.Unit{
			ID: ui.UnitID(user.ID), Name: user.Name, Tags: user.Tags, Presence: presences[user.Presence],
			Alias: narrate.List(namesOf(d, user.Aliases), 3), Position: (*ui.Point)(user.Position), Reported: user.Reported,
		}
		if !d.connected() {
			unit.Presence = ui.PresenceStale
		}
		dir.index[unit.ID] = len(dir.units)
		dir.units = append(dir.units, unit)
	}

	dir.aliases = nil
	held := d.radio.Aliases()
	for _, alias := range dir.system.Aliases {
		dir.aliases = append(dir.aliases, ui.Alias{
			ID: ui.UnitID(alias.ID), Name: cmp.Or(alias.Name, alias.ID.User()), Holders: narrate.List(holders[alias.ID], 3),
			Held: slices.Contains(held, alias.ID), Full: alias.MaxHolders > 0 && len(holders[alias.ID]) >= alias.MaxHolders,
			MayActivate: alias.MayActivate, MayTakeOver: alias.MayTakeOver, MayCall: alias.MayCall,
		})
	}
	d.emergencies.marked, d.preview.fresh = nil, false
	d.describeSaved()
	if gone := dir.unknown(d.selection.Units); len(gone) > 0 {
		d.tick(gone, false)
	}
}

func (dir *directory) readSystem(system client.System) {
	old := dir.system.Areas
	dir.system, dir.labels = system, slices.Sorted(maps.Keys(system.Labels))
	if len(old) == len(system.Areas) && (len(old) == 0 || &old[0] == &system.Areas[0]) {
		return
	}
	dir.areas, dir.regions = nil, nil
	for _, area := range system.Areas {
		shown := ui.Area{Name: area.Name, Polygons: make([][][]ui.Point, len(area.Polygons))}
		for i, polygon := range area.Polygons {
			for _, ring := range polygon {
				points := make([]ui.Point, len(ring))
				for j, p := range ring {
					points[j] = ui.Point(p)
				}
				shown.Polygons[i] = append(shown.Polygons[i], points)
			}
		}
		dir.areas, dir.regions = append(dir.areas, shown), append(dir.regions, area.Region())
	}
}

// unknown returns those that are neither a unit nor an alias.
func (dir *directory) unknown(ids []ui.UnitID) []ui.UnitID {
	return slices.DeleteFunc(slices.Clone(ids), func(id ui.UnitID) bool {
		_, isUnit := dir.index[id]
		return isUnit || slices.ContainsFunc(dir.aliases, func(a ui.Alias) bool { return a.ID == id })
	})
}

// areaAt names the area that a point is in, if any.
func (dir *directory) areaAt(p geo.Point) string {
	if i := slices.IndexFunc(dir.regions, func(r *geo.Region) bool { return r.Covers(p, 0) }); i >= 0 {
		return dir.areas[i].Name
	}
	return ""
}

func (d *desk) denied() ui.Denied {
	system := d.directory.system
	not := func(right client.Right) bool { return !system.Allows(right) }
	return ui.Denied{
		Call: not(client.RightCall), Broadcast: not(client.RightBroadcastCall), ImminentPeril: not(client.RightImminentPerilCall),
		Emergency: not(client.RightEmergencyCall), Modify: not(client.RightModify), Priority: system.Known && system.MaxPriority == 0,
		RaiseAlert: not(client.RightRaiseAlert), CallAlert: not(client.RightCallAlertGroup), ClearAlert: not(client.RightCancelAnyAlert),
	}
}

// onAlias makes the intent for a request about an alias. Success shows through the client's events.
func (d *desk) onAlias(cannot string, request func(*client.Client, context.Context, client.ID) error) func(ui.UnitID) {
	return queued1(d, func(id ui.UnitID) {
		d.ask(func(ctx context.Context) error { return request(d.radio.Client, ctx, client.ID(id)) }, func(err error) {
			d.failed(cannot+d.radio.Name(client.ID(id)), err)
			d.readDirectory()
		})
	})
}

func (d *desk) useAlias(id ui.UnitID) {
	d.failed("Cannot call as "+d.radio.Name(client.ID(id)), d.radio.UseAlias(client.ID(id)))
	d.status.Alias = ui.UnitID(d.radio.Alias())
}
