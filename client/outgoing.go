package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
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
	if group := c.alertNamed(request.Alert).Prearranged; group != "" {
		request.Session, request.Group, request.Alert = Prearranged, group, ""
	}
	if c.Emergency().Active {
		request.Kind = Emergency
	} else if request.Kind == Emergency {
		c.declareEmergency(nil, "")
	}
	if request.Encryption = request.encryption(c.config.ID); request.Encryption != Clear {
		if err := c.CanEncrypt(); err != nil {
			return nil, fmt.Errorf("the call cannot be encrypted: %w", err)
		}
	}
	request.As = cmp.Or(request.As, c.Alias())
	required := make(map[ID]bool, len(request.Required))
	for _, id := range request.Required {
		required[id] = true
	}
	formats := media.Offer(c.config.Codecs...)
	state := CallState{
		Phase: PhaseCalling, Kind: request.Kind, Priority: request.Priority, Caller: c.config.ID, CallerAlias: request.As,
		Session: request.Session, Encryption: request.Encryption, Details: Details{Name: request.Name},
		Criteria: request.Criteria, Codec: soleCodec(formats), Floor: Floor{State: FloorIdle, MayRequest: true},
		Participants: []Participant{{ID: c.config.ID, State: Joined, Alias: request.As, Acknowledged: true}},
	}
	if request.Session == Prearranged {
		state.Group = request.Group
	}
	for _, id := range request.Invite {
		state.Participants = append(state.Participants, Participant{ID: id, State: Invited, Required: required[id]})
	}
	call, err := c.newCall(state)
	if err != nil {
		return nil, err
	}
	call.alias, call.required, call.makesKey = request.As, required, request.Encryption == CallKey
	call.start(func() { call.place(request, formats, sipua.URI{}) })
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
	if was.Session == Private {
		return nil, errors.New("a private call ends when either side leaves")
	}
	call, err := c.client.newCall(CallState{
		Phase: PhaseCalling, Kind: was.Kind, Priority: was.Priority, Incoming: was.Incoming, Caller: was.Caller, CallerAlias: was.CallerAlias,
		CalledAlias: was.CalledAlias, Group: was.Group, PreconfiguredGroup: was.PreconfiguredGroup, Criteria: was.Criteria, Codec: was.Codec,
		Session: was.Session, Encryption: was.Encryption, DeclaredBy: was.DeclaredBy, Details: was.Details, Floor: Floor{State: FloorIdle, MayRequest: true},
	})
	if err != nil {
		return nil, err
	}
	call.alias, call.required, call.session, call.rejoining = c.alias, c.required, c.session, true
	call.start(func() {
		call.place(CallRequest{Session: was.Session, Kind: Normal, As: c.client.aliasIn(c.alias)}, c.local.Formats, c.session)
	})
	return call, nil
}

// place sends the INVITE of TS 24.379 §17.2.2.1.1 or, to a session identity, that of §17.2.5.1.1.
func (c *Call) place(request CallRequest, formats []media.Format, session sipua.URI) {
	c.local.Formats = formats
	c.streams.coding.set(c.state.Codec, formats[0].AMRWB().Modes)
	// The server answers with the highest priority that it allows.
	c.local.FloorParameters = media.FloorParameters{Queueing: true, Priority: 255, Granted: true, ImplicitRequest: request.Talk, FloorSSRC: c.streams.ssrc}
	c.local.Secure, c.local.FloorKey = c.state.Encryption != Clear, c.floorKey.ID()
	if request.Talk {
		c.press()
	}
	if len(request.Required) > 0 {
		c.reviewAck(AckWaiting)
	}
	c.invite(request, session)
}

func (c *Call) invite(request CallRequest, session sipua.URI) {
	content := sipua.Content{Headers: sipua.FromClient(sipua.ResourcePriority(request.Kind)), Parts: c.requestBodies(request)}
	if request.Session == Private { // the callee's own setting still decides
		content.Headers = append(content.Headers, sipua.Header{Name: "Answer-Mode", Value: "Auto"})
	}
	to := c.link.service
	to.Target = session
	dialog := c.client.sip.NewDialog(to, c.link.contact(), c.owner())
	placing, cancel := context.WithCancel(context.Background())
	c.dialog, c.cancel = dialog, cancel
	c.client.sip.Owe(func(ctx context.Context) {
		res, err := dialog.Invite(placing, content, func(res *sipua.Response) { c.do(func() { c.progressed(res) }) })
		if c.do(func() { c.answered(request, session, res, err) }) {
			return
		}
		if <-c.done; err == nil && res.Refusal() == nil && c.state.Ending.Reason == EndCancelled { // the answer crossed our CANCEL
			reason := mcptt.ReleasedByUser
			if !session.IsZero() || request.Alert != "" || request.Session == Prearranged { // the call may be somebody else's
				reason = mcptt.ReleasedUnexplained
			}
			dialog.Bye(ctx, reason)
		}
		dialog.Close()
	})
}

func (c *Call) requestBodies(request CallRequest) body.Parts {
	info := body.Info{
		SessionType: request.Session, CalledAlias: request.through, RequestURI: request.Group, ClientID: c.client.clientID,
		Criteria: request.Criteria, Priority: request.Priority, Alias: request.As, PreconfiguredGroup: request.PreconfiguredGroup,
	}
	if c.local.Secure {
		info.Encrypted = body.True
	}
	if c.makesKey {
		info.CallKey = body.True
	}
	if request.Name != "" {
		info.Name = &request.Name
	}
	if request.Session == Prearranged && request.Kind == Emergency {
		info.GroupAlert = body.False
	}
	if request.Session == Private && slices.ContainsFunc(c.client.System().Aliases, func(a Alias) bool { return a.ID == request.Invite[0] }) {
		info.ToAlias = body.True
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
