package server

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
	"muster/internal/server/arbiter"
	"muster/internal/server/config"
	"muster/internal/server/feed"
)

// call carries out what one call's state machines decide. Its goroutine alone touches what changes.
type call struct {
	server      *Server
	log         *slog.Logger
	group       mcptt.ID
	session     string
	sessionType mcptt.Session
	// policy is that at the start; a reload does not change it.
	policy  config.Adhoc
	details atomic.Pointer[mcptt.Details]
	// request is the caller's INVITE.
	request   *request
	roster    *feed.Feed[mcptt.Participant]
	selection atomic.Pointer[selection]
	watch     *watch
	// choosing says that new criteria are being tried, and filled that a nearest term has all whom it asks for.
	choosing, filled atomic.Bool
	// inbox has no buffer, so work is either done or known to be refused.
	inbox   chan func()
	stopped chan struct{}

	machine *adhoc.Call
	// initiator is the caller, or the desk that has taken the call over; heldBy is who holds it open.
	initiator *config.User
	heldBy    mcptt.ID
	// waiting holds events that arose while actions were being carried out.
	waiting  []adhoc.Event
	legs     map[adhoc.Leg]*leg
	lastLeg  adhoc.Leg
	caller   *leg
	plane    *mediaPlane
	rollCall rollCall
	keys     *callKeys // nil unless the call has a key of its own
	// turnedAway are those who have just offered clear speech to the encrypted call.
	turnedAway map[mcptt.ID]bool
	kind       mcptt.Kind
	// raisedBy last made the call more urgent; declared holds those who have said in it that they are in emergency.
	raisedBy mcptt.ID
	declared map[mcptt.ID]bool
	// distressed holds the participants whose last location report was an emergency one.
	distressed map[mcptt.ID]bool
	guests     map[mcptt.ID]*guest
	inquiries  []*inquiry
	// former is the criteria to go back to, should no partner have a match for new ones that have none here.
	former *selection
	// overflowed says that some who match had no room.
	overflowed, finished bool
}

