package app

import (
	"context"
	"slices"

	"muster/client"
	"muster/internal/view"
)

// groups is what the desk remembers of prearranged groups.
type groups struct {
	views []view.Group
	// changing holds the affiliations that the server has yet to confirm.
	changing map[client.ID]view.Affiliation
	loudness map[client.ID]loudness
}

func (g *groups) remember(id client.ID, l loudness) {
	if g.loudness == nil {
		g.loudness = map[client.ID]loudness{}
	}
	g.loudness[id] = l
}

func (d *desk) readGroups() {
	affiliated := d.radio.Affiliations()
	d.groups.views = nil
	for _, g := range d.directory.system.Groups {
		v := view.Group{ID: view.GroupID(g.ID), Name: g.Name, Kind: kinds[g.Kind], InCall: g.Running && d.connected()}
		if slices.Contains(affiliated, g.ID) {
			v.Affiliation = view.AffiliationJoined
		}
		if pending, changing := d.groups.changing[g.ID]; changing {
			v.Affiliation = pending
		}
		d.groups.views = append(d.groups.views, v)
	}
	d.watchGroups()
	if d.group(d.selection.Group).ID == "" {
		d.selection.Group = ""
	}
}

// group returns the zero Group for one that the desk is no member of.
func (d *desk) group(id view.GroupID) view.Group {
	if i := slices.IndexFunc(d.groups.views, func(g view.Group) bool { return g.ID == id }); i >= 0 {
		return d.groups.views[i]
	}
	return view.Group{}
}

// callOn returns the desk's open call on a prearranged group, or nil.
func (d *desk) callOn(group view.GroupID) *tile {
	if i := slices.IndexFunc(d.tiles, func(t *tile) bool { return t.open() && t.view.Scope == view.ScopeGroup && t.group == client.ID(group) }); i >= 0 {
		return d.tiles[i]
	}
	return nil
}

// pickGroup keeps the kind and priority that have been set. Without either, a call that the desk is in is selected.
func (d *desk) pickGroup(id view.GroupID) {
	if t := d.callOn(id); t != nil && kinds[d.selection.Kind] == view.KindNormal {
		d.choose(t)
		return
	}
	d.setSelection(selection{Group: id, Kind: d.selection.Kind, Priority: d.selection.Priority})
}

func (d *desk) affiliate(id view.GroupID, join bool) { d.affiliateThen(id, join, func() {}) }

func (d *desk) affiliateThen(id view.GroupID, join bool, done func()) {
	group, name := client.ID(id), d.radio.Name(client.ID(id))
	verb, pending, request := "leave", view.AffiliationLeaving, d.radio.Deaffiliate
	if join {
		verb, pending, request = "join", view.AffiliationJoining, d.radio.Affiliate
	}
	if _, busy := d.groups.changing[group]; busy {
		return
	}
	if d.groups.changing == nil {
		d.groups.changing = map[client.ID]view.Affiliation{}
	}
	d.groups.changing[group] = pending
	d.readGroups()
	d.did(nil, "", "You asked to "+verb+" the group "+name)
	d.ask(func(ctx context.Context) error { return request(ctx, group) }, func(err error) {
		delete(d.groups.changing, group)
		d.readGroups()
		if !d.failed("Cannot "+verb+" "+name, err) {
			done()
		}
	})
}

func (d *desk) raiseGroupAlert(id view.GroupID) {
	d.did(nil, d.radio.ID(), "You raised an emergency alert on "+d.radio.Name(client.ID(id)))
	d.radio.RaiseGroupAlert(client.ID(id))
}

func (d *desk) calmGroup(id view.GroupID) {
	kind, name := kindOf(d.group(id).Kind), d.radio.Name(client.ID(id))
	d.did(d.callOn(id), "", "You asked to bring the group "+name+" back to normal")
	d.ask(func(ctx context.Context) error { return d.radio.CancelGroupState(ctx, client.ID(id), kind) }, func(err error) {
		if !d.failed(name+" stays as it is", err) {
			d.record(view.SeverityWarning, "The group "+name+" is back to normal")
			if kind == client.Emergency {
				d.groupCalmed(client.ID(id), true)
			}
		}
	})
}

func (d *desk) downgrade(t *tile) {
	d.ask(t.call.Downgrade, func(err error) { d.changed(t, "The call stays as it is", err) })
}
