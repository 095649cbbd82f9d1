package app

import (
	"context"
	"slices"

	"muster/client"
	"muster/internal/journal"
	"muster/internal/view"
)

// watchGroups follows the emergencies of prearranged groups in the directory. A desk that has left a group, or whose
// group could not be called, learns of them in no other way.
func (d *desk) watchGroups() {
	if d.emergencies.groups == nil {
		d.emergencies.groups = map[client.ID]client.Group{}
	}
	for _, g := range d.directory.system.Groups {
		was, known := d.emergencies.groups[g.ID]
		switch {
		case g.Kind == client.Emergency:
			d.emergencies.groups[g.ID] = g
			callUnheard := g.Running && !was.Running && d.group(view.GroupID(g.ID)).Affiliation == view.AffiliationNone
			if g.DeclaredBy != "" && g.DeclaredBy != d.radio.ID() && (g.DeclaredBy != was.DeclaredBy || callUnheard) {
				d.groupEmergency(g)
			}
		case known && d.directory.system.Live:
			delete(d.emergencies.groups, g.ID)
			d.groupCalmed(g.ID, false)
		}
	}
}

// confirmGroups ends the doubt about the emergencies that a server which is back still lists.
func (d *desk) confirmGroups() {
	for _, e := range d.emergencies.rows {
		if _, listed := d.emergencies.groups[e.group]; listed && d.connected() {
			e.doubted = false
		}
	}
}

func (d *desk) groupEmergency(g client.Group) {
	e := d.emergencies.find(func(e *emergency) bool { return e.user == g.DeclaredBy })
	switch {
	case e == nil && d.emergencies.ofAlert(g.ID) != nil && d.directory.isDesk(g.DeclaredBy): // it answers an alert that is shown
		return
	case e == nil:
		e = d.emergencies.add(g.DeclaredBy)
	case e.group == g.ID && (!e.acknowledged || d.callWith(e) != nil): // the call or the alert came first
		return
	}
	if e.acknowledged = false; e.alert == "" {
		e.group, e.call, e.since, e.doubted = g.ID, d.callOn(view.GroupID(g.ID)), d.now, false
	}
	d.soundAlarm()
	text := "EMERGENCY on " + d.radio.Name(g.ID) + " declared by " + d.whose(e)
	if d.group(view.GroupID(g.ID)).Affiliation == view.AffiliationNone {
		text += ". You are not in that group, and do not hear it"
	}
	d.logAs(journal.KindAlert, view.SeverityEmergency, nil, e.user, text)
}

// groupCalmed takes down the rows of a group's emergency calls. Alerts are cleared one by one.
func (d *desk) groupCalmed(group client.ID, certain bool) {
	for _, e := range slices.Clone(d.emergencies.rows) {
		if e.group == group && e.alert == "" && (certain || !e.doubted) {
			d.logAs(journal.KindAlert, view.SeverityWarning, nil, e.user, "The emergency of "+d.whose(e)+" on "+d.radio.Name(group)+" was cancelled")
			d.emergencies.remove(e)
		}
	}
}

// clearsGroup reports whether clearing a row cancels its group's emergency. It must not end someone else's.
func (d *desk) clearsGroup(e *emergency) bool {
	if e.alert != "" || e.group == "" || d.denied().ClearAlert || d.emergencies.find(func(o *emergency) bool { return o != e && o.group == e.group }) != nil {
		return false
	}
	return !d.directory.system.Live || d.group(view.GroupID(e.group)).Kind == view.KindEmergency
}

func (d *desk) clearGroupEmergency(e *emergency, outcome string) {
	group, name := e.group, d.radio.Name(e.group)
	d.didAbout(e, view.SeverityWarning, "You asked to cancel the emergency of "+d.whose(e)+" on "+name+" as "+outcome)
	d.ask(func(ctx context.Context) error { return d.radio.CancelGroupState(ctx, group, client.Emergency) }, func(err error) {
		if !d.failedIn(d.callOf(e), e.user, name+" is still in emergency", err) {
			d.groupCalmed(group, true)
		}
	})
}

func (d *desk) mustJoin(e *emergency) bool {
	g := d.group(view.GroupID(e.group))
	return e.alert == "" && g.Kind == view.KindEmergency && g.Affiliation == view.AffiliationNone
}

// joinEmergency makes the group the target. The server brings a desk that joins into a running call.
func (d *desk) joinEmergency(e *emergency) {
	id := view.GroupID(e.group)
	running := d.group(id).InCall
	e.call, e.joining = nil, running
	d.setSelection(selection{Group: id})
	d.affiliateThen(id, true, func() {
		if !running && d.selection.Group == id && d.callOn(id) == nil {
			e.call = d.placeQuietly(selection{Group: id})
		}
	})
}
