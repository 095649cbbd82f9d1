package server

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/criteria"
	"muster/internal/server/config"
	"muster/internal/server/partner"
	"muster/internal/server/registry"
)

const (
	// maxEvaluations bounds the calls of one partner for which criteria are followed at once.
	maxEvaluations = 1000
	// signOutGrace lets the news that a user has lost the connection arrive before that of their no longer matching.
	signOutGrace = time.Second
)

// question is a partner's get-userlist.
type question struct {
	selection
	caller  mcptt.ID
	leased  bool
	expires time.Time
}

// evaluation follows a partner's criteria among our users, and tells it who comes and goes (TS 24.379 §17.3.6).
type evaluation struct {
	partner *partnerSystem
	group   mcptt.ID
	// asked holds the latest question that has not been taken up. The partner's mutex guards sending to it.
	asked chan question
	stop  context.CancelFunc

	question
	// matching holds when each match was last seen signed in; told, whom the partner believes to match.
	matching map[mcptt.ID]time.Time
	told     map[mcptt.ID]bool
	// owesList says that the question has not had its answer.
	owesList bool
}

// evaluate serves get-userlist.
func (p *partnerSystem) evaluate(r *request) *mcptt.Refusal {
	s, group := p.server, r.info.RequestURI
	q := question{caller: r.info.CallingUser, leased: r.info.Lease > 0, expires: time.Now().Add(s.config().Adhoc.MaxDuration)}
	switch {
	case !p.Agreement().ShareUsers:
		return errNotShared()
	case q.caller != "" && !p.speaksFor(q.caller):
		return p.errNotItsUser(q.caller)
	case group == "":
		return mcptt.Refuse(mcptt.WarnUnknownAdhocGroup)
	case q.leased:
		q.expires = time.Now().Add(min(r.info.Lease, time.Hour))
	}
	parsed, refusal := s.parseCriteria(r.info.Criteria, r.info.Definitions)
	if refusal == nil && !q.leased && len(s.matchesAmong(s.users.Everyone(), q.caller, parsed)) == 0 {
		refusal = errNobodyMatches() // which the standard takes as the end of it; one that gives a lease wants us to go on
	}
	if refusal != nil {
		p.stopEvaluating(group, nil, "its new criteria were refused")
		return refusal
	}
	q.selection = selection{parsed, r.info.Criteria}
	p.mu.Lock()
	defer p.mu.Unlock()
	e := p.evaluations[group]
	if e == nil && len(p.evaluations) >= maxEvaluations {
		return &mcptt.Refusal{Status: sip.StatusBusyHere, Detail: "too many calls are being followed for this partner"}
	} else if e == nil {
		e = p.startEvaluating(group)
	}
	r.OK()
	select {
	case <-e.asked:
	default:
	}
	e.asked <- q
	return nil
}

// startEvaluating needs p.mu.
func (p *partnerSystem) startEvaluating(group mcptt.ID) *evaluation {
	s := p.server
	life, stop := context.WithCancel(context.Background())
	e := &evaluation{partner: p, group: group, asked: make(chan question, 1), stop: stop, matching: map[mcptt.ID]time.Time{}}
	p.evaluations[group] = e
	s.log.Info("evaluating criteria", "partner", p.Agreement().Domain, "group", group)
	untie := p.Tie(&partner.Tie{End: func(mcptt.ReleaseReason) { p.stopEvaluating(group, e, "the partner was lost") }})
	s.sip.Go(func(ctx context.Context) {
		defer context.AfterFunc(ctx, stop)()
		defer untie()
		p.stopEvaluating(group, e, e.run(life))
	})
	return e
}

// stopEvaluating ends the evaluation for a group, if it is that one or, for nil, whichever it is.
func (p *partnerSystem) stopEvaluating(group mcptt.ID, only *evaluation, why string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if e := p.evaluations[group]; e != nil && (only == nil || e == only) {
		delete(p.evaluations, group)
		e.stop()
		p.server.log.Info("stopped evaluating criteria", "partner", p.Agreement().Domain, "group", group, "why", why)
	}
}

