package server

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/server/adhoc"
	"muster/internal/server/partner"
)

const (
	// listPatience is how long a call that has nobody else waits for a partner's list.
	listPatience = 2 * time.Second
	// A question is repeated well within its lease, and sooner if it went unanswered.
	askAgain, askAgainSoon, lease = 20 * time.Second, 2 * time.Second, time.Minute
)

// inquiry is a call's standing question to one partner: who of your users match? (TS 24.379 §17.4.6)
type inquiry struct {
	partner *partnerSystem
	tally   *partner.Tally
	untie   func()
	// asked is the criteria last sent, at askedAt. They are due again at due, unless that is zero.
	asked        string
	askedAt, due time.Time
	// sending says that the question has had no response, and open that it has had no list.
	sending, open bool
	// awaited says that the call waits for the list before it concludes that nobody matches.
	awaited bool
	trouble string
}

// askable returns the partners that are asked about criteria. Those that rank are judged here, among all known users.
func (s *Server) askable(current *selection) []*partnerSystem {
	if current == nil || current.Ranks() {
		return nil
	}
	return slices.DeleteFunc(s.allPartners(), func(p *partnerSystem) bool { return !p.Agreement().ShareUsers })
}

// inquire sends the questions that are due, and acts on the answers so far.
func (c *call) inquire() {
	partners := c.server.askable(c.selection.Load())
	c.inquiries = slices.DeleteFunc(c.inquiries, func(q *inquiry) bool {
		stale := !slices.Contains(partners, q.partner)
		if stale {
			c.closeInquiry(q)
		}
		return stale
	})
	now := time.Now()
	for _, p := range partners {
		q := c.inquiryOf(p)
		if q == nil {
			q = c.openInquiry(p)
		}
		changed := q.asked != c.criteriaText()
		switch due := !q.due.IsZero() && (now.After(q.due) || p.Since().After(q.askedAt)); {
		case p.Silent():
			q.awaited, q.trouble = false, p.Silence()
		case !q.sending && (changed || due):
			q.awaited = q.awaited || changed
			c.ask(q)
		case q.open && now.Sub(q.askedAt) > listPatience:
			q.awaited, q.trouble = false, p.Silence()
		case changed:
			q.awaited = true
		}
	}
	c.followInquiries()
}

func (c *call) inquiryOf(p *partnerSystem) *inquiry {
	if i := slices.IndexFunc(c.inquiries, func(q *inquiry) bool { return q.partner == p }); i >= 0 {
		return c.inquiries[i]
	}
	return nil
}

func (c *call) openInquiry(p *partnerSystem) *inquiry {
	q := &inquiry{partner: p, tally: partner.NewTally()}
	q.untie = p.Tie(&partner.Tie{End: func(mcptt.ReleaseReason) {
		c.later(func() { q.tally, q.trouble, q.due = partner.NewTally(), p.Silence(), time.Now() })
	}})
	c.inquiries = append(c.inquiries, q)
	return q
}

// closeInquiry sends the release notification. If it is lost, the partner's lease runs out.
func (c *call) closeInquiry(q *inquiry) {
	q.untie()
	info := body.Info{RequestURI: c.group}
	info.Errand = body.CallReleased
	if q.asked != "" {
		c.server.sip.Owe(func(ctx context.Context) { _ = q.partner.Tell(ctx, info.Part()) })
	}
}

func (c *call) ask(q *inquiry) {
	current := c.selection.Load()
	q.asked, q.askedAt, q.due, q.sending, q.open = current.text, time.Now(), time.Now().Add(askAgain), true, true
	q.tally.Asked()
	info := body.Info{RequestURI: c.group, CallingUser: c.initiator.ID, Criteria: current.text}
	info.BetweenServers = body.BetweenServers{Errand: body.GetUserlist, Lease: lease, Definitions: current.Definitions()}
	c.server.sip.Go(func(ctx context.Context) {
		err := q.partner.Tell(ctx, info.Part())
		c.do(func() {
			q.responded(err)
			c.inquire()
		})
	})
}

