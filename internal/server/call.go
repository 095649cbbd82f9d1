package server

import (
	"context"
	"log/slog"
	"sync/atomic"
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
	initiator *config.User
	// request is the caller's INVITE.
	request   *request
	roster    *feed.Feed[mcptt.Participant]
	selection atomic.Pointer[selection]
	watch     *watch
	// inbox has no buffer, so work is either done or known to be refused.
	inbox   chan func()
	stopped chan struct{}

	machine *adhoc.Call
	// waiting holds events that arose while actions were being carried out.
	waiting  []adhoc.Event
	legs     map[adhoc.Leg]*leg
	lastLeg  adhoc.Leg
	caller   *leg
	plane    *mediaPlane
	rollCall rollCall
	kind     mcptt.Kind
	// raisedBy last made the call more urgent; declared holds those who have said in it that they are in emergency.
	raisedBy mcptt.ID
	declared map[mcptt.ID]bool
	// distressed holds the participants whose last location report was an emergency one.
	distressed map[mcptt.ID]bool
	// overflowed says that some who match had no room.
	overflowed, finished bool
}

// startCall takes over the watch.
func (s *Server) startCall(u setUp, w *watch) *mcptt.Refusal {
	c := s.newCall(u, w)
	var err error
	if c.plane, err = s.openMediaPlane(u.format, u.kind); err != nil {
		s.watchers.remove(w)
		s.log.Error("no media for a call", "error", err)
		return &mcptt.Refusal{Status: sip.StatusServiceUnavailable, Detail: "no media port is free"}
	}
	running, refusal := s.enrol(c, u)
	for running != nil && !running.do(func() { running.join(u.request) }) { // it has just ended
		running, refusal = s.enrol(c, u)
	}
	if running != nil || refusal != nil {
		c.free()
		return refusal
	}
	c.log = s.log.With("group", c.group)
	c.log.Info("call started", "caller", u.user.ID, "kind", c.kind, "invitees", len(u.invitees))
	s.sip.Go(func(context.Context) {
		c.receiveCaller(u)
		c.run()
	})
	return nil
}

func (s *Server) newCall(u setUp, w *watch) *call {
	policy := s.config.Adhoc
	c := &call{
		server: s, initiator: u.user, request: u.request, roster: feed.New[mcptt.Participant](), watch: w,
		inbox: make(chan func()), stopped: make(chan struct{}), legs: map[adhoc.Leg]*leg{},
		kind: u.kind, raisedBy: u.user.ID, declared: map[mcptt.ID]bool{u.user.ID: u.kind == mcptt.Emergency}, distressed: map[mcptt.ID]bool{},
		machine: adhoc.New(adhoc.Policy{
			MaxDuration: policy.MaxDuration, AckTimeout: policy.AckTimeout, Abandon: u.user.Profile.AckPolicy == config.AckAbandon,
			ReleaseWhenInitiatorLeaves: policy.ReleaseWhenInitiatorLeaves, MinParticipants: policy.MinParticipants, MaxInvitees: policy.MaxParticipants,
			ByCriteria: u.criteria != nil, Emergency: u.kind == mcptt.Emergency,
		}),
	}
	if u.criteria != nil {
		c.selection.Store(&selection{u.criteria, u.info.Criteria})
	}
	return c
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
	review := time.NewTicker(reviewInterval)
	defer review.Stop()
	for c.advance(); !c.finished; c.advance() {
		c.tellMissing()
		setTimer(callTimer, c.machine.Deadline())
		setTimer(floorTimer, c.plane.arbiter.Deadline())
		select {
		case work := <-c.inbox:
			work()
		case from := <-c.plane.heard:
			c.heardSpeech(from)
		case <-c.watch.wake:
			c.usersChanged(c.server.watchers.take(c.watch))
		case <-review.C:
			c.usersChanged(c.machine.Users())
		case <-callTimer.C:
			c.raise(adhoc.Timeout{})
		case <-floorTimer.C:
			c.stepFloor(arbiter.Timeout{})
		}
	}
	c.free()
}

func (c *call) free() {
	close(c.stopped)
	c.server.watchers.remove(c.watch)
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
		c.invite(action)
	case adhoc.Seek:
		match, _ := c.judge(c.selection.Load().Criteria, c.server.users.Everyone())
		match.Sought = true
		c.raise(match)
	case adhoc.Answer:
		c.answerCaller(action)
	case adhoc.Refuse:
		c.refuseCaller(action.Refusal)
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
		for _, l := range c.legs {
			c.dismiss(l, action.Reason)
		}
		c.log.Info("call released", "reason", action.Reason)
	}
}

func (c *call) report(p mcptt.Participant) {
	if user := c.server.users.User(p.ID); user != nil {
		p.Name = user.Name
	} else if alias := c.server.users.Alias(p.ID); alias != nil {
		p.Name = alias.Name
	}
	c.rollCall.due = true
	c.refreshMember(p.ID)
	c.log.Debug("participant", "user", p.ID, "state", p.State)
	c.roster.Set(p.ID, p)
	if !c.machine.Has(p.ID) {
		c.roster.Drop(p.ID)
	}
}

// contact returns the session identity as a peer should use it.
func (c *call) contact(peer sipua.Peer) sipua.Contact {
	return sipua.FocusContact(sipua.ContactURI(c.session, c.server.Addr(), peer.Transport))
}

// groupInfo returns what every participant is told about the group.
func (c *call) groupInfo() body.Info {
	info := body.Info{
		SessionType: body.Adhoc, CallingGroup: c.group, PreconfiguredGroup: c.server.templateFor(c.request),
		Criteria: c.criteriaText(), Priority: c.request.info.Priority,
	}
	if c.request.info.Encrypted == body.True { // the caller must not believe that it is
		info.Encrypted = body.False
	}
	return info.WithKind(c.kind, body.True)
}
