package app

import (
	"context"
	"slices"

	"muster/audio"
	"muster/client"
	"muster/ui"
)

func (d *desk) alertRaised(alert client.Alert) {
	if alert.User == d.radio.ID() {
		d.readOwnEmergency()
		return
	}
	e := d.emergencies.find(func(e *emergency) bool { return e.alert == alert.Group || e.alert == "" && e.user == alert.User })
	if e == nil {
		e = d.emergencies.add(alert.User)
	}
	e.alert, e.alias, e.position, e.since = alert.Group, alert.Alias, alert.Position, alert.Raised
	e.acknowledged = false
	d.soundAlarm()
}

func (d *desk) alertCleared(group client.ID) {
	d.readOwnEmergency()
	if e := d.emergencies.ofAlert(group); e != nil {
		d.emergencies.remove(e)
	}
}

// readAlerts makes up for events that were dropped.
func (d *desk) readAlerts() {
	open := d.radio.Alerts()
	for _, e := range slices.Clone(d.emergencies.rows) {
		if e.alert != "" && !slices.ContainsFunc(open, func(a client.Alert) bool { return a.Group == e.alert }) {
			d.emergencies.remove(e)
		}
	}
	for _, alert := range open {
		if d.emergencies.ofAlert(alert.Group) == nil {
			d.alertRaised(alert)
		}
	}
	d.readOwnEmergency()
}

// emergencyCall takes another user's emergency call or upgrade. The user is empty where the server does not say.
func (d *desk) emergencyCall(t *tile, user client.ID) {
	t.announced = true
	state := t.call.State()
	e := d.emergencies.find(func(e *emergency) bool { return e.user == user && user != "" })
	switch {
	case e != nil && e.alert != "":
		e.call = t
	case d.emergencies.ofAlert(state.Group) != nil && user == state.Caller, user == state.Caller && d.isOwnAlert(state.Group):
		d.sound.Play(audio.ToneIncoming) // somebody is answering an alert that is already shown
		return
	default:
		if e == nil {
			e = d.emergencies.add(user)
		}
		e.call, e.since, e.acknowledged = t, d.now, false
		if user == state.Caller {
			e.alias, e.position = state.CallerAlias, state.CallerPosition
		} else if i := slices.IndexFunc(state.Participants, func(p client.Participant) bool { return p.ID == user }); i >= 0 {
			e.alias = state.Participants[i].Alias
		}
	}
	d.soundAlarm()
}

func (d *desk) soundAlarm() {
	d.emergencies.lastAlarm = d.now
	d.sound.Play(audio.ToneEmergency)
}

// alarm repeats the alarm until every row is acknowledged, and reminds of alerts that nobody attends to.
func (d *desk) alarm() {
	sound, remind := d.emergencies.step(d.now, func(e *emergency) bool { return d.callWith(e) != nil })
	if sound {
		d.soundAlarm()
	}
	for _, e := range remind {
		d.record(ui.SeverityEmergency, "Reminder: the alert raised by "+d.whose(e)+" is still open, and you are in no call on it")
	}
}

// callWith returns the running call in which the desk talks with the user in need, or nil.
func (d *desk) callWith(e *emergency) *tile {
	for _, t := range d.tiles {
		onAlert := e.alert != "" && (t.group == e.alert || t.placed.alert == e.alert)
		if t.open() && (onAlert || e.call != nil && (t == e.call || t.group != "" && t.group == e.call.group)) {
			return t
		}
	}
	return nil
}

func (d *desk) whose(e *emergency) string {
	if e.user == "" {
		return "someone in " + e.call.view.Title
	}
	return d.narrator.Who(e.user, e.alias)
}

func (d *desk) acknowledge(e *emergency) {
	if !e.acknowledged {
		d.record(ui.SeverityWarning, "You acknowledged the emergency of "+d.whose(e))
	}
	e.acknowledged = true
	e.attend(d.now)
}

func (d *desk) locate(e *emergency) {
	e.attend(d.now)
	d.emergencies.locating, d.emergencies.located = e, (*ui.Point)(d.positionOf(e))
	if e.user == "" {
		d.tell(aboutCall, ui.SeverityWarning, "The server has not said who declared this emergency")
		return
	}
	if !d.radio.System().Allows(client.RightSeeLocations) { // the position that came with the emergency must do
		return
	}
	d.record(ui.SeverityInfo, "You asked for the position of "+d.whose(e))
	user := e.user
	d.ask(func(ctx context.Context) error { return d.radio.Locate(ctx, user) }, func(err error) {
		d.failed("No fresh position of "+d.whose(e), err)
	})
}

func (d *desk) positionReported(ev client.PositionReported) {
	e := d.emergencies.locating
	switch {
	case e == nil || e.user != ev.User:
	case ev.Position == nil:
		d.tell(aboutCall, ui.SeverityWarning, d.radio.Name(ev.User)+" does not know its position now")
	default:
		e.position, d.emergencies.located = ev.Position, (*ui.Point)(ev.Position)
	}
}

// positionOf prefers the roster's position, which follows the user, unless it is older than the emergency's own.
func (d *desk) positionOf(e *emergency) *client.Point {
	if i, known := d.directory.index[ui.UnitID(e.user)]; known {
		if unit := d.directory.units[i]; unit.Position != nil && (e.position == nil || unit.Reported.After(e.since)) {
			return (*client.Point)(unit.Position)
		}
	}
	return e.position
}

// callEmergency also acknowledges: the alarm would sound into the microphone.
func (d *desk) callEmergency(e *emergency) {
	d.acknowledge(e)
	switch t := d.callWith(e); {
	case t != nil:
		d.choose(t)
	case e.alert != "":
		d.placeQuietly(selection{alert: e.alert, Kind: client.Emergency})
	case e.user == "":
		d.rejoin(e.call)
	default:
		if t := d.placeQuietly(selection{Units: []ui.UnitID{ui.UnitID(e.user)}, Kind: client.Emergency}); t != nil {
			e.call = t
		}
	}
}

func (d *desk) clearEmergency(e *emergency, falseAlarm bool) {
	outcome, words := client.AlertReal, "real"
	if falseAlarm {
		outcome, words = client.AlertFalse, "a false alarm"
	}
	if e.alert == "" {
		d.record(ui.SeverityWarning, "The emergency call of "+d.whose(e)+" was cleared as "+words+" by you, on this desk only")
		d.emergencies.remove(e)
		return
	}
	group := e.alert
	d.ask(func(ctx context.Context) error { return d.radio.CancelAlert(ctx, group, outcome) }, func(err error) {
		d.failed("The alert raised by "+d.whose(e)+" is still open", err)
	})
}

func (d *desk) emergencyViews() (views []ui.Emergency) {
	for _, e := range d.emergencies.rows {
		at := d.positionOf(e)
		v := ui.Emergency{
			ID: e.id, Unit: ui.UnitID(e.user), Alert: e.alert != "", Who: capitalised(d.whose(e)), Where: "position unknown",
			Position: (*ui.Point)(at), Since: e.since, Acknowledged: e.acknowledged, Unattended: e.unattended, InCall: d.callWith(e) != nil,
		}
		if at != nil {
			if v.Where = d.directory.areaAt(*at); v.Where == "" {
				v.Where = at.String()
			}
		}
		if v.InCall {
			v.Progress = "call running"
		} else if e.alert == "" {
			v.Progress = "you are no longer in the call"
		}
		views = append(views, v)
	}
	return views
}

// markEmergencies shows in the roster who is in emergency.
func (d *desk) markEmergencies() {
	var users []client.ID
	for _, e := range d.emergencies.rows {
		users = append(users, e.user)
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
