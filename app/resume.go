package app

import (
	"errors"
	"slices"
	"time"

	"muster/client"
	"muster/internal/journal"
	"muster/internal/view"
)

// resumePause leaves the first move to a server that invites the desk back.
const resumePause = 500 * time.Millisecond

// lostCall is a call that ended with the connection, and may still be running.
type lostCall struct {
	tile     *tile
	selected bool
	// attempt is the desk's request to rejoin it, while that is under way.
	attempt *tile
}

func (d *desk) lostOn(group client.ID) *lostCall {
	if i := slices.IndexFunc(d.lost, func(l *lostCall) bool { return l.tile.group == group }); i >= 0 {
		return d.lost[i]
	}
	return nil
}

// returnsTo reports whether a tile is the desk's way back into a call that was lost.
func (d *desk) returnsTo(was, t *tile) bool {
	l := d.lostOn(t.group)
	return l != nil && l.tile == was
}

// giveUpOn stops the desk from returning to a call by itself.
func (d *desk) giveUpOn(group client.ID) {
	d.lost = slices.DeleteFunc(d.lost, func(l *lostCall) bool { return l.tile.group == group })
}

// dismissForGood is the dispatcher's own dismissal, after which a lost call is not rejoined.
func (d *desk) dismissForGood(t *tile) {
	if l := d.lostOn(t.group); l != nil && l.tile == t {
		d.giveUpOn(t.group)
	}
	d.dismiss(t)
}

// noteLoss remembers a call that is about to end, if it may be returned to.
func (d *desk) noteLoss(t *tile, ending client.Ending) {
	state := t.call.State()
	if ending.Reason == client.EndConnectionLost && !state.Established.IsZero() && state.Session != client.Private && t.group != "" {
		d.giveUpOn(t.group)
		d.lost = append(d.lost, &lostCall{tile: t, selected: d.selected == t})
	}
}

func (d *desk) resumeSoon() {
	radio := d.radio
	time.AfterFunc(resumePause, func() {
		d.inbox.put(func() {
			if d.radio == radio {
				d.resume()
			}
		})
	})
}

// resume asks to rejoin each lost call that the desk is not on its way back into.
func (d *desk) resume() {
	for _, l := range d.lost {
		if !d.connected() || slices.ContainsFunc(d.tiles, func(t *tile) bool { return t.group == l.tile.group && !t.ended() }) {
			continue
		}
		if call, err := l.tile.call.Rejoin(); err == nil { // or else the connection has gone again
			l.attempt = d.addTile(call)
			d.replace(l.tile, l.attempt)
			d.dismissEarlier(l.tile.group, l.attempt)
		}
	}
}

// invitedBack answers an invitation to a lost call, whatever the answer mode.
func (d *desk) invitedBack(ev client.CallIncoming) {
	if d.lostOn(ev.Group) == nil {
		return
	}
	if ev.Ringing {
		ev.Call.Answer()
	}
	d.resumeSoon() // in case it has been turned away
}

// resumed gives a call that the desk is back in what its lost tile had, and reports whether there was one.
func (d *desk) resumed(t *tile) bool {
	l := d.lostOn(t.group)
	if l == nil {
		return false
	}
	d.giveUpOn(t.group)
	was := l.tile
	t.announced, t.loudness = t.announced || was.announced, was.loudness
	if l.attempt != t && !t.call.State().Incoming { // the desk has placed a new call on the same group
		return false
	}
	t.name, t.placed = was.name, was.placed
	d.refresh(t)
	d.logAs(journal.KindCall, view.SeverityInfo, t, "", "You are back in the call")
	for _, e := range d.emergencies.rows {
		if e.call == was {
			e.call = t
		}
	}
	if l.selected && !d.hasTarget() {
		d.offer(t)
	}
	return true
}

// notResumed puts the lost tile back in place of an attempt that has failed, and reports whether t was one.
func (d *desk) notResumed(t *tile, ending client.Ending) bool {
	l := d.lostOn(t.group)
	if l == nil || l.attempt != t {
		return false
	}
	l.attempt = nil
	if d.putBack(l.tile, t); ending.Reason != client.EndConnectionLost { // or else it is tried again with the next connection
		d.giveUpOn(t.group)
		d.explainAbsence(l.tile, ending, "The call ended while the connection was lost")
	}
	return true
}

// notRejoined is notResumed for the dispatcher's own attempt. The earlier tile knows whom to redial.
func (d *desk) notRejoined(t *tile, ending client.Ending) bool {
	if t.rejoins == nil || !slices.Contains(d.tiles, t) {
		return false
	}
	d.putBack(t.rejoins, t)
	t.rejoins.stays = true
	d.explainAbsence(t.rejoins, ending, "The call is over")
	d.tell(aboutCall, view.SeverityWarning, "["+t.rejoins.view.Title+"] "+t.rejoins.view.Reason)
	return true
}

func (d *desk) putBack(was, attempt *tile) {
	if i := slices.Index(d.tiles, attempt); i >= 0 {
		d.tiles[i], was.view.Number = was, attempt.view.Number
	}
}

// explainAbsence says on a tile why its call was not rejoined, with over for one that no longer runs.
func (d *desk) explainAbsence(t *tile, ending client.Ending, over string) {
	t.view.Reason = "Not rejoined: " + ending.Sentence()
	if refused, ok := errors.AsType[*client.RefusedError](ending.Err); ok && refused.Status == 404 {
		t.view.Reason, t.view.Parting, t.view.CanRejoin = over, view.PartingOver, false
		if t.takenBy != "" { // withheld while the other desk had it
			t.view.Offers.Redial = view.Offer{Offered: true}
		}
	}
	d.logAs(journal.KindCall, view.SeverityWarning, t, "", t.view.Reason)
}
