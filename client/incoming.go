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
	switch {
	case !fromServer:
		req.Refuse(&mcptt.Refusal{Status: sip.StatusForbidden})
	case req.Method == sip.INVITE:
		if refusal := c.invited(req); refusal != nil {
			req.Refuse(refusal)
		}
	default:
		req.Unsupported()
	}
}

// invited starts the call of a terminating INVITE (TS 24.379 §17.2.2.1.2).
func (c *Client) invited(req *sipua.Request) *mcptt.Refusal {
	parts, err := req.Parts()
	if err != nil {
		return mcptt.Malformed(err)
	}
	info, err := parts.Info()
	if err != nil {
		return mcptt.Malformed(err)
	}
	offer, format, refusal := media.ReadOffer(parts, Opus)
	if refusal != nil {
		return refusal
	}
	from, _ := req.From()
	kind, _ := info.Kind()
	call, err := c.newCall(CallState{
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
	ring := c.answerMode == Manual && kind != Emergency
	c.mu.Unlock()
	call.start(func() { call.receive(req, offer, format, ring) })
	return nil
}

func (c *Call) receive(req *sipua.Request, offer media.Description, format media.Format, ring bool) {
	c.invitation, c.remote = req, offer
	c.local = c.local.Answering(offer)
	c.local.Formats = []media.Format{format}
	c.local.FloorParameters = media.FloorParameters{Queueing: offer.Queueing, Priority: offer.Priority}
	c.dialog = req.Dialog(c.link.contact(), c.owner())
	c.report(CallIncoming{Call: c, Caller: c.state.Caller, Group: c.state.Group, Kind: c.state.Kind, Ringing: ring})
	if !ring {
		c.answer()
		return
	}
	req.OnCancel(func() { c.do(c.missed) })
	req.Respond(sip.StatusSessionInProgress, sipua.Content{})
}

func (c *Call) answer() {
	if !c.invitation.Respond(sip.StatusOK, sipua.Content{Parts: body.Parts{c.local.Part()}}) {
		c.missed()
		return
	}
	c.establish(participant.Established{})
	if c.client.config.Observe {
		c.watchRoster(c.invitation.Contact())
	}
}

func (c *Call) missed() {
	if c.state.Phase == PhaseRinging {
		c.dialog.Close()
		c.end(Ending{Reason: EndMissed})
	}
}
