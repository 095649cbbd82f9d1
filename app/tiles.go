package app

import (
	"cmp"
	"slices"
	"time"

	"muster/audio"
	"muster/client"
	"muster/internal/view"
)

const (
	endedTileTime = 5 * time.Second
	// redialTime is how long a call that was placed or taken over here, and ended by itself, can be redialled from its tile.
	redialTime    = 2 * time.Minute
	maxEndedTiles = 6
	callKeys      = 9
	ringInterval  = 3 * time.Second
)

var partings = map[client.EndReason]view.Parting{
	client.EndLeft:           view.PartingLeft,
	client.EndUnaffiliated:   view.PartingLeft,
	client.EndDeclined:       view.PartingDeclined,
	client.EndMissed:         view.PartingMissed,
	client.EndDoNotDisturb:   view.PartingMissed,
	client.EndConnectionLost: view.PartingLost,
	client.EndPartnerLost:    view.PartingLost,
	client.EndMediaFault:     view.PartingLost,
	client.EndSessionExpired: view.PartingLost,
	client.EndRemoved:        view.PartingRemoved,
	client.EndUnmatched:      view.PartingRemoved,
}

func (d *desk) tile(id view.CallID) *tile {
	if i := slices.IndexFunc(d.tiles, func(t *tile) bool { return t.view.ID == id }); i >= 0 {
		return d.tiles[i]
	}
	return nil
}

func (d *desk) addTile(call *client.Call) *tile {
	t := &tile{call: call, view: view.Call{ID: tileID(call)}, loudness: d.loudnessFor(call.State())}
	if l := d.lostOn(call.State().Group); l != nil {
		t.formerTitle = l.tile.view.Title
	}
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
	d.noteLoss(t, ending)
	v := &t.view
	v.State, v.Ended, v.Reason, v.Floor = view.CallEnded, d.now, ending.Sentence(), view.Floor{}
	state := t.call.State()
	d.journalCall(t, state)
	v.Acknowledgement = d.acknowledgement(state.Acknowledgement)
	abandoned := v.Acknowledgement.State == view.AckAbandoned
	v.Offers.Redial, v.HandOver, t.marked = view.Offer{Offered: true}, view.HandOver{}, false
	d.offerClear(t, state, ending)
	if v.Parting = partings[ending.Reason]; v.Parting == view.PartingLeft && state.Session == client.Private {
		v.Parting = view.PartingOver
	}
	if t.takenBy != "" && ending.Reason == client.EndLeft {
		v.Parting = view.PartingHandedOver
		v.Reason, v.Offers.Redial = "Handed over to "+d.radio.Name(t.takenBy)+". The call goes on without you.", view.Offer{}
	}
	t.lingers, t.stays = endedTileTime, t.name != "" || state.Details.Name != ""
	if (!t.placed.empty() || t.tookOver) && state.Session == client.Adhoc && state.Kind != client.Broadcast {
		t.lingers = redialTime
	}
	if state.Details.OfferedTo == d.radio.ID() {
		d.withdraw(aboutHandOver)
	}
	if d.selected == t {
		d.selected = nil
		if i := slices.IndexFunc(d.tiles, func(other *tile) bool { return other.marked }); i >= 0 { // the rest of a multi-select
			d.selected = d.tiles[i]
		}
		// Not if the dispatcher has turned to something else, which the selection would take PTT away from.
		if ending.Err != nil && state.Established.IsZero() && d.selection.empty() && !abandoned && !t.placed.empty() {
			d.giveBack(t.placed)
		}
	}
	if l := d.lostOn(t.group); l != nil && l.attempt == t {
		return
	}
	switch ending.Reason {
	case client.EndEndedHere, client.EndCancelled:
		if !t.stays {
			d.dismiss(t)
		}
	case client.EndRefused, client.EndFailed, client.EndNoKey:
		t.stays = true
		d.tell(aboutCall, view.SeverityError, v.Reason)
	case client.EndLeft, client.EndDeclined, client.EndMissed, client.EndDoNotDisturb, client.EndConnectionLost, client.EndPartnerLost,
		client.EndMediaFault, client.EndSessionExpired:
		v.CanRejoin = (state.Incoming || !state.Established.IsZero()) && state.Session != client.Private
		t.stays = t.stays || ending.Reason != client.EndLeft || state.Session == client.Adhoc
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

// dismissEarlier removes the ended tiles of a call that the desk is back in, which takes over their number.
func (d *desk) dismissEarlier(group client.ID, next *tile) {
	for _, t := range slices.Clone(d.tiles) {
		if t.ended() && group != "" && t.group == group {
			next.view.Number = cmp.Or(next.view.Number, t.view.Number)
			d.dismiss(t)
		}
	}
}

// numberTiles gives a call without a key the lowest free one, or else an ended call's. It keeps that for life.
// The most urgent of those that wait comes first.
func (d *desk) numberTiles() {
	waiting := slices.DeleteFunc(slices.Clone(d.tiles), func(t *tile) bool { return t.view.Number != 0 || t.ended() })
	slices.SortStableFunc(waiting, func(a, b *tile) int { return cmp.Compare(b.view.Kind, a.view.Kind) })
	for _, t := range waiting {
		for n := 1; n <= callKeys && t.view.Number == 0; n++ {
			if !slices.ContainsFunc(d.tiles, func(other *tile) bool { return other.view.Number == n }) {
				t.view.Number = n
			}
		}
		if i := slices.IndexFunc(d.tiles, func(other *tile) bool { return other.ended() && other.view.Number != 0 }); i >= 0 && t.view.Number == 0 {
			t.view.Number, d.tiles[i].view.Number = d.tiles[i].view.Number, 0
		}
	}
}

// sweepTiles removes the ended tiles that have had their time, and then the oldest of too many.
func (d *desk) sweepTiles() {
	var kept []*tile
	for _, t := range slices.Clone(d.tiles) {
		switch {
		case !t.ended():
		case !t.stays && d.now.Sub(t.view.Ended) >= t.lingers:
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
	waiting := slices.ContainsFunc(d.tiles, func(t *tile) bool { return t.view.State == view.CallIncoming })
	if waiting && d.now.Sub(d.lastRing) >= ringInterval {
		d.lastRing = d.now
		d.sound.Play(audio.ToneIncoming)
	}
}
