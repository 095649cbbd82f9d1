package app

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"muster/client"
	"muster/internal/mcptt/geo"
	"muster/internal/narrate"
	"muster/internal/view"
)

var presences = map[client.Presence]view.Presence{
	client.Available: view.PresenceAvailable,
	client.InCall:    view.PresenceInCall,
	client.Offline:   view.PresenceOffline,
}

// directory is what the server has said of its users and itself, ready for the window.
type directory struct {
	system  client.System
	domain  string
	units   []view.Unit
	index   map[view.UnitID]int // into units
	aliases []view.Alias
	desks   []view.Desk
	labels  []string
	areas   []view.Area
	regions []*geo.Region // one for each area
	// behind says that there have been changes since it was read.
	behind bool
	read   time.Time
}

// A large roster changes all the time, and reading and drawing it at each change would leave no time for the
// dispatcher's hands. So it is read once in restPerUnit times its size: every half second with 5,000 units.
const (
	largeRoster = 500
	restPerUnit = 100 * time.Microsecond
	longestRest = time.Second
)

func (dir *directory) due(now time.Time) bool {
	return len(dir.units) < largeRoster || now.Sub(dir.read) >= min(restPerUnit*time.Duration(len(dir.units)), longestRest)
}

// putsOff reports whether an event is a change that can wait until the roster is due.
func (dir *directory) putsOff(ev client.Event, now time.Time) bool {
	change, ok := ev.(client.DirectoryChanged)
	if ok && !change.Full && !dir.due(now) {
		dir.behind = true
		return true
	}
	dir.behind = dir.behind && !ok // or it is about to be read
	return false
}

// readDirectory rebuilds the roster, and drops the ticks of units that are no longer in it.
func (d *desk) readDirectory() {
	dir, users := &d.directory, d.radio.Directory()
	dir.behind, dir.read = false, d.now
	d.status.Desk, d.status.Alias = d.radio.Name(d.radio.ID()), view.UnitID(d.radio.Alias())
	dir.readSystem(d.radio.System())
	dir.units, dir.index = make([]view.Unit, 0, len(users)), make(map[view.UnitID]int, len(users))
	dir.desks, dir.domain = nil, d.radio.ID().Domain()
	holders := map[client.ID][]string{}
	for _, user := range users {
		if user.Agency != "" {
			d.notePartner(user.ID, user.Agency)
		}
		for _, alias := range user.Aliases {
			holders[alias] = append(holders[alias], d.narrator.Who(user.ID, ""))
		}
		if user.ID == d.radio.ID() {
			continue
		}
		unit := view.Unit{
			ID: view.UnitID(user.ID), Name: user.Name, Agency: user.Agency, Tags: user.Tags, Presence: presences[user.Presence],
			Alias: narrate.List(namesOf(d, user.Aliases), 3), Position: user.Position, Reported: user.Reported,
		}
		if !d.connected() && user.Presence != "" {
			unit.Presence = view.PresenceStale
		} else if dir.system.Live && user.Presence == "" && user.ID.Domain() == dir.domain {
			unit.Presence = view.PresenceUnlisted
		}
		if user.Desk {
			dir.desks = append(dir.desks, view.Desk{ID: unit.ID, Name: user.Name, Offline: user.Presence == client.Offline})
		}
		dir.index[unit.ID] = len(dir.units)
		dir.units = append(dir.units, unit)
	}

	dir.aliases = nil
	held := d.radio.Aliases()
	for _, alias := range dir.system.Aliases {
		dir.aliases = append(dir.aliases, view.Alias{
			ID: view.UnitID(alias.ID), Name: cmp.Or(alias.Name, alias.ID.User()), Holders: narrate.List(holders[alias.ID], 3),
			Held: slices.Contains(held, alias.ID), Full: alias.MaxHolders > 0 && len(holders[alias.ID]) >= alias.MaxHolders,
			MayActivate: alias.MayActivate, MayTakeOver: alias.MayTakeOver, MayCall: alias.MayCall,
			Displaces: displaced(holders[alias.ID]),
		})
	}
	d.readGroups()
	d.emergencies.marked, d.preview.fresh = nil, false
	d.describeSaved()
	if gone := dir.unknown(d.selection.Units); len(gone) > 0 {
		d.tick(gone, false)
	}
}

