package app

import (
	"slices"

	"muster/audio"
	"muster/client"
	"muster/ui"
)

// hold is PTT while it is down. Its tile is fixed at the press, and is nil if the press came to nothing.
type hold struct{ tile *tile }

func (d *desk) press(target ui.Target) {
	d.held = &hold{}
	t := d.tile(target.Call)
	if len(target.Units) > 0 {
		t = d.justPlaced(target.Units)
	}
	var err error
	switch {
	case !d.connected():
		d.deny("Nobody hears you: there is no connection with the server")
	case t != nil:
		err = d.radio.Press(t.call)
		d.held.tile = t
	case len(target.Units) > 0:
		var call *client.Call
		if call, err = d.radio.CallAndPress(requestFor(target.Units)); call != nil {
			d.held.tile = d.placed(call, target.Units)
		}
	default:
		d.deny("Nobody hears you: tick units or select a call first")
	}

	if d.held.tile != nil {
		d.refresh(d.held.tile)
		d.withdraw(aboutCall)
		if d.status.NoMicrophone {
			d.tell(aboutSound, ui.SeverityWarning, "Nobody hears you: there is no microphone")
		}
	}
	if err != nil {
		d.report(aboutCall, sentence(err))
	}
}

func (d *desk) deny(why string) {
	d.sound.Play(audio.ToneDenied)
	topic := aboutCall
	if !d.connected() {
		topic = aboutServer
	}
	d.tell(topic, ui.SeverityWarning, why)
}

func (d *desk) release() {
	d.radio.Release()
	if d.held != nil && d.held.tile != nil {
		d.refresh(d.held.tile)
	}
	d.held = nil
}

// call places a call without asking for the floor.
func (d *desk) call(units []ui.UnitID) {
	if len(units) == 0 || d.justPlaced(units) != nil {
		return
	}
	call, err := d.radio.Call(requestFor(units))
	if err != nil {
		d.report(aboutCall, sentence(err))
		return
	}
	d.withdraw(aboutCall)
	d.placed(call, units)
}

func requestFor(units []ui.UnitID) client.CallRequest {
	var request client.CallRequest
	for _, id := range units {
		request.Invite = append(request.Invite, client.ID(id))
	}
	return request
}

// placed makes a new call the target in place of the ticks.
func (d *desk) placed(call *client.Call, units []ui.UnitID) *tile {
	t := d.addTile(call)
	t.invited = units
	d.choose(t)
	return t
}

// justPlaced finds the call that these ticks have already become. The window runs a snapshot behind, so a double click
// or a bouncing pedal names them twice.
func (d *desk) justPlaced(units []ui.UnitID) *tile {
	if len(d.ticked) == 0 && d.selected != nil && slices.Equal(d.selected.invited, units) {
		return d.selected
	}
	return nil
}

// choose makes a call the target. Ticks would outrank it, so they go.
func (d *desk) choose(t *tile) {
	if t.open() {
		d.selected, d.ticked = t, nil
	}
}

func (d *desk) hasTarget() bool { return d.held != nil || len(d.ticked) > 0 || d.selected != nil }

// ptt says where the voice goes: where it went at the press, or else to the ticks, or else to the selected call.
func (d *desk) ptt() ui.PTT {
	switch {
	case !d.connected():
		return ui.PTT{Reason: "No connection with the server"}
	case d.held != nil && d.held.tile != nil && d.held.tile.open():
		return d.pttTo(d.held.tile)
	case d.held != nil:
		return ui.PTT{Reason: "Nobody hears you. Let go."}
	case len(d.ticked) > 0:
		names := make([]string, len(d.ticked))
		for i, id := range d.ticked {
			names[i] = d.radio.Name(client.ID(id))
		}
		return ui.PTT{Target: ui.Target{Units: d.ticked}, Name: titleOf(names)}
	case d.selected != nil:
		return d.pttTo(d.selected)
	default:
		return ui.PTT{Reason: "Tick units or select a call"}
	}
}

func (d *desk) pttTo(t *tile) ui.PTT {
	return ui.PTT{Target: ui.Target{Call: t.view.ID}, Name: t.view.Title, Floor: d.floorOf(t)}
}
