package app

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"muster/audio"
	"muster/client"
	"muster/internal/mcptt"
	"muster/internal/view"
)

// offers says which of a call's further controls there are, and why one cannot be used.
func (d *desk) offers(t *tile, state client.CallState) view.Offers {
	always, system := view.Offer{Offered: true}, d.directory.system
	offers := view.Offers{Volume: always, Mark: always, Patch: always, Tones: always, Rename: always, HoldOpen: always}
	switch {
	case t.view.State != view.CallActive:
		offers.HoldOpen.Refusal = "The call has not been answered yet"
	case !system.Allows(client.RightModify):
		offers.HoldOpen.Refusal = "Your profile does not allow you to hold a call open or hand it over"
	}
	if state.Session != client.Private && state.Kind != client.Broadcast {
		offers.HandOver = offers.HoldOpen
	}
	if state.Session != client.Adhoc {
		offers.Downgrade = always
		if !system.Allows(client.RightCancelAnyAlert) && (state.DeclaredBy != d.radio.ID() || !system.Allows(client.RightCancelAlert)) {
			offers.Downgrade.Refusal = "Your profile does not allow you to cancel this"
		}
	}
	return offers
}

// rename keeps the name on this desk where the server will not have it.
func (d *desk) rename(t *tile, name string) {
	name, err := mcptt.CleanCallName(name)
	if d.failedIn(t, "", "The call keeps its name", err) {
		return
	}
	d.did(t, "", "You named the call “"+name+"”")
	t.name = name
	d.refresh(t)
	d.ask(func(ctx context.Context) error { return t.call.Rename(ctx, name) }, func(err error) {
		if err != nil && t.open() {
			d.tell(aboutCall, view.SeverityInfo, "The name shows on this desk only: "+err.Error())
		}
	})
}

func (d *desk) holdOpen(t *tile, hold bool) {
	d.did(t, "", map[bool]string{true: "You asked to hold the call open", false: "You asked to stop holding the call open"}[hold])
	d.ask(func(ctx context.Context) error { return t.call.HoldOpen(ctx, hold) }, func(err error) {
		d.changed(t, map[bool]string{true: "The call is not held open", false: "The call is still held open"}[hold], err)
	})
}

func (d *desk) handOver(t *tile, desk view.UnitID) {
	to := client.ID(desk)
	d.did(t, to, "You asked to hand the call over to "+d.radio.Name(to))
	t.handingTo = to
	d.ask(func(ctx context.Context) error { return t.call.HandOver(ctx, to) }, func(err error) {
		if d.changed(t, "The call is not handed over", err); err != nil {
			t.handingTo = ""
		}
	})
}

func (d *desk) handOverOf(details client.Details) view.HandOver {
	switch details.OfferedTo {
	case "":
		return view.HandOver{}
	case d.radio.ID():
		return view.HandOver{Desk: d.radio.Name(details.OfferedBy), ToHere: true}
	default:
		return view.HandOver{Desk: d.radio.Name(details.OfferedTo)}
	}
}

func (d *desk) takeOver(t *tile) {
	d.ask(t.call.TakeOver, func(err error) { d.changed(t, "The call is not taken over", err) })
}

