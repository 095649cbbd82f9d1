package adhoc

import (
	"time"

	"muster/internal/mcptt"
)

// add invites someone whom a request names, unless they are in the call.
func (c *Call) add(invitee Invitee, entry mcptt.Entry) {
	m := c.enrol(invitee.ID)
	m.Required, m.matched = m.Required || invitee.Required, invitee.Matched
	if m.State == mcptt.Joined || m.dialling {
		c.settle(m)
		return
	}
	if invitee.Alias != "" {
		m.calledAlias, m.Alias = invitee.Alias, invitee.Alias
	}
	c.invite(m, entry)
}

func (c *Call) invite(m *member, entry mcptt.Entry) {
	c.dismissLegs(m, mcptt.ReleasedUnexplained)
	m.dialling, m.outcome, m.Entry = true, "", entry
	c.settle(m)
	c.do(Invite{User: m.ID, Alias: m.calledAlias})
}

// takeOut releases a member, who then has the given state.
func (c *Call) takeOut(m *member, state mcptt.Attendance, reason mcptt.ReleaseReason) {
	c.dismissLegs(m, reason)
	m.dialling, m.outcome = false, state
	c.regrouping = true
	c.settle(m)
}

func (c *Call) modify(ev Modify) {
	for _, id := range ev.Remove {
		// Nobody waits for the acknowledgement of someone who has been removed. Before its answer, the call needs its caller.
		if m := c.members[id]; m != nil && (m != c.initiator || c.answered) {
			m.Required = false
			c.takeOut(m, mcptt.Removed, mcptt.ReleasedRemoved)
		}
	}
	for _, invitee := range ev.Add {
		c.add(invitee, mcptt.EntryAdded)
	}
}

// match follows the criteria, except for those who were added or removed by hand or who chose to go (§17.4.5.2.1).
func (c *Call) match(ev Match) {
	c.sought, c.regrouping = ev.Sought, c.regrouping || ev.Sought
	for _, id := range ev.Out {
		switch m := c.members[id]; {
		case m != nil && !m.present() && c.policy.ByAffiliation:
			m.outcome = mcptt.Unaffiliated
			c.settle(m)
		case m != nil && m.matched && m.State == mcptt.Unreachable:
			m.outcome = mcptt.Unmatched
			c.settle(m)
		case m == nil || !m.present() || (m == c.initiator && !c.answered):
		case c.policy.ByAffiliation:
			c.takeOut(m, mcptt.Unaffiliated, mcptt.ReleasedUnaffiliated)
		case m.matched:
			c.takeOut(m, mcptt.Unmatched, mcptt.ReleasedUnmatched)
		}
	}
	entry := mcptt.EntryMatched
	if c.policy.ByAffiliation {
		entry = ""
	}
	for _, id := range ev.In {
		if !c.Has(id) && c.Matchable(c.now, id) && c.Room() > 0 {
			c.add(Invitee{ID: id, Matched: true}, entry)
		}
	}
}

func (c *Call) reachable(id mcptt.ID) {
	if m := c.members[id]; m != nil && !m.matched && !c.policy.ByAffiliation && m.cutOff(c.now) && c.Room() > 0 {
		c.invite(m, mcptt.EntrySignedIn)
	}
}

// cutOff reports whether the network, and no choice, keeps a member out of the call.
func (m *member) cutOff(now time.Time) bool {
	return (m.State == mcptt.Lost || m.State == mcptt.Unreachable) && !now.Before(m.retryAt)
}

func (c *Call) enter(ev Enter) {
	m := c.enrol(ev.User)
	if m.State != mcptt.Joined {
		m.Entry = mcptt.EntryRejoined
	}
	m.Alias = ev.Alias
	c.join(m, ev.Leg)
}

// keyless leaves alone whoever is in the call after all, and whoever may not come back to it.
func (c *Call) keyless(user mcptt.ID) {
	if m := c.enrol(user); !m.present() && m.State != mcptt.Removed && m.State != mcptt.Unmatched && m.State != mcptt.NotAllowed {
		m.outcome = mcptt.NoKey
		c.settle(m)
	}
}

func (c *Call) rename(ev Rename) {
	if m := c.members[ev.User]; m != nil {
		m.Alias = ev.Alias
		c.settle(m)
	}
}

func (c *Call) escalate() {
	c.tng1Acknowledge, c.policy.Abandon, c.policy.Emergency = time.Time{}, false, true
	for _, m := range c.order {
		switch m.State {
		case mcptt.Ringing:
			c.invite(m, m.Entry)
		case mcptt.Declined, mcptt.Busy, mcptt.NoAnswer:
			if c.Room() > 0 {
				c.invite(m, m.Entry)
			}
		case mcptt.Left:
			if c.policy.ByAffiliation { // a group's emergency concerns all who are affiliated
				c.invite(m, m.Entry)
			}
		}
	}
}

// Has reports whether a user is in the call or being invited to it.
func (c *Call) Has(id mcptt.ID) bool {
	m := c.members[id]
	return m != nil && m.present()
}

// Participant returns a user's line of the roster, which is the zero value for a stranger.
func (c *Call) Participant(id mcptt.ID) mcptt.Participant {
	if m := c.members[id]; m != nil {
		return m.Participant
	}
	return mcptt.Participant{}
}

// Users returns everyone in the roster.
func (c *Call) Users() []mcptt.ID {
	ids := make([]mcptt.ID, len(c.order))
	for i, m := range c.order {
		ids[i] = m.ID
	}
	return ids
}

// Matchable reports whether criteria decide about a user: whether they may invite them, or release them.
func (c *Call) Matchable(now time.Time, id mcptt.ID) bool {
	m := c.members[id]
	return m == nil || m.State == mcptt.Unaffiliated ||
		((m.matched || c.policy.ByAffiliation) && (m.present() || m.State == mcptt.Unmatched || m.cutOff(now)))
}

// Room returns how many more may be invited.
func (c *Call) Room() int {
	invitees := c.count[mcptt.Joined] + c.pending()
	if c.initiator.present() {
		invitees--
	}
	return c.policy.MaxInvitees - invitees
}

// Missing returns those who must acknowledge and have not.
func (c *Call) Missing() []mcptt.ID {
	var ids []mcptt.ID
	for _, m := range c.order {
		if m.Required && !m.Acknowledged {
			ids = append(ids, m.ID)
		}
	}
	return ids
}