// startCall takes over the watch.
func (s *Server) startCall(u setUp, w *watch) *mcptt.Refusal {
	c := s.newCall(u, w)
	var err error
	if c.plane, err = s.openMediaPlane(u.format, u.offer.Secure, u.kind); err != nil {
		s.watchers.remove(w)
		return s.mediaRefusal(err)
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
	level := slog.LevelInfo
	if c.kind.Urgency() > 0 {
		level = slog.LevelWarn
	}
	c.log.Log(context.Background(), level, "call started", "caller", u.user.ID, "kind", c.kind, "invitees", len(u.invitees))
	s.sip.Go(func(context.Context) {
		if u.kind == mcptt.Emergency && !u.onAlert() { // a call to an alert's group answers an emergency that is stored already
			c.storeEmergency(u.user.ID, u.info.Alias, u.location.Position())
		}
		c.receiveCaller(u)
		c.run()
	})
	return nil
}

func (s *Server) newCall(u setUp, w *watch) *call {
	policy := s.config().Adhoc
	switch u.info.SessionType {
	case mcptt.Prearranged:
		policy.ReleaseWhenInitiatorLeaves, policy.MinParticipants, policy.MaxParticipants = false, 2, config.MostParticipants
	case mcptt.Private:
		policy.ReleaseWhenInitiatorLeaves, policy.MinParticipants = true, 2
	}
	c := &call{
		server: s, sessionType: u.info.SessionType, policy: policy, initiator: u.user, request: u.request, roster: feed.New[mcptt.Participant](), watch: w,
		inbox: make(chan func()), stopped: make(chan struct{}), legs: map[adhoc.Leg]*leg{}, guests: map[mcptt.ID]*guest{},
		kind: u.kind, raisedBy: u.user.ID, declared: map[mcptt.ID]bool{u.user.ID: u.kind == mcptt.Emergency}, distressed: map[mcptt.ID]bool{},
		machine: adhoc.New(adhoc.Policy{
			MaxDuration: policy.MaxDuration, AckTimeout: policy.AckTimeout, Abandon: u.user.Profile.AckPolicy == config.AckAbandon,
			ReleaseWhenInitiatorLeaves: policy.ReleaseWhenInitiatorLeaves, MinParticipants: policy.MinParticipants, MaxInvitees: policy.MaxParticipants,
			ByCriteria: u.criteria != nil, ByAffiliation: u.info.SessionType == mcptt.Prearranged, Emergency: u.kind == mcptt.Emergency,
		}),
	}
	if u.encryption == mcptt.CallKey {
		c.keys = &callKeys{generation: 1, sealed: map[mcptt.ID][]byte{}}
	}
	c.details.Store(&mcptt.Details{Name: u.name, Owner: u.user.ID})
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
	c.server.watchers.narrow(c.watch, c.concerns)
	c.stepFloor(arbiter.Indicate{Indicator: floor.IndicatorOf(c.kind)}) // a group in emergency has made it more urgent
	callTimer, floorTimer := time.NewTimer(0), time.NewTimer(0)
	review := time.NewTicker(reviewInterval)
	defer review.Stop()
	for c.advance(); !c.finished; c.advance() {
		c.tellMissing()
		if c.reviewKeys(); len(c.waiting) > 0 {
			continue
		}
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
			c.recallGuests()
			c.inquire()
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
		c.seek()
	case adhoc.Answer:
		c.answerCaller(action)
	case adhoc.Refuse:
		c.refuseCaller(c.explain(action.Refusal))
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
		c.dropEmergencies()
		c.server.forget(c)
		for _, l := range c.legs {
			c.dismiss(l, action.Reason)
		}
		for _, q := range c.inquiries {
			c.closeInquiry(q)
		}
		c.log.Info("call released", "reason", action.Reason)
	}
}

func (c *call) report(p mcptt.Participant) {
	if user := c.server.users.User(p.ID); user != nil {
		p.Name = user.Name
	} else if alias := c.server.users.Alias(p.ID); alias != nil {
		p.Name = alias.Name
	} else if g := c.guest(p.ID); g != nil && !g.show(&p) {
		return
	}
	if p.State == mcptt.Removed && p.Acknowledged {
		c.lockOut(p.ID)
	}
	p.Agency = c.server.agencyOf(p.ID)
	c.rollCall.due = true
	c.refreshMember(p.ID)
	c.log.Debug("participant", "user", p.ID, "state", p.State)
	c.server.watchers.list(c.watch, p.ID)
	c.roster.Set(p.ID, p)
	if !c.machine.Has(p.ID) {
		c.absent(p.ID)
		c.roster.Drop(p.ID)
	}
}

// contact returns the session identity as a peer should use it.
func (c *call) contact(peer sipua.Peer) sipua.Contact {
	return sipua.FocusContact(c.server.uriFor(c.session, peer))
}

// groupInfo returns what every participant is told about the group.
func (c *call) groupInfo() body.Info {
	info := body.Info{SessionType: c.sessionType, CallingGroup: c.group, Criteria: c.criteriaText(), Priority: c.request.info.Priority}
	switch c.sessionType {
	case mcptt.Adhoc:
		info.PreconfiguredGroup = c.server.templateFor(c.request)
	case mcptt.Private:
		if info.CallingGroup = ""; c.plane.secure && c.keys == nil {
			info.PreconfiguredGroup = c.server.templateFor(c.request)
		}
	}
	if name := c.details.Load().Name; name != "" {
		info.Name = &name
	}
	if c.kind.Urgency() > 0 && c.raisedBy != c.initiator.ID {
		info.OriginatedBy = c.raisedBy
	}
	if c.plane.secure {
		info.Encrypted = body.True
	} else if c.request.info.Encrypted == body.True { // with a clear offer; the caller must not believe that it is
		info.Encrypted = body.False
	}
	if c.keys != nil {
		info.CallKey = body.True
	}
	return info.WithKind(c.kind, body.True)
}
