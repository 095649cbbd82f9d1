package client

import (
	"cmp"
	"context"
	"errors"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/floor/participant"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
)

// Call places a call and returns at once. [Call.Wait], or the events, tell how it goes. Asking for an emergency call
// sets the user's emergency state, even if the call cannot be placed.
func (c *Client) Call(request CallRequest) (*Call, error) {
	request, err := request.complete(c.config.ID)
	if err != nil {
		return nil, err
	}
	if c.Emergency().Active {
		request.Kind = Emergency
	} else if request.Kind == Emergency {
		c.declareEmergency(nil)
	}
	request.As = cmp.Or(request.As, c.Alias())
	required := make(map[ID]bool, len(request.Required))
	for _, id := range request.Required {
		required[id] = true
	}
	state := CallState{
		Phase: PhaseCalling, Kind: request.Kind, Priority: request.Priority, Caller: c.config.ID, CallerAlias: request.As,
		Criteria: request.Criteria, Codec: Opus, Floor: Floor{State: FloorIdle, MayRequest: true},
		Participants: []Participant{{ID: c.config.ID, State: Joined, Alias: request.As, Acknowledged: true}},
	}
	for _, id := range request.Invite {
		state.Participants = append(state.Participants, Participant{ID: id, State: Invited, Required: required[id]})
	}
	call, err := c.newCall(state)
	if err != nil {
		return nil, err
	}
	call.alias, call.required = request.As, required
	call.start(func() { call.place(request, media.OpusFormat(), sipua.URI{}) })
	return call, nil
}

// Rejoin returns to a call that this user left, declined, missed or lost, if it is still running. The result is a new
// Call, which ends as refused if the server will not have them back.
func (c *Call) Rejoin() (*Call, error) {
	if c.published.Load().Phase != PhaseEnded { // after which nothing of the call changes
		return nil, errors.New("you are still in that call")
	}
	if c.session.IsZero() {
		return nil, errors.New("that call never began")
	}
	was := c.state
	call, err := c.client.newCall(CallState{
		Phase: PhaseCalling, Kind: was.Kind, Priority: was.Priority, Incoming: was.Incoming, Caller: was.Caller, CallerAlias: was.CallerAlias,
		CalledAlias: was.CalledAlias, Group: was.Group, PreconfiguredGroup: was.PreconfiguredGroup, Criteria: was.Criteria, Codec: was.Codec,
		Floor: Floor{State: FloorIdle, MayRequest: true},
	})
	if err != nil {
		return nil, err
	}
	call.alias, call.required, call.session = c.alias, c.required, c.session
	call.start(func() { call.place(CallRequest{Kind: Normal, As: c.client.aliasIn(c.alias)}, c.format(), c.session) })
	return call, nil
}

// place sends the INVITE of TS 24.379 §17.2.2.1.1 or, to a session identity, that of §17.2.5.1.1.
func (c *Call) place(request CallRequest, format media.Format, session sipua.URI) {
	c.local.Formats = []media.Format{format}
	// The server answers with the highest priority that it allows.
	c.local.FloorParameters = media.FloorParameters{Queueing: true, Priority: 255, Granted: true, ImplicitRequest: request.Talk}
	content := sipua.Content{Headers: sipua.FromClient(sipua.ResourcePriority(request.Kind)), Parts: c.requestBodies(request)}
	if request.Talk {
		c.press()
	}
	if len(request.Required) > 0 {
		c.reviewAck(AckWaiting)
	}
	to := c.link.service
	to.Target = session
	c.dialog = c.client.sip.NewDialog(to, c.link.contact(), c.owner())
	placing, cancel := context.WithCancel(context.Background())
	c.cancel = cancel
	c.client.sip.Owe(func(ctx context.Context) {
		res, err := c.dialog.Invite(placing, content, func(res *sipua.Response) { c.do(func() { c.progressed(res) }) })
		if c.do(func() { c.answered(res, err) }) {
			return
		}
		if <-c.done; err == nil && res.Refusal() == nil && c.state.Ending.Reason == EndCancelled { // the answer crossed our CANCEL
			reason := mcptt.ReleasedByUser
			if !session.IsZero() || request.Alert != "" { // the call may be somebody else's
				reason = mcptt.ReleasedUnexplained
			}
			c.dialog.Bye(ctx, reason)
		}
		c.dialog.Close()
	})
}

func (c *Call) requestBodies(request CallRequest) body.Parts {
	info := body.Info{
		SessionType: body.Adhoc, RequestURI: request.Group, ClientID: c.client.clientID,
		Criteria: request.Criteria, Priority: request.Priority, Alias: request.As, PreconfiguredGroup: request.PreconfiguredGroup,
	}
	if request.Alert != "" {
		info.RequestURI, info.AlertGroup = request.Alert, body.True
	}
	parts := body.Parts{c.local.Part(), info.WithKind(request.Kind, body.True).Part()}
	if len(request.Invite) > 0 {
		list := make(body.List, len(request.Invite))
		for i, id := range request.Invite {
			list[i] = body.Entry{ID: id, Required: c.required[id]}
		}
		parts = append(parts, list.Part())
	}
	return parts.WithPosition(c.client.Position(), c.client.Emergency().Active)
}

// progressed takes the request return from a response: the 183 of a Muster server, or else the 200.
func (c *Call) progressed(res *sipua.Response) {
	_, info, err := res.Bodies()
	group := cmp.Or(info.CallingGroup, info.RequestURI) // some servers use the latter
	if err != nil || group == "" || c.state.Group != "" {
		return
	}
	c.state.Group, c.state.PreconfiguredGroup = group, info.PreconfiguredGroup
	c.report(CallAuthorised{Call: c, Group: group, PreconfiguredGroup: info.PreconfiguredGroup})
	if info.AckTimeout > 0 && res.Status < 200 {
		c.ackDeadline = time.Now().Add(info.AckTimeout)
		c.reviewAck(AckWaiting)
	}
	c.joinSession(res.Contact())
}

func (c *Call) answered(res *sipua.Response, err error) {
	if err != nil {
		c.dialog.Close()
		c.end(Ending{Reason: EndConnectionLost, Err: err})
		return
	}
	parts, info, err := res.Bodies()
	if refusal := res.Refusal(); refusal != nil {
		c.refused(refusal, parts)
		return
	}
	if err == nil {
		c.remote, err = media.Parse(parts)
	}
	if err == nil && !c.remote.Accepts(c.format()) {
		err = errors.New("the server's answer has no audio format that was offered")
	}
	if err != nil {
		c.bye(mcptt.ReleasedUnexplained)
		c.end(Ending{Reason: EndFailed, Err: err})
		return
	}
	if caller := info.CallingUser; caller != "" && caller != c.state.Caller { // a call that was running already
		c.state.Caller, c.state.CallerAlias = caller, ""
	}
	c.progressed(res)
	c.joinSession(res.Contact())
	c.learn(info, "")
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
