package app

import (
	"context"

	"muster/client"
	"muster/internal/view"
)

func (d *desk) acknowledge(e *emergency) {
	if !e.acknowledged {
		d.didAbout(e, view.SeverityWarning, "You acknowledged the emergency of "+d.whose(e))
	}
	e.acknowledged = true
	e.attend(d.now)
	if run := d.lesson.run; run != nil {
		run.Acknowledged(e.user)
	}
}

func (d *desk) locate(e *emergency) {
	e.attend(d.now)
	d.emergencies.locating, d.emergencies.located = e, d.positionOf(e)
	if e.user == "" {
		d.tell(aboutCall, view.SeverityWarning, "The server has not said who declared this emergency")
		return
	}
	if why := d.cannotLocate(e.user); why != "" {
		d.tell(aboutCall, view.SeverityInfo, why+". The map shows the last one known.")
		return
	}
	if !d.radio.System().Allows(client.RightSeeLocations) { // the position that came with the emergency must do
		return
	}
	d.didAbout(e, view.SeverityInfo, "You asked for the position of "+d.whose(e))
	user := e.user
	d.ask(func(ctx context.Context) error { return d.radio.Locate(ctx, user) }, func(err error) {
		d.failedIn(d.callOf(e), user, "No fresh position of "+d.whose(e), err)
	})
}

func (d *desk) positionReported(ev client.PositionReported) {
	e := d.emergencies.locating
	switch {
	case e == nil || e.user != ev.User:
	case ev.Position == nil:
		d.tell(aboutCall, view.SeverityWarning, d.radio.Name(ev.User)+" does not know its position now")
	default:
		e.position, d.emergencies.located = ev.Position, ev.Position
	}
}

// callEmergency also acknowledges: the alarm would sound into the microphone.
func (d *desk) callEmergency(e *emergency) {
	d.acknowledge(e)
	e.called = d.now
	switch t := d.callWith(e); {
	case t != nil:
		d.choose(t)
	case d.mustJoin(e):
		d.joinEmergency(e)
	case e.alert != "":
		d.placeQuietly(selection{alert: e.alert, Kind: client.Emergency})
	case e.group != "" && d.group(view.GroupID(e.group)).Kind == view.KindEmergency && e.user != "":
		if t := d.placeQuietly(selection{Group: view.GroupID(e.group), asItIs: d.group(view.GroupID(e.group)).InCall}); t != nil { // the group's state makes it an emergency call
			e.call = t
		}
	case e.user == "":
		d.rejoin(e.call)
	default:
		if t := d.placeQuietly(selection{Units: []view.UnitID{view.UnitID(e.user)}, Kind: client.Emergency}); t != nil {
			e.call = t
		}
	}
}

func (d *desk) clearEmergency(e *emergency, falseAlarm bool) {
	outcome, words := client.AlertReal, "real"
	if falseAlarm {
		outcome, words = client.AlertFalse, "a false alarm"
	}
	if d.clearsGroup(e) {
		d.clearGroupEmergency(e, words)
		return
	}
	if e.alert == "" {
		d.didAbout(e, view.SeverityWarning, "The emergency call of "+d.whose(e)+" was cleared as "+words+" by you, on this desk only")
		d.emergencies.remove(e)
		return
	}
	d.did(d.callOf(e), e.user, "You asked to clear the alert of "+d.whose(e)+" as "+words)
	group := e.alert
	d.ask(func(ctx context.Context) error { return d.radio.CancelAlert(ctx, group, outcome) }, func(err error) {
		d.failedIn(d.callOf(e), e.user, "The alert raised by "+d.whose(e)+" is still open", err)
	})
}
