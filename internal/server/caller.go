package server

import (
	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
)

// receiveCaller makes the caller's leg, sends the "request return" and starts the machine.
func (c *call) receiveCaller(setUp setUp) {
	l := c.newLeg(setUp.user)
	c.caller, l.remote = l, setUp.offer
	l.local = l.local.Answering(setUp.offer)
	l.local.FloorParameters = media.FloorParameters{
		Queueing: setUp.offer.Queueing && c.server.config.Floor.QueueSize > 0,
		Priority: min(setUp.offer.Priority, l.user.Profile.FloorPriority),
	}
	if setUp.offer.ImplicitRequest {
		l.local.ImplicitRequest, l.local.AudioSSRC = true, l.audioSSRC
	}
	l.dialog = setUp.Dialog(c.contact(setUp.Peer), c.owner(l))
	setUp.OnCancel(func() {
		c.do(func() {
			if c.legs[l.id] != nil && !l.admitted {
				c.gone(l, mcptt.Left)
			}
		})
	})
	setUp.Respond(sip.StatusSessionInProgress, sipua.Content{Parts: body.Parts{c.groupInfo().Part()}})
	c.raise(adhoc.Start{Caller: l.user.ID, Leg: l.id, Invitees: setUp.invitees})
}

// answerCaller sends the 200 of TS 24.379 §6.3.3.2.3.2.
func (c *call) answerCaller() {
	answered := c.request.Respond(sip.StatusOK, sipua.Content{
		Headers: []sipua.Header{{Name: "P-Asserted-Identity", Value: "<" + string(c.server.config.PSI) + ">"}},
		Parts:   body.Parts{c.caller.local.Part(), c.groupInfo().Part()},
	})
	if !answered { // the caller's CANCEL came first
		c.raise(adhoc.Release{Reason: mcptt.ReleasedInitiator})
		c.drop(c.caller)
	}
}
