package app

import (
	"slices"
	"time"

	"muster/audio"
	"muster/client"
	"muster/ui"
)

const (
	endedTileTime = 5 * time.Second
	maxEndedTiles = 6
	ringInterval  = 3 * time.Second
)

func (d *desk) tile(id ui.CallID) *tile {
	if i := slices.IndexFunc(d.tiles, func(t *tile) bool { return t.view.ID == id }); i >= 0 {
		return d.tiles[i]
	}
	return nil
}

func (d *desk) addTile(call *client.Call) *tile {
	t := &tile{call: call, view: ui.Call{ID: tileID(call)}}
	d.tiles = append(d.tiles, t)
	d.refresh(t)
	return t
}

// tileOf returns a call's tile, up to date, and makes one for a call that is new.
func (d *desk) tileOf(call *client.Call) *tile {
	t := d.tile(tileID(call))
	if t == nil {
		return d.addTile(call)
	}
	d.refresh(t)
	return t
}

// end closes a tile. If it was the target there is now none: the dispatcher chooses the next.
func (d *desk) end(t *tile, ending client.Ending) {
	v := &t.view
	v.State, v.Ended, v.Reason, v.Floor = ui.CallEnded, d.now, ending.Sentence(), ui.Floor{}
	state := t.call.State()
	v.Acknowledgement = d.acknowledgement(state.Acknowledgement)
	abandoned := v.Acknowledgement.State == ui.AckAbandoned
	if d.selected == t {
		d.selected = nil
		// Not if the dispatcher has turned to something else, which the selection would take PTT away from.
		if ending.Err != nil && state.Established.IsZero() && d.selection.empty() && !abandoned && !t.placed.empty() {
			d.giveBack(t.placed)
		}
	}
	switch ending.Reason {
	case client.EndEndedHere, client.EndCancelled:
		d.dismiss(t)
	case client.EndRefused, client.EndFailed:
		t.stays = true
		d.tell(aboutCall, ui.SeverityError, v.Reason)
	case client.EndLeft, client.EndDeclined, client.EndMissed, client.EndDoNotDisturb, client.EndConnectionLost, client.EndMediaFault, client.EndSessionExpired:
		t.stays, v.CanRejoin = true, state.Incoming || !state.Established.IsZero()
	case client.EndRemoved, client.EndAbandoned:
		t.stays = true
	}
	d.sweepTiles()
}

func (d *desk) dismiss(t *tile) {
	if t.ended() {
		d.tiles = slices.DeleteFunc(d.tiles, func(other *tile) bool { return other == t })
	}
}

// dismissEarlier removes the ended tiles of a call that the desk is back in.
func (d *desk) dismissEarlier(group client.ID) {
	d.tiles = slices.DeleteFunc(d.tiles, func(t *tile) bool { return t.ended() && group != "" && t.group == group })
}

// sweepTiles removes the ended tiles that have had their time, and then the oldest of too many.
func (d *desk) sweepTiles() {
	var kept []*tile
	for _, t := range slices.Clone(d.tiles) {
		switch {
		case !t.ended():
		case !t.stays && d.now.Sub(t.view.Ended) >= endedTileTime:
			d.dismiss(t)
		default:
			kept = append(kept, t)
		}
	}
	slices.SortStableFunc(kept, func(a, b *tile) int { return a.view.Ended.Compare(b.view.Ended) })
	for _, t := range kept[:max(len(kept)-maxEndedTiles, 0)] {
		d.dismiss(t)
	}
}

// ring repeats the ring while any call waits for an answer. The radio plays the first.
func (d *desk) ring() {
	waiting := slices.ContainsFunc(d.tiles, func(t *tile) bool { return t.view.State == ui.CallIncoming })
	if waiting && d.now.Sub(d.lastRing) >= ringInterval {
		d.lastRing = d.now
		d.sound.Play(audio.ToneIncoming)
	}
}
