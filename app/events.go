package app

import (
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
	case client.DirectoryChanged:
		d.readDirectory()
	case client.EventsLost:
		d.catchUp()
	case client.CallIncoming:
		about = d.tileOf(ev.Call)
		if about.rings = ev.Ringing; ev.Ringing {
			d.lastRing = d.now
			d.refresh(about)
		}
	case client.CallAuthorised:
		about = d.tileOf(ev.Call)
	case client.CallEstablished:
		about = d.tileOf(ev.Call)
		if ev.Call.State().Incoming && !d.hasTarget() {
			d.choose(about)
		}
	case client.RosterChanged:
		about = d.tileOf(ev.Call)
	case client.FloorChanged:
		about = d.tileOf(ev.Call)
		d.noteTalker(about, ev.Floor)
	case client.FloorRefused:
		about = d.tileOf(ev.Call)
		if d.connected() {
			d.tell(aboutCall, ui.SeverityWarning, ev.Sentence)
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

// noteTalker goes by the event, because the call's state may already be past a short transmission.
func (d *desk) noteTalker(t *tile, floor client.Floor) {
	switch {
	case floor.State == client.FloorTalking:
		t.lastTalker = "You"
	case floor.Talker != "":
		t.lastTalker = d.radio.Name(floor.Talker)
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
		d.tell(aboutServer, ui.SeverityError, "The server at "+d.status.ServerName+" cannot be reached. Still trying.")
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
	}
	for _, t := range slices.Clone(d.tiles) {
		if state := t.call.State(); state.Phase == client.PhaseEnded && !t.ended() {
			d.end(t, state.Ending)
		}
	}
}
