package client

import (
	"cmp"
	"errors"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/floor/participant"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
)

// progressed takes the request return from a response: the 183 of a Muster server, or else the 200.
func (c *Call) progressed(res *sipua.Response) {
	_, info, err := res.Bodies()
	group := cmp.Or(info.CallingGroup, info.RequestURI) // some servers use the latter
	if err != nil || c.authorised || (group == "" && info.SessionType != Private) {
		return
	}
	if c.authorised = true; c.state.Session == Private {
		group = ""
	}
	c.state.Group, c.state.PreconfiguredGroup = group, info.PreconfiguredGroup
	c.report(CallAuthorised{Call: c, Group: group, PreconfiguredGroup: info.PreconfiguredGroup, Rejoin: c.rejoining})
	if info.AckTimeout > 0 && res.Status < 200 {
		c.ackDeadline = time.Now().Add(info.AckTimeout)
		c.reviewAck(AckWaiting)
	}
	c.joinSession(res.Contact())
}

// sendOn calls the holder whom the server names for an alias (§11.1.1.4.2), and reports whether there was one.
func (c *Call) sendOn(request CallRequest, holder ID) bool {
	if request.Session != Private || request.through != "" || holder == "" {
		return false
	}
	c.cancel()
	c.dialog.Close()
	request.through, request.Invite = request.Invite[0], []ID{holder}
	c.editParticipants(func(p *Participant) {
		if p.ID == request.through {
			p.ID, p.Alias = holder, request.through
		}
	})
	c.invite(request, sipua.URI{})
	return true
}

// offerAgain tries once more in the format that a 488 names, and reports whether it does. A call that is running
// already has the payload type of whoever began it, and their encryption, which may be added but never dropped.
func (c *Call) offerAgain(request CallRequest, session sipua.URI, refusal *mcptt.Refusal, parts body.Parts) bool {
	format, ok := media.Wanted(parts, c.client.config.Codecs...)
	if !ok || request.adapted || c.state.Codec != "" && c.state.Codec != format.Codec { // speech may have been kept in that codec
		return false
	}
	if refusal.Warning == mcptt.WarnNoKey {
		if c.local.Secure || c.client.CanEncrypt() != nil {
			return false
		}
		c.local.Secure, c.state.Encryption = true, GroupKey
	}
	c.cancel()
	c.dialog.Close()
	request.adapted, c.local.Formats = true, []media.Format{format}
	c.streams.coding.set(c.state.Codec, format.AMRWB().Modes)
	c.invite(request, session)
	return true
}

func (c *Call) answered(request CallRequest, session sipua.URI, res *sipua.Response, err error) {
	if err != nil {
		c.dialog.Close()
		c.end(Ending{Reason: EndConnectionLost, Err: err})
		return
	}
	parts, info, err := res.Bodies()
	if res.Status == sipua.StatusMultipleChoices && c.sendOn(request, info.RequestURI) {
		return
	}
	if res.Status == sip.StatusNotAcceptableHere && c.offerAgain(request, session, res.Refusal(), parts) {
		return
	}
	if refusal := res.Refusal(); refusal != nil {
		c.refused(refusal, parts)
		return
	}
	if err == nil {
		c.remote, err = media.Parse(parts)
	}
	format, accepted := c.remote.Accepted(c.local.Formats...)
	if err == nil && !accepted {
		err = errors.New("the server's answer has no audio format that was offered")
	}
	if err != nil {
		c.bye(mcptt.ReleasedUnexplained)
		c.end(Ending{Reason: EndFailed, Err: err})
		return
	}
	if err := c.encrypt(info); err != nil {
		c.bye(mcptt.ReleasedNoKey)
		c.end(Ending{Reason: EndNoKey, Err: err})
		return
	}
	c.settle(format)
	if caller := info.CallingUser; caller != "" && caller != c.state.Caller { // a call that was running already
		c.state.Caller, c.state.CallerAlias = caller, ""
	}
	c.progressed(res)
	c.joinSession(res.Contact())
	c.learn(info, cmp.Or(info.OriginatedBy, info.CallingUser))
	if info.Name != nil && !c.hasRoster {
		c.setDetails(detailsOf(info))
	}
	c.ackAnswered(res, info)
	c.establish(participant.Established{Implicit: c.remote.ImplicitRequest, Granted: c.remote.Granted, AudioSSRC: c.remote.AudioSSRC})
}

func (c *Call) refused(refusal *mcptt.Refusal, parts body.Parts) {
	if roster, err := parts.Conference(); err == nil {
		c.applyRoster(roster)
	}
	if refusal.Warning == mcptt.WarnAbandoned {
		c.reviewAck(AckAbandoned)
	}
	if refusal.Warning == mcptt.WarnUserUnknown {
		signal(c.client.refresh)
	}
	c.dialog.Close()
	c.end(Ending{Reason: EndRefused, Err: publicError(refusal)})
}
