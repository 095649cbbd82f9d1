// Package adhoc is the controlling function's logic for one ad hoc group call (TS 24.379 §17.4), as a state machine
// without I/O: who is invited, when the caller is answered, and when the call ends. Prearranged and private calls are
// the same machine under another policy.
package adhoc

import (
	"time"

	"muster/internal/mcptt"
)

// Policy is the configured part of a call's behaviour.
type Policy struct {
	// MaxDuration is TNG3. Zero is no limit.
	MaxDuration time.Duration
	// AckTimeout is TNG1. When it passes, the call is abandoned or else goes on.
	AckTimeout                 time.Duration
	Abandon                    bool
	ReleaseWhenInitiatorLeaves bool
	// MinParticipants, once reached, ends the call when fewer are left.
	MinParticipants int
	// MaxInvitees bounds those who are in the call or being invited, apart from the initiator.
	MaxInvitees int
	// ByCriteria says that others may be found to take the place of those who go.
	ByCriteria bool
	// ByAffiliation says that a Match decides about everyone, however they came in.
	ByAffiliation bool
	// Emergency keeps the call going when its initiator loses the connection.
	Emergency bool
}

// Call is one call. It is not safe for concurrent use.
type Call struct {
	policy    Policy
	initiator *member
	callerLeg Leg
	members   map[mcptt.ID]*member
	order     []*member
	legs      map[Leg]*member
	count     map[mcptt.Attendance]int
	// missing counts the required members who have not acknowledged.
	missing int

	answered, quorate, awaiting, held, finished bool
	// regrouping says that members were taken out while others were being invited in their place.
	regrouping                       bool
	tng1Acknowledge, tng3MaxDuration time.Time

	// sought says that the event in hand answers a Seek.
	sought  bool
	now     time.Time
	actions []Action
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
	c.now, c.actions, c.sought = now, nil, false
	switch ev := ev.(type) {
	case Start:
		c.start(ev)
	case Await:
		c.awaiting = ev.Lists || ev.Guests
	case Modify:
		c.modify(ev)
	case Match:
		c.match(ev)
	case Reachable:
		c.reachable(ev.User)
	case Enter:
		c.enter(ev)
	case Rename:
		c.rename(ev)
	case Escalate:
		c.escalate()
	case HandOver:
		if m := c.members[ev.To]; m != nil {
			c.initiator, m.matched = m, false
		}
	case Prolong:
		c.tng3MaxDuration, c.held = now.Add(ev.For), ev.Held
	case Dialled:
		c.dialled(ev)
	case Unavailable:
		c.unavailable(ev)
	case Keyless:
		c.keyless(ev.User)
	case Ringing:
		if m := c.legs[ev.Leg]; m != nil && m.legs[ev.Leg] == mcptt.Invited {
			c.setLeg(m, ev.Leg, mcptt.Ringing)
		}
	case Accepted:
		c.accepted(ev)
	case Gone:
		c.dropLeg(ev.Leg, ev.State)
	case Expel:
		if c.legs[ev.Leg] != nil {
			c.do(Dismiss(ev))
			c.dropLeg(ev.Leg, mcptt.Failed)
		}
	case Release:
		c.release(ev.Reason)
	case Timeout:
		c.expire()
	}
	if !c.finished {
		c.review()
	}
	return c.actions
}

// Deadline returns when the next Timeout is due, or the zero time if none is.
func (c *Call) Deadline() time.Time {
	if ack := c.tng1Acknowledge; !ack.IsZero() && (c.tng3MaxDuration.IsZero() || ack.Before(c.tng3MaxDuration)) {
		return ack
	}
	return c.tng3MaxDuration
}

func (c *Call) do(action Action) { c.actions = append(c.actions, action) }

func (c *Call) start(ev Start) {
	if c.policy.MaxDuration > 0 {
		c.tng3MaxDuration = c.now.Add(c.policy.MaxDuration)
	}
	c.initiator, c.callerLeg = c.enrol(ev.Caller), ev.Leg
	c.initiator.Alias, c.awaiting = ev.Alias, ev.Lists
	c.setLeg(c.initiator, ev.Leg, mcptt.Joined)
	for _, invitee := range ev.Invitees {
		c.add(invitee, "")
	}
	if c.missing > 0 {
		c.tng1Acknowledge = c.now.Add(c.policy.AckTimeout)
	}
}

func (c *Call) expire() {
	due := func(deadline time.Time) bool { return !deadline.IsZero() && !c.now.Before(deadline) }
	if due(c.tng1Acknowledge) {
		c.tng1Acknowledge = time.Time{}
	}
	if due(c.tng3MaxDuration) {
		c.release(mcptt.ReleasedMaxDuration)
	}
}
