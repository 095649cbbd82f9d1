package server

import (
	"context"
	"log/slog"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
	"muster/internal/server/arbiter"
	"muster/internal/server/config"
	"muster/internal/server/feed"
)

// call carries out what one call's state machines decide. Its goroutine alone touches what changes.
type call struct {
	server    *Server
	log       *slog.Logger
	group     mcptt.ID
	session   string
	kind      mcptt.Kind
	initiator *config.User
	roster    *feed.Feed[mcptt.Participant]
	// inbox has no buffer, so work is either done or known to be refused.
	inbox   chan func()
	stopped chan struct{}

	machine *adhoc.Call
	// waiting holds events that arose while actions were being carried out.
	waiting  []adhoc.Event
	legs     map[adhoc.Leg]*leg
	lastLeg  adhoc.Leg
	caller   *leg
	request  *request
	plane    *mediaPlane
	finished bool
}

func (s *Server) startCall(setUp setUp) *mcptt.Refusal {
	policy := s.config.Adhoc
	c := &call{
		server: s, kind: setUp.kind, initiator: setUp.user, request: setUp.request, roster: feed.New[mcptt.Participant](),
		inbox: make(chan func()), stopped: make(chan struct{}), legs: map[adhoc.Leg]*leg{},
		machine: adhoc.New(adhoc.Policy{
			MaxDuration: policy.MaxDuration, ReleaseWhenInitiatorLeaves: policy.ReleaseWhenInitiatorLeaves, MinParticipants: policy.MinParticipants,
		}),
	}
	var err error
	if c.plane, err = s.openMediaPlane(setUp.format, setUp.kind); err != nil {
		s.log.Error("no media for a call", "error", err)
		return &mcptt.Refusal{Status: sip.StatusServiceUnavailable, Detail: "no media port is free"}
	}
	if refusal := s.enrol(c, setUp.info.RequestURI); refusal != nil {
		c.plane.close()
		return refusal
	}
	c.log = s.log.With("group", c.group)
	c.log.Info("call started", "caller", setUp.user.ID, "kind", c.kind, "invitees", len(setUp.invitees))
	s.sip.Go(func(context.Context) {
		c.receiveCaller(setUp)
		c.run()
	})
	return nil
}

// do runs work on the call's goroutine and reports whether it will. It does not once the call has ended.
func (c *call) do(work func()) bool {
	select {
	case c.inbox <- work:
		return true
	case <-c.stopped:
		return false
	}
}

// post hands the machine an event from another goroutine.
func (c *call) post(ev adhoc.Event) { c.do(func() { c.raise(ev) }) }

// raise hands the machine an event once the work in hand is done.
func (c *call) raise(ev adhoc.Event) { c.waiting = append(c.waiting, ev) }

func (c *call) run() {
	c.plane.serve(c)
	callTimer, floorTimer := time.NewTimer(0), time.NewTimer(0)
	for c.advance(); !c.finished; c.advance() {
		setTimer(callTimer, c.machine.Deadline())
		setTimer(floorTimer, c.plane.arbiter.Deadline())
		select {
		case work := <-c.inbox:
			work()
		case from := <-c.plane.heard:
			c.heardSpeech(from)
		case <-callTimer.C:
			c.raise(adhoc.Timeout{})
		case <-floorTimer.C:
			c.stepFloor(arbiter.Timeout{})
		}
	}
	close(c.stopped)
	c.roster.Close()
	c.plane.close()
}

func setTimer(timer *time.Timer, deadline time.Time) {
	if deadline.IsZero() {
		timer.Stop()
	} else {
		timer.Reset(time.Until(deadline))
	}
}

func (c *call) advance() {
	for len(c.waiting) > 0 {
		ev := c.waiting[0]
		c.waiting = c.waiting[1:]
		for _, action := range c.machine.Step(time.Now(), ev) {
			c.perform(action)
		}
	}
}

func (c *call) perform(action adhoc.Action) {
	switch action := action.(type) {
	case adhoc.Invite:
		c.invite(action.User)
	case adhoc.Answer:
		c.answerCaller()
	case adhoc.Refuse:
		// The roster tells the caller why each invitee stayed away.
		c.server.refuse(c.request.Request, action.Refusal, sipua.Content{Parts: body.Parts{c.renderRoster(c.roster.FirstPage())}})
		c.drop(c.caller)
	case adhoc.Admit:
		if l := c.legs[action.Leg]; l != nil {
			c.admit(l)
		}
	case adhoc.Dismiss:
		if l := c.legs[action.Leg]; l != nil {
			c.dismiss(l, action.Reason)
		}
	case adhoc.Report:
		c.report(action.Participant)
	case adhoc.Finish:
		c.finished = true
		c.server.forget(c)
		c.log.Info("call released", "reason", action.Reason)
	}
}

func (c *call) report(p mcptt.Participant) {
	if user := c.server.users.User(p.ID); user != nil {
		p.Name = user.Name
	}
	c.log.Debug("participant", "user", p.ID, "state", p.State)
	c.roster.Set(p.ID, p)
	if !c.machine.Has(p.ID) && p.State != mcptt.Invited {
		c.roster.Drop(p.ID)
	}
}

// contact returns the session identity as a peer should use it.
func (c *call) contact(peer sipua.Peer) sipua.Contact {
	return sipua.FocusContact(sipua.ContactURI(c.session, c.server.Addr(), peer.Transport))
}

// groupInfo returns what every participant is told about the group.
func (c *call) groupInfo() body.Info {
	info := body.Info{SessionType: body.Adhoc, CallingGroup: c.group, PreconfiguredGroup: c.server.config.Adhoc.PreconfiguredGroup}
	return info.WithKind(c.kind, body.True)
}
