package server

import (
	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
)

// rejoin serves an INVITE to a session identity (TS 24.379 §17.4.4.1.1).
func (s *Server) rejoin(r *request) *mcptt.Refusal {
	c := s.findCall(r)
	if c == nil || !c.do(func() {
		// Whoever was taken out, by hand or by the criteria, cannot let themselves back in.
		switch c.machine.Participant(r.user.ID).State {
		case "", mcptt.Removed, mcptt.Unmatched, mcptt.Unaffiliated, mcptt.NotAllowed:
			s.refuse(r.Request, mcptt.Refuse(mcptt.WarnMayNotParticipate))
		default:
			c.join(r)
		}
	}) {
		return mcptt.Refuse(mcptt.WarnNoSuchCall)
	}
	return nil
}

// join answers the INVITE of someone who may come into the running call.
func (c *call) join(r *request) {
	s := c.server
	offer, _, refusal := media.ReadOffer(r.parts, c.plane.format.Codec)
	switch {
	case refusal != nil:
	case c.checkEncryption(offer) != nil:
		refusal = c.checkEncryption(offer)
		if kind, _ := r.info.Kind(); c.mayRise(r.user, kind) { // they cannot be heard, but their emergency must be known
			c.rise(r.user, kind)
		}
		if c.plane.secure {
			c.nameIfKeyless(r.user.ID)
		}
	case !offer.Accepts(c.plane.format):
		refusal = &mcptt.Refusal{Status: sip.StatusNotAcceptableHere, Detail: "the offer lacks the call's payload type"}
	case !c.machine.Has(r.user.ID) && r.user.ID != c.initiator.ID && c.machine.Room() < 1:
		refusal = checkLimit(c.policy.MaxParticipants+1, c.policy.MaxParticipants)
	default:
		refusal = s.checkAlias(r)
	}
	if refusal != nil {
		var wanted sipua.Content
		if refusal.Status == sip.StatusNotAcceptableHere { // the relay changes no packet, so the caller must adapt
			wanted.Parts = body.Parts{c.plane.description().Capabilities()}
		}
		s.refuse(r.Request, refusal, wanted)
		return
	}
	if kind, _ := r.info.Kind(); c.mayRise(r.user, kind) {
		c.rise(r.user, kind)
	}
	delete(c.turnedAway, r.user.ID)
	l := c.incomingLeg(r, offer)
	l.entering = r.Received
	if c.accept(l, r, "") {
		c.enter(l, r)
	} else {
		c.drop(l)
	}
}
