package app

import (
	"slices"

	"muster/audio"
	"muster/client"
	"muster/internal/journal"
	"muster/internal/view"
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
	e.group, e.acknowledged = alert.Prearranged, false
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
	first := !t.announced
	t.announced = true
	state := t.call.State()
	e := d.emergencies.find(func(e *emergency) bool { return e.user == user && user != "" })
	switch {
	case user == d.radio.ID(): // a group that this desk put in emergency has a new call
		d.sound.Play(audio.ToneIncoming)
		return
	case e != nil && d.returnsTo(e.call, t):
		e.call = t
		return
	case e != nil && e.alert != "":
		e.call = t
	case e != nil && e.call == nil && e.group == state.Group && (!e.acknowledged || e.joining): // the directory told of it first
		e.call, e.joining = t, false
		e.describe(state)
		return
	case e != nil && e.call == t && !state.Incoming && first: // the desk's own call to them
		return
	case state.Session == client.Prearranged && e != nil && e.group == state.Group && user != state.Caller && e.call != t && (e.call == nil || !e.call.open()):
		e.call = t // the same emergency, in the group's next call
		d.sound.Play(audio.ToneIncoming)
		return
	case d.emergencies.ofAlert(state.Group) != nil && user == state.Caller, user == state.Caller && d.isOwnAlert(state.Group):
		d.sound.Play(audio.ToneIncoming) // somebody is answering an alert that is already shown
		return
	default:
		if e == nil {
			e = d.emergencies.add(user)
		}
		e.call, e.since, e.acknowledged, e.doubted = t, d.now, false, false
		if e.group = ""; state.Session == client.Prearranged {
			e.group = state.Group
		}
		e.describe(state)
	}
	d.soundAlarm()
}

// describe takes what a call says of the user.
func (e *emergency) describe(state client.CallState) {
	if e.user == state.Caller {
		e.alias, e.position = state.CallerAlias, state.CallerPosition
	} else if i := slices.IndexFunc(state.Participants, func(p client.Participant) bool { return p.ID == e.user }); i >= 0 {
		e.alias = state.Participants[i].Alias
	}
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
		d.logAs(journal.KindAlert, view.SeverityEmergency, nil, e.user, "Reminder: the alert raised by "+d.whose(e)+" is still open, and you are in no call on it")
	}
}

// callWith returns the running call in which the desk talks with the user in need, or nil.
func (d *desk) callWith(e *emergency) *tile {
	for _, t := range d.tiles {
		if t.open() && e.concerns(t) && !t.locksOut(e.user) {
			return t
		}
	}
	return nil
}
