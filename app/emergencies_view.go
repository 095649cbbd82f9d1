package app

import (
	"slices"

	"muster/client"
	"muster/internal/view"
)

func (d *desk) emergencyViews() (views []view.Emergency) {
	for _, e := range d.emergencies.rows {
		at := d.positionOf(e)
		v := view.Emergency{
			ID: e.id, Unit: view.UnitID(e.user), Alert: e.alert != "", Who: capitalised(d.whose(e)), Where: "position unknown",
			Position: at, Since: e.since, Acknowledged: e.acknowledged, Unattended: e.unattended, InCall: d.callWith(e) != nil,
			MustJoin: d.mustJoin(e), ClearsGroup: d.clearsGroup(e), NoLocate: d.cannotLocate(e.user),
		}
		if e.group != "" {
			v.Group = d.radio.Name(e.group)
		}
		if at != nil {
			if v.Where = d.directory.areaAt(*at); v.Where == "" {
				v.Where = at.String()
			}
		}
		switch why := d.whyInClear(e); {
		case why != "":
			v.Progress, v.InClear, v.MustJoin = why, true, false
		case v.InCall:
			v.Progress = "call running"
		case v.MustJoin:
			v.Progress = "you are not in this group"
		case e.alert == "" && e.call == nil && e.group == "":
			v.Progress = "not cleared before this sign-in"
		case e.alert == "" && e.call == nil:
			v.Progress = "you are not in the call"
		case e.alert == "":
			v.Progress = "you are no longer in the call"
		}
		views = append(views, v)
	}
	return views
}

func (d *desk) whose(e *emergency) string {
	if e.user == "" {
		return "someone in " + e.call.view.Title
	}
	return d.narrator.Who(e.user, e.alias)
}

// positionOf prefers the roster's position, which follows the user, unless it is older than the emergency's own.
func (d *desk) positionOf(e *emergency) *client.Point {
	if i, known := d.directory.index[view.UnitID(e.user)]; known {
		if unit := d.directory.units[i]; unit.Position != nil && (e.position == nil || unit.Reported.After(e.since)) {
			return unit.Position
		}
	}
	return e.position
}

// markEmergencies shows in the roster who is in emergency, and has them heard whatever is muted.
func (d *desk) markEmergencies() {
	var users []client.ID
	for _, e := range d.emergencies.rows {
		users = append(users, e.user)
	}
	if !slices.Equal(users, d.emergencies.heard) {
		d.emergencies.heard = users
		d.radio.SetEmergencies(users)
	}
	if slices.Equal(users, d.emergencies.marked) {
		return
	}
	units := slices.Clone(d.directory.units)
	for i := range units {
		units[i].Emergency = slices.Contains(users, client.ID(units[i].ID))
	}
	d.emergencies.marked, d.directory.units = users, units
}
