package app

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"muster/audio"
	"muster/client"
	"muster/ui"
)

func (d *desk) handle(ev client.Event) {
	var about *tile
	switch ev := ev.(type) {
	case client.Registered:
		d.serverFound()
	case client.Disconnected:
		d.serverLost(ev.Err)
	case client.DirectoryChanged, client.AliasesChanged:
		d.readDirectory()
	case client.EmergencyChanged:
		d.readOwnEmergency()
	case client.AlertRaised:
		d.alertRaised(ev.Alert)
	case client.AlertCleared:
		d.alertCleared(ev.Group)
	case client.AlertRefused:
		if !ev.Retrying {
			d.tell(aboutCall, ui.SeverityError, "Nobody got your alert: "+ev.Err.Sentence())
		}
	case client.StateNotSaved:
		d.tell(aboutCall, ui.SeverityError, "Your emergency state will be wrong after a restart: "+ev.Err.Error())
	case client.PositionReported:
		d.positionReported(ev)
	case client.CallUpgraded:
		about = d.tileOf(ev.Call)
		if ev.Kind == client.Emergency && ev.By != d.radio.ID() && (ev.By != "" || !about.upgradedHere) {
			d.emergencyCall(about, ev.By)
		}
	case client.CriteriaChanged:
		about = d.tileOf(ev.Call)
	case client.AcknowledgementChanged:
		about = d.tileOf(ev.Call)
	case client.FloorExpiring:
		about = d.tileOf(ev.Call)
		about.expires = ev.Until
	case client.EventsLost:
		d.catchUp()
	case client.CallIncoming:
		about = d.tileOf(ev.Call)
		d.incoming(about, ev)
	case client.CallAuthorised:
		about = d.tileOf(ev.Call)
	case client.CallEstablished:
		about = d.tileOf(ev.Call)
		if ev.Call.State().Incoming && !d.hasTarget() {
			d.offer(about)
		}
	case client.RosterChanged:
		about = d.tileOf(ev.Call)
	case client.FloorChanged:
		about = d.tileOf(ev.Call)
		d.noteTalker(about, ev.Floor)
	case client.FloorRefused:
		about = d.tileOf(ev.Call)
		if d.connected() {
			d.tell(aboutPress, ui.SeverityWarning, ev.Sentence)
		}
	case client.CallEnded:
		about = d.tileOf(ev.Call)
		d.end(about, ev.Ending)
	}
	for _, line := range d.narrator.Lines(ev) {
		if about != nil {
			line.Text = "[" + about.view.Title + "] " + line.Text
		}
		d.record(severities[line.Weight], line.Text)
	}
}

func (d *desk) incoming(t *tile, ev client.CallIncoming) {
	d.dismissEarlier(ev.Group)
	switch t.rings = ev.Ringing; {
	case ev.Ringing:
		d.lastRing = d.now
		d.refresh(t)
	case ev.Kind == client.Emergency:
		d.emergencyCall(t, ev.Caller)
	case !d.status.DoNotDisturb:
		d.sound.Play(audio.ToneIncoming)
	}
}

// noteTalker goes by the event, because the call's state may already be past a short transmission.
func (d *desk) noteTalker(t *tile, floor client.Floor) {
	switch {
	case floor.State == client.FloorTalking:
		t.lastTalker = "You"
	case floor.Talker != "":
		t.lastTalker = d.narrator.Who(floor.Talker, floor.TalkerAlias)
	}
}

func (d *desk) serverFound() {
	d.status.Server = ui.ServerConnected
	d.withdraw(aboutServer)
	d.readDirectory()
}

func (d *desk) serverLost(cause error) {
	d.radio.Release()
	if d.held != nil {
		d.held.tile = nil
	}
	was := d.status.Server
	d.status.Server = ui.ServerLost
	d.readDirectory()
	if was != ui.ServerLost {
		d.sound.Play(audio.ToneFault)
	}
	switch refused, isRefusal := errors.AsType[*client.RefusedError](cause); {
	case isRefusal:
		d.tell(aboutServer, ui.SeverityError, refused.Sentence())
	case was == ui.ServerConnected:
		d.tell(aboutServer, ui.SeverityError, "The connection with the server was lost. Reconnecting.")
	case was == ui.ServerConnecting:
		d.tell(aboutServer, ui.SeverityError, "The server at "+cmp.Or(d.status.ServerName, "this computer")+" cannot be reached. Still trying.")
	}
}

// catchUp reads everything afresh, after events were dropped.
func (d *desk) catchUp() {
	now, cancel := context.WithTimeout(context.Background(), 0)
	defer cancel()
	if err := d.radio.WaitRegistered(now); err != nil {
		d.serverLost(err)
	} else {
		d.serverFound()
	}
	for _, call := range d.radio.Calls() {
		t := d.tileOf(call)
		t.rings = true
		d.refresh(t)
		if state := call.State(); state.Incoming && state.Kind == client.Emergency && !t.announced {
			d.emergencyCall(t, state.Caller)
		}
	}
	d.readAlerts()
	for _, t := range slices.Clone(d.tiles) {
		if state := t.call.State(); state.Phase == client.PhaseEnded && !t.ended() {
			d.end(t, state.Ending)
		}
	}
}
