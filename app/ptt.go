package app

import (
	"fmt"
	"slices"
	"strings"

	"muster/audio"
	"muster/internal/radio"
	"muster/internal/view"
)

// hold is PTT while it is down. Its tiles are fixed at the press, and there are none if the press came to nothing.
type hold struct {
	// number counts the window's presses from 1.
	number int
	tiles  []*tile
}

func (h *hold) calls() []*tile {
	if h == nil {
		return nil
	}
	return h.tiles
}

func (d *desk) press(number int, target view.Target) {
	d.held = &hold{number: number}
	tiles, isNew := d.openTiles(append([]view.CallID{target.Call}, target.Also...)), target.Call == "" && !target.IsZero()
	if isNew && d.connected() {
		if t := d.running(target); t != nil {
			tiles = []*tile{t}
		}
	}
	var err error
	switch {
	case !d.connected():
		d.deny("Nobody hears you: there is no connection with the server")
	case len(tiles) > 0:
		err = d.radio.PressAll(callsOf(tiles)...)
		d.held.tiles = d.withPatched(tiles)
	case isNew:
		var t *tile
		if t, err = d.place(d.selectionFor(target), d.radio.CallAndPress); t != nil {
			d.held.tiles = []*tile{t}
		}
	case target.Call != "":
		d.deny("Nobody hears you: that call is not running")
	case d.obstacle() != "":
		d.deny("Nobody hears you: " + d.obstacle())
	default:
		d.deny("Nobody hears you: tick units or select a call first")
	}
	for _, t := range d.held.tiles {
		d.refresh(t)
	}
	if len(d.held.tiles) > 0 {
		d.stopPlaying() // or the microphone would send it out
		d.withdraw(aboutCall)
		d.withdraw(aboutPress)
		if d.status.NoMicrophone {
			d.tell(aboutSound, view.SeverityWarning, "Nobody hears you: there is no microphone")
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
	d.tell(topic, view.SeverityWarning, why)
}

func (d *desk) release() {
	if len(d.held.calls()) > 0 { // a press that came to nothing has not taken over from an alert tone
		d.radio.Release()
	}
	for _, t := range d.held.calls() {
		d.refresh(t)
	}
	d.held = nil
}

// spent returns the number of a held press that nobody hears any more, or zero.
func (d *desk) spent() int {
	if d.held == nil || d.radio.Held() != nil {
		return 0
	}
	return d.held.number
}

// choose makes a call the target. A selection would outrank it, so that goes, as does a multi-select without it.
func (d *desk) choose(t *tile) {
	if t.open() {
		if d.selected != t {
			t.draft = nil
		}
		if !t.marked {
			d.clearMarks()
		}
		d.selected, d.building = t, false
		d.setSelection(selection{})
	}
}

// offer makes a call the target unasked. A kind or a priority that has been set for the next call stays.
func (d *desk) offer(t *tile) {
	if t.open() {
		d.selected = t
		d.building = d.selection.Priority > 0 || kinds[d.selection.Kind] != view.KindNormal
	}
}

func (d *desk) hasTarget() bool { return d.held != nil || !d.selection.empty() || d.selected != nil }

// ptt says where the voice goes: where it went at the press, or else to the selection, or else to the selected calls.
func (d *desk) ptt() view.PTT {
	switch {
	case !d.connected():
		return view.PTT{Reason: "No connection with the server"}
	case slices.ContainsFunc(d.held.calls(), (*tile).open):
		return d.pttTo(d.held.tiles)
	case d.held != nil:
		return view.PTT{Reason: "Nobody hears you. Let go."}
	case d.obstacle() != "":
		return view.PTT{Reason: capitalised(d.obstacle())}
	case !d.selection.empty():
		s := d.selection
		name := audience(d.titleOfSelection(s), s.Criteria)
		if d.preview.known {
			name += fmt.Sprintf(" (%d)", len(d.preview.matches))
		}
		return view.PTT{Target: view.Target{Units: s.Units, Criteria: s.Criteria, Group: s.Group}, Name: name, Kind: d.kind(), Secrecy: d.secrecyOf(nil)}
	case d.selected != nil:
		return d.pttTo(d.targets())
	default:
		return view.PTT{Reason: "Tick units or select a call"}
	}
}

// audience makes a title that only says where read on from "To".
func audience(title, criteria string) string {
	if criteria != "" && (strings.HasPrefix(title, "Within ") || strings.HasPrefix(title, "In ")) {
		return "all " + strings.ToLower(title[:1]) + title[1:]
	}
	return title
}

// floorRanks orders the floors of several calls by what the dispatcher most needs to know.
var floorRanks = map[view.FloorState]int{view.FloorRelaying: 1, view.FloorReceiving: 2, view.FloorWaiting: 3, view.FloorTransmitting: 4}

// pttTo needs one call that is open.
func (d *desk) pttTo(tiles []*tile) (ptt view.PTT) {
	for _, t := range tiles {
		switch floor := d.floorOf(t); {
		case !t.open():
		case ptt.Target.Call == "":
			ptt = view.PTT{Target: view.Target{Call: t.view.ID}, Name: audience(t.view.Title, t.view.Criteria), Floor: floor, Kind: t.view.Kind}
		default:
			ptt.Target.Also, ptt.Kind = append(ptt.Target.Also, t.view.ID), max(ptt.Kind, t.view.Kind)
			if floorRanks[floor.State] > floorRanks[ptt.Floor.State] {
				ptt.Floor = floor
			}
		}
	}
	if ptt.Secrecy = d.secrecyOf(tiles); len(tiles) > 1 {
		ptt.Legs = d.legs(tiles)
	}
	return ptt
}

func (d *desk) legs(tiles []*tile) (legs []view.Leg) {
	targets := d.radio.Targets()
	for _, t := range tiles {
		leg := view.Leg{Name: t.view.Title}
		switch i := slices.IndexFunc(targets, func(target radio.Target) bool { return target.Call == t.call }); {
		case d.held == nil:
		case i < 0 || targets[i].Dropped:
			leg.State = view.LegRefused
		case t.view.Floor.State == view.FloorTransmitting:
			leg.State = view.LegGranted
		default:
			leg.State = view.LegWaiting
		}
		legs = append(legs, leg)
	}
	return legs
}