// displaced names who loses an alias that is taken over. The directory does not say who has held it longest.
func displaced(holders []string) string {
	if len(holders) > 1 {
		return "one of " + narrate.List(holders, 3)
	}
	return narrate.List(holders, 1)
}

func (dir *directory) readSystem(system client.System) {
	old := dir.system.Areas
	dir.system, dir.labels = system, slices.Sorted(maps.Keys(system.Labels))
	if len(old) == len(system.Areas) && (len(old) == 0 || &old[0] == &system.Areas[0]) {
		return
	}
	dir.areas, dir.regions = nil, nil
	for _, area := range system.Areas {
		shown := view.Area{Name: area.Name, Polygons: area.Polygons}
		dir.areas, dir.regions = append(dir.areas, shown), append(dir.regions, geo.AreaRegion(area))
	}
}

// unknown returns those that are neither a unit nor an alias. Of another system's users that cannot be told.
func (dir *directory) unknown(ids []view.UnitID) []view.UnitID {
	return slices.DeleteFunc(slices.Clone(ids), func(id view.UnitID) bool {
		_, isUnit := dir.index[id]
		return isUnit || client.ID(id).Domain() != dir.domain || slices.ContainsFunc(dir.aliases, func(a view.Alias) bool { return a.ID == id })
	})
}

func (dir *directory) isDesk(id client.ID) bool {
	return slices.ContainsFunc(dir.desks, func(desk view.Desk) bool { return desk.ID == view.UnitID(id) })
}

// areaAt names the area that a point is in, if any.
func (dir *directory) areaAt(p geo.Point) string {
	if i := slices.IndexFunc(dir.regions, func(r *geo.Region) bool { return r.Covers(p, 0) }); i >= 0 {
		return dir.areas[i].Name
	}
	return ""
}

func (d *desk) denied() view.Denied {
	system := d.directory.system
	not := func(right client.Right) bool { return !system.Allows(right) }
	return view.Denied{
		Private: not(client.RightPrivateCall), PrivateEmergency: not(client.RightEmergencyCall), GroupAlert: not(client.RightRaiseAlert),
		Call: not(client.RightCall) || system.AdhocOff, Broadcast: not(client.RightBroadcastCall), ImminentPeril: not(client.RightImminentPerilCall),
		Emergency: not(client.RightEmergencyCall), Modify: not(client.RightModify), Priority: system.Known && system.MaxPriority == 0,
		RaiseAlert: not(client.RightRaiseAlert), CallAlert: not(client.RightCallAlertGroup), ClearAlert: not(client.RightCancelAnyAlert),
	}
}

// onAlias makes the intent for a request about an alias. Success shows through the client's events.
func (d *desk) onAlias(verb string, request func(*client.Client, context.Context, client.ID) error) func(view.UnitID) {
	return queued1(d, func(id view.UnitID) {
		d.did(nil, client.ID(id), "You asked to "+verb+" the alias "+d.radio.Name(client.ID(id)))
		d.ask(func(ctx context.Context) error { return request(d.radio.Client, ctx, client.ID(id)) }, func(err error) {
			d.failed("Cannot "+verb+" "+d.radio.Name(client.ID(id)), err)
			d.readDirectory()
		})
	})
}

func (d *desk) useAlias(id view.UnitID) {
	name := d.radio.Name(cmp.Or(client.ID(id), d.radio.ID()))
	if !d.failed("Cannot call as "+name, d.radio.UseAlias(client.ID(id))) {
		d.did(nil, client.ID(id), "You chose to call as "+name)
	}
	d.status.Alias = view.UnitID(d.radio.Alias())
}
