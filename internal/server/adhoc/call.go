// Package adhoc is the controlling function's logic for one ad hoc group call (TS 24.379 §17.4), as a state machine
// without I/O: who is invited, when the caller is answered, and when the call ends.
package adhoc

import (
	"maps"
	"slices"
	"time"

	"muster/internal/mcptt"
)

// Policy is the configured part of a call's behaviour. A zero value turns a rule off.
type Policy struct {
	MaxDuration                time.Duration // TNG3
	ReleaseWhenInitiatorLeaves bool
	// MinParticipants, once reached, ends the call when fewer are left.
	MinParticipants int
}

// member is a user who is, or was, invited.
type member struct {
	id    mcptt.ID
	state mcptt.Attendance
	// legs holds Invited, Ringing or Joined for each device.
	legs map[Leg]mcptt.Attendance
	// outcome is the state that the member will have when no leg is left.
	outcome mcptt.Attendance
}

// Call is one call. It is not safe for concurrent use.
type Call struct {
	policy    Policy
	initiator *member
	callerLeg Leg
	members   map[mcptt.ID]*member
	legs      map[Leg]*member
	count     map[mcptt.Attendance]int

	answered, quorate, finished bool
	tng3MaxDuration             time.Time
	actions                     []Action
}

// New returns a call that waits for its Start.
func New(policy Policy) *Call {
	return &Call{policy: policy, members: map[mcptt.ID]*member{}, legs: map[Leg]*member{}, count: map[mcptt.Attendance]int{}}
}

// Step applies one event and returns what the owner must do, in order.
func (c *Call) Step(now time.Time, ev Event) []Action {
	if c.finished {
		return nil
	}
	c.actions = nil
	switch ev := ev.(type) {
	case Start:
		c.start(now, ev)
	case Dialled:
		for _, leg := range ev.Legs {
			c.setLeg(c.members[ev.User], leg, mcptt.Invited)
		}
	case Unavailable:
		c.members[ev.User].outcome = ev.State
		c.settle(c.members[ev.User])
	case Ringing:
		if m := c.legs[ev.Leg]; m != nil && m.legs[ev.Leg] == mcptt.Invited {
			c.setLeg(m, ev.Leg, mcptt.Ringing)
		}
	case Accepted:
		c.accepted(ev.Leg)
	case Gone:
		c.remove(ev.Leg, ev.State)
	case Expel:
		if c.legs[ev.Leg] != nil {
			c.do(Dismiss(ev))
			c.remove(ev.Leg, mcptt.Failed)
		}
	case Release:
		c.release(ev.Reason)
	case Timeout:
		if due := c.tng3MaxDuration; !due.IsZero() && !now.Before(due) {
			c.release(mcptt.ReleasedMaxDuration)
		}
	}
	if !c.finished {
		c.review()
	}
	return c.actions
}

// Deadline returns when the next Timeout is due, or the zero time if none is.
func (c *Call) Deadline() time.Time { return c.tng3MaxDuration }

// Has reports whether a user is in the call or being invited to it.
func (c *Call) Has(user mcptt.ID) bool {
	m := c.members[user]
	return m != nil && len(m.legs) > 0
}

func (c *Call) do(action Action) { c.actions = append(c.actions, action) }

func (c *Call) start(now time.Time, ev Start) {
	if c.policy.MaxDuration > 0 {
		c.tng3MaxDuration = now.Add(c.policy.MaxDuration)
	}
	c.initiator, c.callerLeg = c.enrol(ev.Caller), ev.Leg
	c.setLeg(c.initiator, ev.Leg, mcptt.Joined)
	for _, id := range ev.Invitees {
		if c.members[id] == nil {
			c.setState(c.enrol(id), mcptt.Invited)
			c.do(Invite{User: id})
		}
	}
}

func (c *Call) enrol(id mcptt.ID) *member {
	m := &member{id: id, legs: map[Leg]mcptt.Attendance{}}
	c.members[id] = m
	return m
}

func (c *Call) accepted(leg Leg) {
	m := c.legs[leg]
	if m == nil || m.legs[leg] == mcptt.Joined {
		return
	}
	c.setLeg(m, leg, mcptt.Joined)
	if c.answered {
		c.do(Admit{Leg: leg})
	}
}

func (c *Call) setLeg(m *member, leg Leg, state mcptt.Attendance) {
	m.legs[leg], c.legs[leg] = state, m
	c.settle(m)
}

func (c *Call) remove(leg Leg, outcome mcptt.Attendance) {
	m := c.legs[leg]
	if m == nil {
		return
	}
	// A device that rang in vain says less about its user than one that joined or declined.
	if m.legs[leg] == mcptt.Joined || (m.outcome != mcptt.Declined && m.outcome != mcptt.Left) {
		m.outcome = outcome
	}
	delete(m.legs, leg)
	delete(c.legs, leg)
	c.settle(m)
}

// settle gives a member the state of its furthest leg.
func (c *Call) settle(m *member) {
	legs := slices.Collect(maps.Values(m.legs))
	for _, state := range []mcptt.Attendance{mcptt.Joined, mcptt.Ringing, mcptt.Invited} {
		if slices.Contains(legs, state) {
			c.setState(m, state)
			return
		}
	}
	c.setState(m, m.outcome)
}

func (c *Call) setState(m *member, state mcptt.Attendance) {
	if m.state == state {
		return
	}
	c.count[m.state]--
	c.count[state]++
	m.state = state
	c.do(Report{mcptt.Participant{ID: m.id, State: state}})
}
