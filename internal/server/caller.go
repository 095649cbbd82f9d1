package server

import (
	"slices"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
)

// incomingLeg makes the leg of someone who sent an INVITE.
func (c *call) incomingLeg(r *request, offer media.Description) *leg {
	l := c.newLeg(r.user)
	l.remote, l.local, l.clientID = offer, l.local.Answering(offer), r.info.ClientID
	l.local.FloorParameters = media.FloorParameters{
		Queueing: offer.Queueing && c.server.config().Floor.QueueSize > 0,
		Priority: min(offer.Priority, l.user.Profile.FloorPriority),
	}
	l.offerFloorKey(c.server.floorKey(r.user.ID, offer.FloorKey))
	if offer.ImplicitRequest {
		l.local.ImplicitRequest, l.local.AudioSSRC, l.position = true, l.audioSSRC, r.location.Position()
	}
	l.dialog = r.Dialog(c.contact(r.Peer), c.owner(l))
	return l
}

// receiveCaller makes the caller's leg, sends the "request return" and starts the machine.
func (c *call) receiveCaller(u setUp) {
	l := c.incomingLeg(u.request, u.offer)
	c.caller, l.key.held = l, 1
	u.OnCancel(func() {
		c.do(func() {
			if c.legs[l.id] != nil && !l.admitted {
				c.gone(l, mcptt.Left)
			}
		})
	})
	if slices.ContainsFunc(u.invitees, func(i adhoc.Invitee) bool { return i.Required }) {
		l.ackTimeout = c.server.config().Adhoc.AckTimeout
	}
	info := c.groupInfo()
	info.AckTimeout = l.ackTimeout
	u.Respond(sip.StatusSessionInProgress, sipua.Content{Parts: body.Parts{info.Part()}})
	asks := len(c.server.askable(c.selection.Load())) > 0
	c.raise(adhoc.Start{Caller: l.user.ID, Alias: u.info.Alias, Leg: l.id, Invitees: u.invitees, Await: adhoc.Await{Lists: asks}})
	c.inquire()
}

// accept sends the 200 of TS 24.379 §6.3.3.2.3.2, and reports whether it came before a CANCEL.
func (c *call) accept(l *leg, r *request, warning string) bool {
	info := c.groupInfo()
	info.CallingUser, info.AckTimeout, l.told = c.initiator.ID, l.ackTimeout, c.kind
	return r.Respond(sip.StatusOK, sipua.Content{
		Headers: []sipua.Header{{Name: "P-Asserted-Identity", Value: "<" + string(c.server.config().PSI) + ">"}, {Name: "Warning", Value: warning}},
		Parts:   body.Parts{l.local.Part(), info.Part()},
	})
}

func (c *call) answerCaller(answer adhoc.Answer) {
	warning := ""
	if answer.Incomplete {
		warning = mcptt.Refuse(mcptt.WarnProceeded).WarningHeader(c.server.config().Domain)
	}
	if !c.accept(c.caller, c.request, warning) {
		c.raise(adhoc.Release{Reason: mcptt.ReleasedInitiator})
		c.drop(c.caller)
		return
	}
	c.timed(CallSetUp, c.request.Received)
}

// refuseCaller adds the roster to the refusal, which tells the caller why each invitee stayed away.
func (c *call) refuseCaller(refusal *mcptt.Refusal) {
	parts := body.Parts{c.renderRoster(c.initiator, c.roster.FirstPage(c.request.Peer))}
	if missing := c.machine.Missing(); len(missing) > 0 && c.initiator.Profile.Allows(mcptt.RightSeeNonAcknowledged) {
		parts = append(parts, body.Info{NonAcknowledged: missing}.Part())
	}
	c.server.refuse(c.request.Request, refusal, sipua.Content{Parts: parts})
	c.drop(c.caller)
}
