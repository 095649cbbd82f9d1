package server

import (
	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/media"
	"muster/internal/server/adhoc"
)

// rejoin serves an INVITE to a session identity (TS 24.379 §17.4.4.1.1).
func (s *Server) rejoin(r *request) *mcptt.Refusal {
	c := s.findCall(r)
	if c == nil || !c.do(func() {
		// Whoever was taken out, by hand or by the criteria, cannot let themselves back in.
		switch c.machine.Participant(r.user.ID).State {
		case "", mcptt.Removed, mcptt.Unmatched, mcptt.NotAllowed:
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
	case !offer.Accepts(c.plane.format):
		refusal = &mcptt.Refusal{Status: sip.StatusNotAcceptableHere, Detail: "the offer lacks the call's payload type"}
	case !c.machine.Has(r.user.ID) && r.user != c.initiator && c.machine.Room() < 1:
		refusal = s.checkLimit(s.config.Adhoc.MaxParticipants + 1)
	default:
		refusal = s.checkAlias(r)
	}
	if refusal != nil {
		s.refuse(r.Request, refusal)
		return
	}
	if kind, _ := r.info.Kind(); c.mayRise(r.user, kind) {
		c.rise(r.user, kind)
	}
	l := c.incomingLeg(r, offer)
	if c.accept(l, r, "") {
		c.raise(adhoc.Enter{User: r.user.ID, Alias: r.info.Alias, Leg: l.id})
	} else {
		c.drop(l)
	}
}
