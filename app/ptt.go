package app

import (
	"fmt"
	"strings"

	"muster/audio"
	"muster/ui"
)

// hold is PTT while it is down. Its tile is fixed at the press, and is nil if the press came to nothing.
type hold struct{ tile *tile }

func (d *desk) press(target ui.Target) {
	d.held = &hold{}
	t, isNew := d.tile(target.Call), target.Call == "" && !target.IsZero()
	if isNew {
		t = d.justPlaced(target)
	}
	var err error
	switch {
	case !d.connected():
		d.deny("Nobody hears you: there is no connection with the server")
	case t != nil:
		err = d.radio.Press(t.call)
		d.held.tile = t
	case isNew:
		d.held.tile, err = d.place(d.selectionFor(target), d.radio.CallAndPress)
	case d.obstacle() != "":
		d.deny("Nobody hears you: " + d.obstacle())
	default:
		d.deny("Nobody hears you: tick units or select a call first")
	}

	if d.held.tile != nil {
		d.refresh(d.held.tile)
		d.withdraw(aboutCall)
		d.withdraw(aboutPress)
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
	topic := aboutPress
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

// choose makes a call the target. A selection would outrank it, so that goes.
func (d *desk) choose(t *tile) {
	if t.open() {
		if d.selected != t {
			t.draft = nil
		}
		d.selected, d.building = t, false
		d.setSelection(selection{})
	}
}

// offer makes a call the target unasked. A kind or a priority that has been set for the next call stays.
func (d *desk) offer(t *tile) {
	if t.open() {
		d.selected = t
		d.building = d.selection.Priority > 0 || kinds[d.selection.Kind] != ui.KindNormal
	}
}

func (d *desk) hasTarget() bool { return d.held != nil || !d.selection.empty() || d.selected != nil }

// ptt says where the voice goes: where it went at the press, or else to the selection, or else to the selected call.
func (d *desk) ptt() ui.PTT {
	switch {
	case !d.connected():
		return ui.PTT{Reason: "No connection with the server"}
	case d.held != nil && d.held.tile != nil && d.held.tile.open():
		return d.pttTo(d.held.tile)
	case d.held != nil:
		return ui.PTT{Reason: "Nobody hears you. Let go."}
	case d.obstacle() != "":
		return ui.PTT{Reason: capitalised(d.obstacle())}
	case !d.selection.empty():
		name := audience(d.titleOfSelection(d.selection), d.selection.Criteria)
		if d.preview.known {
			name += fmt.Sprintf(" (%d)", len(d.preview.matches))
		}
		return ui.PTT{Target: ui.Target{Units: d.selection.Units, Criteria: d.selection.Criteria}, Name: name, Kind: d.kind()}
	case d.selected != nil:
		return d.pttTo(d.selected)
	default:
		return ui.PTT{Reason: "Tick units or select a call"}
	}
}

// audience makes a title that only says where read on from "To".
func audience(title, criteria string) string {
	if criteria != "" && (strings.HasPrefix(title, "Within ") || strings.HasPrefix(title, "In ")) {
		return "all " + strings.ToLower(title[:1]) + title[1:]
	}
	return title
}

func (d *desk) pttTo(t *tile) ui.PTT {
	return ui.PTT{Target: ui.Target{Call: t.view.ID}, Name: audience(t.view.Title, t.view.Criteria), Floor: d.floorOf(t), Kind: t.view.Kind}
}