// detailsChanged follows a call's name and its hand-over. The desk that gives a call away leaves only once it is taken.
func (d *desk) detailsChanged(t *tile, ev client.DetailsChanged) {
	if ev.Now.Name != ev.Was.Name {
		t.name = ""
		d.refresh(t)
	}
	if ev.Was.Owner != ev.Now.Owner {
		t.tookOver = ev.Was.OfferedTo == d.radio.ID() && ev.Now.Owner == d.radio.ID()
		t.relieved = slices.DeleteFunc(t.relieved, func(id client.ID) bool { return id == ev.Now.Owner })
		if by := cmp.Or(ev.Was.OfferedBy, ev.Was.Owner); d.directory.isDesk(by) { // a unit that called stays in the incident
			t.relieved = append(t.relieved, by)
		}
	}
	switch me := d.radio.ID(); {
	case ev.Now.OfferedTo == me && ev.Was.OfferedTo != me:
		d.sound.Play(audio.ToneIncoming)
		d.tell(aboutHandOver, view.SeverityWarning, d.radio.Name(ev.Now.OfferedBy)+" asks you to take over “"+t.view.Title+"”")
	case ev.Was.OfferedTo == me && ev.Now.OfferedTo != me:
		d.withdraw(aboutHandOver)
	case t.handingTo == "":
	case ev.Now.Owner == t.handingTo && ev.Now.OfferedTo == "" && (ev.Was.Owner != ev.Now.Owner || ev.Was.OfferedTo != ""):
		d.tell(aboutCall, view.SeverityInfo, d.radio.Name(t.handingTo)+" has taken over “"+t.view.Title+"”")
		t.handingTo, t.takenBy, t.handed = "", t.handingTo, true
	case ev.Was.OfferedTo == t.handingTo && ev.Now.OfferedTo != t.handingTo:
		d.tell(aboutCall, view.SeverityWarning, d.radio.Name(t.handingTo)+" did not take over “"+t.view.Title+"”. It is still yours.")
		t.handingTo = ""
	}
}

// leaveHanded waits for the end of the dispatcher's sentence.
func (d *desk) leaveHanded() {
	for _, t := range d.tiles {
		if t.handed && !slices.Contains(d.held.calls(), t) {
			t.handed = false
			t.call.Leave()
		}
	}
}

// again is the selection that places an ended call anew, as it stood at its end. It is empty where that is not known.
// Another's call is not repeated as an emergency, which would put this desk in one.
func (d *desk) again(t *tile) selection {
	state := t.call.State()
	s := selection{Kind: t.placed.Kind, Priority: t.placed.Priority, name: cmp.Or(t.name, state.Details.Name)}
	s.encrypted = state.Encryption != client.Clear
	s.held = t.view.HeldOpen && d.directory.system.Allows(client.RightModify)
	switch {
	case state.Session == client.Prearranged:
		s.Group = view.GroupID(state.Group)
	case state.Established.IsZero() && d.emergencies.ofAlert(t.placed.alert) != nil:
		s.alert = t.placed.alert
	case len(t.instead) > 0:
		s.Units = t.instead
	case state.Criteria != "":
		s.Criteria = state.Criteria
	case state.Established.IsZero() && !t.placed.empty():
		s.Units, s.Required, s.Private = t.placed.Units, t.placed.Required, t.placed.Private
	default:
		s.Private = state.Session == client.Private
		people := state.Participants
		if !slices.ContainsFunc(people, func(p client.Participant) bool { return p.ID == state.Caller }) {
			people = append(people, client.Participant{ID: state.Caller})
		}
		for _, p := range people {
			relieved := slices.Contains(t.relieved, p.ID) || !s.Private && p.State == client.Left && d.directory.isDesk(p.ID)
			if p.ID != d.radio.ID() && p.State != client.Removed && !relieved {
				s.Units = append(s.Units, view.UnitID(p.ID))
			}
		}
		s.Required = without(t.placed.Required, without(t.placed.Required, s.Units))
	}
	return s
}

func (d *desk) redial(t *tile) { d.redialAs(t, d.again(t)) }

func (d *desk) redialAs(t *tile, s selection) {
	if s.empty() && s.alert == "" {
		d.failedIn(t, "", "Cannot redial", errors.New("the server did not say who was in the call"))
		return
	}
	next := d.callOn(s.Group)
	if next == nil {
		next = d.placeQuietly(s)
	}
	if next != nil {
		for _, e := range d.emergencies.rows {
			if e.call == t {
				e.call = next
			}
		}
		d.replace(t, next)
		d.choose(next)
	}
}
