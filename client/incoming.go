package client

import (
	"cmp"
	"context"
	"errors"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/floor/participant"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
)

// invited starts the call of a terminating INVITE (TS 24.379 §17.2.2.1.2).
func (c *Client) invited(req *sipua.Request) *mcptt.Refusal {
	parts, info, err := req.Bodies()
	if err != nil {
		return mcptt.Malformed(err)
	}
	offer, format, refusal := media.ReadOffer(parts, c.config.Codecs...)
	if refusal != nil {
		return refusal
	}
	if offer.Secure {
		ctx, cancel := context.WithTimeout(context.Background(), firstKeys)
		defer cancel()
		_ = c.WaitKeys(ctx) // the call says what is missing
	}
	from, _ := req.From()
	kind, _ := info.Kind()
	location, _ := parts.Location() // a call is worth more than its position
	call, err := c.newCall(CallState{
		CallerAlias: info.Alias, CallerPosition: location.Position(), CalledAlias: info.CalledAlias, Criteria: info.Criteria, Priority: info.Priority,
		Session: sessionOf(info), DeclaredBy: info.OriginatedBy, Details: detailsOf(info),
		Phase: PhaseRinging, Kind: kind, Incoming: true, Caller: cmp.Or(info.CallingUser, from), Codec: format.Codec,
		Group: info.CallingGroup, PreconfiguredGroup: info.PreconfiguredGroup, Floor: Floor{State: FloorIdle},
	})
	if errors.Is(err, ErrTooManyCalls) {
		return mcptt.Refuse(mcptt.WarnTooManyCalls).Because("on this terminal " + err.Error())
	}
	if err != nil {
		return &mcptt.Refusal{Status: sip.StatusTemporarilyUnavailable, Detail: err.Error()}
	}
	c.mu.Lock()
	mode := c.answerMode
	c.mu.Unlock()
	if kind == Emergency {
		mode = Automatic
	} else if mode == Automatic && info.SessionType == Private && req.Token("Answer-Mode") == "manual" {
		mode = Manual
	}
	call.start(func() { call.receive(req, info, offer, format, mode) })
	return nil
}

// sessionOf takes a chat group, whose members come by themselves, for a prearranged one.
func sessionOf(info body.Info) Session {
	switch info.SessionType {
	case Prearranged, "chat":
		return Prearranged
	case Private, "first-to-answer":
		return Private
	default:
		return Adhoc
	}
}

func detailsOf(info body.Info) (details Details) {
	if info.Name != nil {
		details.Name, _ = mcptt.CleanCallName(*info.Name)
	}
	return details
}

func (c *Call) receive(req *sipua.Request, info body.Info, offer media.Description, format media.Format, mode AnswerMode) {
	c.invitation, c.remote, c.session, c.alias = req, offer, req.Contact(), c.state.CalledAlias
	c.local = c.local.Answering(offer)
	c.settle(format)
	c.local.FloorParameters = media.FloorParameters{Queueing: offer.Queueing, Priority: offer.Priority, FloorSSRC: c.streams.ssrc}
	c.dialog = req.Dialog(c.link.contact(), c.owner())
	if c.local.Secure = offer.Secure; offer.FloorKey == c.floorKey.ID() {
		c.local.FloorKey = offer.FloorKey
	}
	err := c.encrypt(info)
	c.report(CallIncoming{Call: c, Caller: c.state.Caller, Group: c.state.Group, Kind: c.state.Kind, Ringing: mode == Manual && err == nil})
	switch {
	case err != nil:
		c.turnAway(mcptt.Refuse(mcptt.WarnNoKey).Because("the user does not have the key"), EndNoKey)
		c.state.Ending.Err = err
	case mode == Manual:
		req.OnCancel(func() { c.do(c.missed) })
		if c.state.Session == Private {
			req.Respond(sip.StatusRinging, sipua.Content{})
		} else {
			req.Respond(sip.StatusSessionInProgress, sipua.Content{})
		}
	case mode == DoNotDisturb:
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
