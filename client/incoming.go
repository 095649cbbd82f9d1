package client

import (
	"cmp"
	"errors"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/floor/participant"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
)

// onRequest handles a request outside any dialog.
func (c *Client) onRequest(req *sipua.Request) {
	c.mu.Lock()
	fromServer := c.link != nil && c.link.peer.Addr.Addr() == req.Peer.Addr.Addr()
	c.mu.Unlock()
	var refusal *mcptt.Refusal
	switch {
	case !fromServer:
		refusal = &mcptt.Refusal{Status: sip.StatusForbidden}
	case req.Method == sip.INVITE:
		refusal = c.invited(req)
	case req.Method == sip.MESSAGE:
		refusal = c.messaged(req)
	default:
		req.Unsupported()
	}
	if refusal != nil {
		req.Refuse(refusal)
	}
}

// invited starts the call of a terminating INVITE (TS 24.379 §17.2.2.1.2).
func (c *Client) invited(req *sipua.Request) *mcptt.Refusal {
	parts, info, err := req.Bodies()
	if err != nil {
		return mcptt.Malformed(err)
	}
	offer, format, refusal := media.ReadOffer(parts, Opus)
	if refusal != nil {
		return refusal
	}
	from, _ := req.From()
	kind, _ := info.Kind()
	location, _ := parts.Location() // a call is worth more than its position
	call, err := c.newCall(CallState{
		CallerAlias: info.Alias, CallerPosition: location.Position(), CalledAlias: info.CalledAlias, Criteria: info.Criteria, Priority: info.Priority,
		Phase: PhaseRinging, Kind: kind, Incoming: true, Caller: cmp.Or(info.CallingUser, from), Codec: format.Codec,
		Group: info.CallingGroup, PreconfiguredGroup: info.PreconfiguredGroup, Floor: Floor{State: FloorIdle},
	})
	if errors.Is(err, ErrTooManyCalls) {
		return mcptt.Refuse(mcptt.WarnTooManyCalls)
	}
	if err != nil {
		return &mcptt.Refusal{Status: sip.StatusTemporarilyUnavailable, Detail: err.Error()}
	}
	c.mu.Lock()
	mode := c.answerMode
	c.mu.Unlock()
	if kind == Emergency {
		mode = Automatic
	}
	call.start(func() { call.receive(req, offer, format, mode) })
	return nil
}

func (c *Call) receive(req *sipua.Request, offer media.Description, format media.Format, mode AnswerMode) {
	c.invitation, c.remote, c.session, c.alias = req, offer, req.Contact(), c.state.CalledAlias
	c.local = c.local.Answering(offer)
	c.local.Formats = []media.Format{format}
	c.local.FloorParameters = media.FloorParameters{Queueing: offer.Queueing, Priority: offer.Priority}
	c.dialog = req.Dialog(c.link.contact(), c.owner())
	c.report(CallIncoming{Call: c, Caller: c.state.Caller, Group: c.state.Group, Kind: c.state.Kind, Ringing: mode == Manual})
	switch mode {
	case Manual:
		req.OnCancel(func() { c.do(c.missed) })
		req.Respond(sip.StatusSessionInProgress, sipua.Content{})
	case DoNotDisturb:
		c.turnAway(&mcptt.Refusal{Status: sip.StatusBusyHere}, EndDoNotDisturb)
	default:
		c.answer()
	}
}

func (c *Call) turnAway(refusal *mcptt.Refusal, reason EndReason) {
	c.invitation.Refuse(refusal)
	c.dialog.Close()
	c.end(Ending{Reason: reason})
}

func (c *Call) answer() {
	parts := body.Parts{c.local.Part()}
	if alias := c.client.aliasIn(c.alias); alias != "" {
		parts = append(parts, body.Info{Alias: alias}.Part())
	}
	if !c.invitation.Respond(sip.StatusOK, sipua.Content{Parts: parts}) {
		c.missed()
		return
	}
	c.establish(participant.Established{})
	c.joinSession(c.session)
}

func (c *Call) missed() {
	if c.state.Phase == PhaseRinging {
		c.dialog.Close()
		c.end(Ending{Reason: EndMissed})
	}
}
