package server

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
	"muster/internal/server/partner"
	"muster/internal/server/registry"
)

// recallInterval is how often a partner's user is tried who could not be reached, where nothing says that they have
// signed in. For as long after the partner's return, they are tried as often as the call's machine allows.
const recallInterval = 30 * time.Second

// guest is what a call knows of a partner's user.
type guest struct {
	partner *partnerSystem
	name    string
	// reason is why they are not in the call, in the partner's words or about it.
	reason  string
	shown   mcptt.Participant
	dialled time.Time
	// cutOff says that they were in the call until their server was lost, and may yet return with it.
	cutOff bool
}

// guest returns nil for anyone who is no partner's user.
func (c *call) guest(id mcptt.ID) *guest {
	p := c.server.partnerOf(id)
	if p != nil && c.guests[id] == nil {
		c.guests[id] = &guest{}
	}
	if p != nil {
		c.guests[id].partner = p
	}
	return c.guests[id]
}

// later is do for a goroutine that must not wait.
func (c *call) later(work func()) { c.server.sip.Go(func(context.Context) { c.do(work) }) }

// tie ends a guest's leg if their server is lost.
func (c *call) tie(l *leg, g *guest) {
	g.name = cmp.Or(l.user.Name, g.name)
	p := g.partner
	l.untie = p.Tie(&partner.Tie{End: func(reason mcptt.ReleaseReason) {
		if reason != mcptt.ReleasedShutdown { // for which the call ends by itself
			c.later(func() { c.cutOff(l) })
		}
	}})
}

// cutOff gives up a guest's leg for want of their server.
func (c *call) cutOff(l *leg) {
	if c.legs[l.id] == nil {
		return
	}
	c.raise(adhoc.Gone{Leg: l.id, State: c.withoutServer(l)})
	c.dismiss(l, mcptt.ReleasedPartnerLost)
}

// withoutServer notes that a guest's server is lost, and returns the state that this leaves them in. The call goes on
// without them, even if nobody else is left to hear it; a private one ends.
func (c *call) withoutServer(l *leg) mcptt.Attendance {
	g := c.guests[l.user.ID]
	g.reason, g.cutOff = g.partner.Silence(), g.cutOff || l.admitted
	if c.await(); l.admitted && c.sessionType == mcptt.Private {
		c.raise(adhoc.Release{Reason: mcptt.ReleasedPartnerLost})
	}
	if l.user.ID == c.initiator.ID { // whose loss may end the call
		return mcptt.Lost
	}
	return mcptt.Unreachable
}

// inviteGuest sends the invitation to the user's own server (TS 24.379 §17.4.2.1.1).
func (c *call) inviteGuest(invitee adhoc.Invite, g *guest) {
	p := g.partner
	if g.dialled = time.Now(); p.Silent() {
		g.reason = p.Silence()
		c.raise(adhoc.Unavailable{User: invitee.User, State: mcptt.Unreachable})
		return
	}
	if c.keys != nil {
		g.reason = "a call's own key does not reach " + p.Agreement().Name + "; call with the group's key"
		c.raise(adhoc.Unavailable{User: invitee.User, State: mcptt.NoKey})
		return
	}
	g.reason = ""
	l := c.newLeg(p.guest(invitee.User, nil))
	c.dial(l, p.Address(), p.highestPriority(), c.invitationInfo(l, invitee.Alias), answerMode(c.request, c.kind, registry.Device{}))
	c.raise(adhoc.Dialled{User: invitee.User, Legs: []adhoc.Leg{l.id}})
	alive := p.Expect()
	time.AfterFunc(partner.Patience, func() {
		c.do(func() {
			if l.cancel != nil && !l.responded && !alive() {
				c.cutOff(l)
			}
		})
	})
}

// failed notes why a guest's invitation failed, and returns the state that this leaves them in.
func (g *guest) failed(res *sipua.Response, err error) mcptt.Attendance {
	if err != nil || (partner.Unreached(res.Status) && res.Refusal().Detail == "") {
		g.reason = g.partner.Silence()
		return mcptt.Unreachable
	}
	state := mcptt.AttendanceAfter(*res.Refusal())
	switch {
	case partner.Unreached(res.Status):
		state = mcptt.Unreachable
	case state == mcptt.Declined, state == mcptt.Busy, state == mcptt.NoAnswer: // the user's doing, which the state says
		return state
	}
	g.reason = g.partner.Explain(res.Refusal())
	return state
}

// guestLeft returns the state of a guest whose server has sent BYE, which need not be by their choice.
func (c *call) guestLeft(l *leg, reason mcptt.ReleaseReason) mcptt.Attendance {
	switch reason {
	case mcptt.ReleasedExpired:
		return mcptt.Lost
	case mcptt.ReleasedMisbehaviour:
		return mcptt.Failed
	case mcptt.ReleasedShutdown, mcptt.ReleasedPartnerLost:
		return c.withoutServer(l)
	default:
		return mcptt.Left
	}
}

// await tells the machine who may yet come from partners.
func (c *call) await() {
	await := adhoc.Await{Lists: c.awaitsLists()}
	for _, g := range c.guests {
		await.Guests = await.Guests || g.cutOff
	}
	c.raise(await)
}

// recallGuests tries again those who were named and could not be reached.
func (c *call) recallGuests() {
	for id, g := range c.guests {
		p := g.partner
		status, shared := p.shared.status(id)
		g.cutOff = g.cutOff && (!p.Up() || time.Since(p.Since()) < recallInterval)
		if shared && p.Up() && !callable(status) && g.reason == p.Silence() && time.Since(p.Since()) > listPatience {
			g.reason = p.Explain(mcptt.Refuse(mcptt.WarnNoSettings).Because("not signed in"))
			c.report(c.machine.Participant(id))
		}
		switch due := time.Since(g.dialled) > recallInterval; {
		case shared && !p.Up(), p.Silent():
		case shared && callable(status), !shared && (due || (p.Up() && time.Since(p.Since()) < recallInterval)):
			c.raise(adhoc.Reachable{User: id})
		}
	}
}

// show completes a guest's line of the roster, and reports whether it is news. That someone who could not be reached
// is being tried again is none.
func (g *guest) show(p *mcptt.Participant) bool {
	retried := (g.shown.State == mcptt.Unreachable || g.shown.State == mcptt.Lost) && p.Entry != mcptt.EntryAdded
	switch p.State {
	case mcptt.Invited:
		if retried {
			return false
		}
	case mcptt.Ringing, mcptt.Joined, mcptt.Removed, mcptt.Unmatched:
		g.reason, g.cutOff = "", g.cutOff && p.State == mcptt.Unmatched
	default:
		if p.Reason = g.reason; retried {
			p.Entry = g.shown.Entry
		}
	}
	p.Name = cmp.Or(g.name, g.partner.shared.name(p.ID))
	g.shown = *p
	return true
}

// explain adds what went wrong with partners to the refusal of a call that nobody joined.
func (c *call) explain(refusal *mcptt.Refusal) *mcptt.Refusal {
	reason := c.details.Load().PartnerTrouble
	for _, id := range slices.Sorted(maps.Keys(c.guests)) {
		reason = cmp.Or(reason, c.guests[id].reason)
	}
	if reason == "" && len(c.inquiries) > 0 && len(c.machine.Users()) == 1 {
		return errNobodyMatches()
	}
	return refusal.Because(cmp.Or(refusal.Detail, reason))
}
