package app

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"muster/audio"
	"muster/client"
	"muster/internal/narrate"
	"muster/internal/view"
)

func (d *desk) handle(ev client.Event) {
	if d.directory.putsOff(ev, d.now) {
		return
	}
	if d.directory.behind {
		d.readDirectory() // the event may be about what has changed
	}
	var about *tile
	switch ev := ev.(type) {
	case client.Registered:
		d.serverFound()
	case client.Disconnected:
		d.serverLost(ev.Err)
	case client.DirectoryChanged:
		if d.readDirectory(); ev.Full {
			d.confirmGroups()
		}
	case client.AliasesChanged:
		d.readDirectory()
	case client.AffiliationsChanged:
		d.readGroups()
	case client.ProfileUnavailable:
		d.tell(aboutCall, view.SeverityWarning, "Your user profile cannot be read, so contacts and rights may be missing: "+ev.Err.Error())
	case client.LoginExpiring:
		if d.withdraw(aboutLogin); !ev.At.IsZero() {
			d.tell(aboutLogin, view.SeverityError, narrate.Expiring(ev))
		}
	case client.KeyMissing:
		about = d.tileOf(ev.Call)
		d.tell(aboutLostSpeech, view.SeverityError, "["+about.view.Title+"] Someone spoke under a key that you do not have, and was not heard")
	case client.KeyRenewed:
		about = d.tileOf(ev.Call)
	case client.KeysChanged:
		if ev.Err != nil {
			d.keysNotFetched(ev.Err)
			return
		}
	case client.EmergencyChanged:
		d.readOwnEmergency()
	case client.AlertRaised:
		d.alertRaised(ev.Alert)
	case client.AlertCleared:
		d.alertCleared(ev.Group)
	case client.AlertRefused:
		if !ev.Retrying {
			d.tell(aboutCall, view.SeverityError, "Nobody got your alert: "+ev.Err.Sentence()+". Place an emergency call.")
		}
	case client.StateNotSaved:
		d.tell(aboutCall, view.SeverityError, "Your emergency state will be wrong after a restart: "+ev.Err.Error())
	case client.PositionReported:
		if d.positionReported(ev); d.surveyed(ev.User) {
			return
		}
	case client.CallUpgraded:
		about = d.tileOf(ev.Call)
		if ev.Kind == client.Emergency && ev.By != d.radio.ID() && (ev.By != "" || !about.upgradedHere) {
			d.emergencyCall(about, ev.By)
		}
	case client.CallDowngraded:
		about = d.tileOf(ev.Call)
		about.announced, about.upgradedHere = false, false
		if ev.Was == client.Emergency && about.view.Scope == view.ScopeGroup {
			defer d.groupCalmed(about.group, true) // after the line that says who cancelled it
		}
	case client.DetailsChanged:
		about = d.tileOf(ev.Call)
		d.detailsChanged(about, ev)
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
		if about.placed.held {
			d.holdOpen(about, true)
		}
		about.rejoins = nil
		resumed := d.resumed(about)
		if picked := d.selection.Group; picked != "" && d.callOn(picked) == about && kinds[d.selection.Kind] == view.KindNormal {
			d.choose(about)
		} else if ev.Call.State().Incoming && !d.hasTarget() && !resumed {
			d.offer(about)
		}
	case client.RosterChanged:
		about = d.tileOf(ev.Call)
	case client.RosterUnavailable:
		about = d.rosterUnavailable(ev)
	case client.FloorChanged:
		about = d.tileOf(ev.Call)
		d.noteTalker(about, ev.Floor)
	case client.FloorRefused:
		about = d.tileOf(ev.Call)
		if len(d.held.calls()) > 1 {
			d.tell(aboutPress, view.SeverityWarning, "["+about.view.Title+"] "+ev.Sentence)
		} else if d.connected() {
			d.tell(aboutPress, view.SeverityWarning, ev.Sentence)
		}
	case client.CallEnded:
		about = d.tileOf(ev.Call)
		if d.end(about, ev.Ending); d.notResumed(about, ev.Ending) || d.notRejoined(about, ev.Ending) {
			d.narrator.Lines(ev) // so that they forget the call
			d.journal.roster.Lines(ev)
			return
		}
	}
	d.narrate(ev, about)
}

func (d *desk) incoming(t *tile, ev client.CallIncoming) {
	d.dismissEarlier(ev.Group, t)
	d.invitedBack(ev)
	switch t.rings = ev.Ringing; {
	case ev.Ringing:
		d.lastRing = d.now
		d.refresh(t)
	case ev.Kind == client.Emergency:
		d.emergencyCall(t, cmp.Or(t.call.State().DeclaredBy, ev.Caller))
	case !d.status.DoNotDisturb && !t.loudness.muted && d.mutedUntil.IsZero():
		d.sound.Play(audio.ToneIncoming)
	}
}

// noteTalker goes by the event, because the call's state may already be past a short transmission.
func (d *desk) noteTalker(t *tile, floor client.Floor) {
	d.readPatches()
	t.floorChanged, t.unheard = d.now, false
	switch {
	case floor.State == client.FloorTalking && d.radio.PressedByPatch(t.call):
		t.lastTalker = d.relayed(t)
	case floor.State == client.FloorTalking:
		t.lastTalker = "You"
	case floor.Talker != "":
		t.lastTalker = d.narrator.Who(floor.Talker, floor.TalkerAlias)
	}
}

func (d *desk) serverFound() {
	d.status.Server = view.ServerConnected
	d.withdraw(aboutServer)
	d.readDirectory()
	d.resumeSoon()
}

func (d *desk) serverLost(cause error) {
	d.radio.Release()
	if d.held != nil {
		d.held.tiles = nil
	}
	for _, e := range d.emergencies.rows {
		e.doubted = true
	}
	was := d.status.Server
	d.status.Server = view.ServerLost
	d.readDirectory()
	if was != view.ServerLost {
		d.sound.Play(audio.ToneFault)
	}
	switch refused, isRefusal := errors.AsType[*client.RefusedError](cause); {
	case isRefusal:
		d.tell(aboutServer, view.SeverityError, refused.Sentence())
	case errors.As(cause, new(*client.SettingError)): // a certificate or a sign-in, which waiting will not mend
		d.tell(aboutServer, view.SeverityError, cause.Error())
	case was == view.ServerConnected:
		d.tell(aboutServer, view.SeverityError, "The connection with the server was lost. Reconnecting.")
	case was == view.ServerConnecting:
		d.tell(aboutServer, view.SeverityError, "The server at "+cmp.Or(d.status.ServerName, "this computer")+" cannot be reached. Still trying.")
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
			d.emergencyCall(t, cmp.Or(state.DeclaredBy, state.Caller))
		}
	}
	d.readAlerts()
	for _, t := range slices.Clone(d.tiles) {
		if state := t.call.State(); state.Phase == client.PhaseEnded && !t.ended() {
			d.end(t, state.Ending)
		}
	}
}