func (q *inquiry) responded(err error) {
	if q.sending = false; err == nil {
		return
	}
	q.open, q.awaited = false, false
	refusal, refused := errors.AsType[*mcptt.Refusal](err)
	if !refused || partner.Unreached(refusal.Status) {
		q.trouble, q.due = q.partner.Silence(), time.Now().Add(askAgainSoon)
		return
	}
	q.tally, q.trouble = partner.NewTally(), q.partner.Explain(refusal)
	if refusal.Warning == mcptt.WarnNoParticipants && refusal.Detail == "" { // the standard's way to say that nobody matches
		q.trouble = ""
	}
}

// listed serves the response to get-userlist, and the notifications to add and remove users (§17.4.5.2.1).
func (p *partnerSystem) listed(r *request) *mcptt.Refusal {
	s := p.server
	list, err := r.parts.List()
	if err != nil {
		return mcptt.Malformed(err)
	}
	users := make([]mcptt.ID, len(list))
	for i, entry := range list {
		if users[i] = entry.ID; s.partnerOf(entry.ID) != p {
			return p.errNotItsUser(entry.ID)
		}
	}
	s.mu.Lock()
	c := s.groups[r.info.RequestURI]
	s.mu.Unlock()
	if c == nil || !c.do(func() {
		switch q := c.inquiryOf(p); {
		case q == nil:
			s.refuse(r.Request, mcptt.Refuse(mcptt.WarnUnknownAdhocGroup))
		case len(users) == 0 && r.info.Errand != body.Userlist:
			s.refuse(r.Request, mcptt.Refuse(mcptt.WarnNoParticipants))
		default:
			r.OK()
			q.take(r.info, users)
			c.followInquiries()
		}
	}) {
		return mcptt.Refuse(mcptt.WarnUnknownAdhocGroup)
	}
	return nil
}

func (q *inquiry) take(info body.Info, users []mcptt.ID) {
	switch numbered := info.Sequence > 0; {
	case numbered && info.Criteria != q.asked: // it answers an earlier question
	case info.Errand != body.Userlist:
		q.tally.Note(info.Sequence, users, info.Errand == body.AddUsers)
	default:
		q.tally.Replace(info.Sequence, users)
		q.open, q.awaited, q.trouble = false, false, ""
		if !numbered { // only a Muster server needs, and expects, to be asked again
			q.due = time.Time{}
		}
	}
}

// followInquiries invites and releases partners' users as their servers have said.
func (c *call) followInquiries() {
	if c.former != nil && c.settleCriteria() {
		return
	}
	c.raiseMatch(c.partnersMatch())
	var troubles []string
	for _, q := range c.inquiries {
		if q.trouble != "" {
			troubles = append(troubles, q.trouble)
		}
	}
	c.await()
	details := *c.details.Load()
	details.PartnerTrouble = strings.Join(troubles, "; ")
	c.showDetails(details)
}

func (c *call) awaitsLists() bool {
	return slices.ContainsFunc(c.inquiries, func(q *inquiry) bool { return q.awaited })
}

func (c *call) partnersMatch() (match adhoc.Match) {
	now := time.Now()
	for _, q := range c.inquiries {
		if q.awaited { // its tally is for other criteria
			continue
		}
		for _, id := range q.tally.Users() {
			if !c.machine.Has(id) && c.machine.Matchable(now, id) {
				match.In = append(match.In, id)
			}
		}
		for id, g := range c.guests {
			if g.partner != q.partner || q.trouble == q.partner.Silence() || q.tally.Has(id) || !c.machine.Matchable(now, id) {
				continue
			}
			if (c.machine.Has(id) && c.mayDrop(id)) || (!q.open && g.reason == q.partner.Silence()) { // it is back, and they are not
				match.Out = append(match.Out, id)
			}
		}
	}
	return match
}