// run returns why it stopped.
func (e *evaluation) run(ctx context.Context) string {
	s := e.partner.server
	w := s.watchers.add()
	defer s.watchers.remove(w)
	review := time.NewTicker(reviewInterval)
	defer review.Stop()
	for news, tick := (<-chan struct{})(nil), (<-chan time.Time)(nil); ; {
		select {
		case e.question = <-e.asked:
			e.owesList = true
			e.judge(s.users.Everyone())
		case <-news:
			e.judge(s.statuses(s.watchers.take(w)))
		case <-tick:
			if time.Now().After(e.expires) && (e.leased || !e.inUse()) {
				return "the partner has not asked again"
			}
			maps.DeleteFunc(e.matching, func(id mcptt.ID, _ time.Time) bool { return s.users.User(id) == nil })
			e.judge(s.statuses(slices.Collect(maps.Keys(e.matching))))
		case <-ctx.Done():
			return "the server is stopping"
		}
		news, tick = w.wake, review.C
		err := e.tell(ctx)
		if refusal, ok := errors.AsType[*mcptt.Refusal](err); ok && refusal.Status < sip.StatusInternalServerError && refusal.Status != sip.StatusRequestTimeout {
			return "the partner answered " + refusal.Error()
		} else if err != nil {
			news = nil // the next review tries again
		}
	}
}

// inUse reports whether any of our users is in the call.
func (e *evaluation) inUse() bool {
	return slices.ContainsFunc(e.partner.Ties(), func(t *partner.Tie) bool { return t.Group == e.group })
}

func (e *evaluation) judge(statuses []registry.Status) {
	s, now := e.partner.server, time.Now()
	if e.Ranks() {
		statuses = s.users.Everyone()
	}
	var units []criteria.Unit
	seen := map[mcptt.ID]time.Time{}
	for _, status := range statuses {
		last, member := e.matching[status.ID]
		if seen[status.ID] = last; callable(status) {
			seen[status.ID] = now
		}
		if member && callable(status) && (status.Distress || s.alerts.raisedBy(status.ID)) {
			e.matching[status.ID] = now // nobody is dropped in an emergency
			continue
		}
		if delete(e.matching, status.ID); now.Sub(seen[status.ID]) < signOutGrace {
			units = append(units, s.unit(e.caller, status, member))
		}
	}
	for _, id := range e.Select(now, units) {
		if len(e.matching) < config.MostParticipants {
			e.matching[id] = seen[id]
		}
	}
}

// tell sends the partner what it does not know yet, one MESSAGE at a time.
func (e *evaluation) tell(ctx context.Context) error {
	matching := slices.Sorted(maps.Keys(e.matching))
	if e.owesList {
		e.told = map[mcptt.ID]bool{}
		err := e.send(ctx, body.Userlist, matching)
		e.owesList = err != nil
		return err
	}
	gone := slices.DeleteFunc(slices.Sorted(maps.Keys(e.told)), func(id mcptt.ID) bool { return !e.matching[id].IsZero() })
	if err := e.send(ctx, body.AddUsers, slices.DeleteFunc(matching, func(id mcptt.ID) bool { return e.told[id] })); err != nil {
		return err
	}
	return e.send(ctx, body.RemoveUsers, gone)
}

func (e *evaluation) send(ctx context.Context, errand body.Errand, users []mcptt.ID) error {
	if len(users) == 0 && errand != body.Userlist {
		return nil
	}
	list := make(body.List, len(users))
	for i, id := range users {
		list[i].ID = id
	}
	info := body.Info{RequestURI: e.group, Criteria: e.text}
	info.Errand, info.Sequence = errand, int(e.partner.server.sequence.Add(1))
	if err := e.partner.Tell(ctx, info.Part(), list.Part()); err != nil {
		return err
	}
	for _, id := range users {
		if delete(e.told, id); errand != body.RemoveUsers {
			e.told[id] = true
		}
	}
	return nil
}

func errNotShared() *mcptt.Refusal {
	return mcptt.Refuse(mcptt.WarnNotAllowed).Because("it does not share its users with this system")
}
