package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/floor/participant"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
)

// maxInvitees is the most that any Muster server can be set to take, and about what one SIP message holds.
const maxInvitees = 5000

// CallRequest describes an ad hoc group call to place.
type CallRequest struct {
	// Invite lists who is called.
	Invite []ID
	Kind   Kind // default Normal
	// Group proposes the ad hoc group's ID. The server may choose another.
	Group ID
	// Talk starts the call with PTT down, as an implicit floor request. It needs its [Call.Release].
	Talk bool
}

// Call places a call and returns at once. [Call.Wait], or the events, tell how it goes.
func (c *Client) Call(request CallRequest) (*Call, error) {
	request, err := request.complete(c.config.ID)
	if err != nil {
		return nil, err
	}
	state := CallState{Phase: PhaseCalling, Kind: request.Kind, Caller: c.config.ID, Codec: Opus, Floor: Floor{State: FloorIdle, MayRequest: true}}
	state.Participants = []Participant{{ID: c.config.ID, State: Joined}}
	for _, id := range request.Invite {
		state.Participants = append(state.Participants, Participant{ID: id, State: Invited})
	}
	call, err := c.newCall(state)
	if err != nil {
		return nil, err
	}
	call.start(func() { call.place(request) })
	return call, nil
}

func (r CallRequest) complete(self ID) (CallRequest, error) {
	switch r.Kind = cmp.Or(r.Kind, Normal); r.Kind {
	case Normal, Broadcast, ImminentPeril, Emergency:
	default:
		return r, fmt.Errorf("%q is not a kind of call", r.Kind)
	}
	if len(r.Invite) > maxInvitees {
		return r, fmt.Errorf("%d people cannot be invited: the limit is %d", len(r.Invite), maxInvitees)
	}
	var invite []ID
	seen := map[ID]bool{self: true}
	for _, typed := range r.Invite {
		id, err := ParseID(string(typed))
		if err != nil {
			return r, err
		}
		if !seen[id] {
			seen[id], invite = true, append(invite, id)
		}
	}
	if r.Invite = invite; len(invite) == 0 {
		return r, errors.New("a call needs somebody else to invite")
	}
	var err error
	if r.Group != "" {
		r.Group, err = ParseID(string(r.Group))
	}
	return r, err
}

// place sends the INVITE of TS 24.379 §17.2.2.1.1.
func (c *Call) place(request CallRequest) {
	c.local.Formats = []media.Format{media.OpusFormat()}
	// The server answers with the highest priority that it allows.
	c.local.FloorParameters = media.FloorParameters{Queueing: true, Priority: 255, Granted: true, ImplicitRequest: request.Talk}
	info := body.Info{SessionType: body.Adhoc, RequestURI: request.Group, ClientID: c.client.clientID}.WithKind(request.Kind, body.True)
	list := make(body.List, len(request.Invite))
	for i, id := range request.Invite {
		list[i].ID = id
	}
	content := sipua.Content{
		Headers: sipua.FromClient(sipua.ResourcePriority(request.Kind)),
		Parts:   body.Parts{c.local.Part(), info.Part(), list.Part()},
	}
	if request.Talk {
		c.press()
	}
	c.dialog = c.client.sip.NewDialog(c.link.service, c.link.contact(), c.owner())
	placing, cancel := context.WithCancel(context.Background())
	c.cancel = cancel
	c.client.sip.Owe(func(ctx context.Context) {
		res, err := c.dialog.Invite(placing, content, func(res *sipua.Response) { c.do(func() { c.progressed(res) }) })
		if c.do(func() { c.answered(res, err) }) {
			return
		}
		if err == nil && res.Refusal() == nil && c.wasCancelled() { // the answer crossed our CANCEL
			c.dialog.Bye(ctx, mcptt.ReleasedByUser)
		}
		c.dialog.Close()
	})
}

func (c *Call) wasCancelled() bool {
	<-c.done
	return c.published.Load().Ending.Reason == EndCancelled
}

// progressed takes the request return from a response: the 183 of a Muster server, or else the 200.
func (c *Call) progressed(res *sipua.Response) {
	parts, err := res.Parts()
	if err != nil || c.state.Group != "" {
		return
	}
	info, err := parts.Info()
	group := cmp.Or(info.CallingGroup, info.RequestURI) // some servers use the latter
	if err != nil || group == "" {
		return
	}
	c.state.Group, c.state.PreconfiguredGroup = group, info.PreconfiguredGroup
	c.report(CallAuthorised{Call: c, Group: group, PreconfiguredGroup: info.PreconfiguredGroup})
	c.watchRoster(res.Contact())
}

func (c *Call) answered(res *sipua.Response, err error) {
	if err != nil {
		c.dialog.Close()
		c.end(Ending{Reason: EndConnectionLost, Err: err})
		return
	}
	parts, err := res.Parts()
	if refusal := res.Refusal(); refusal != nil {
		if roster, err := parts.Conference(); err == nil {
			c.applyRoster(roster)
		}
		if refusal.Warning == mcptt.WarnUserUnknown {
			signal(c.client.refresh)
		}
		c.dialog.Close()
		c.end(Ending{Reason: EndRefused, Err: publicError(refusal)})
		return
	}
	if err == nil {
		c.remote, err = media.Parse(parts)
	}
	if err == nil && !c.remote.Accepts(c.format()) {
		err = errors.New("the server's answer has no audio format that was offered")
	}
	if err != nil {
		c.bye(mcptt.ReleasedByUser)
		c.end(Ending{Reason: EndFailed, Err: err})
		return
	}
	c.progressed(res)
	c.watchRoster(res.Contact())
	c.establish(participant.Established{Implicit: c.remote.ImplicitRequest, Granted: c.remote.Granted, AudioSSRC: c.remote.AudioSSRC})
}
