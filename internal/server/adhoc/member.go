package adhoc

import (
	"maps"
	"slices"
	"time"

	"muster/internal/mcptt"
)

// retryPause keeps a device that is registered but cannot be reached from being dialled again and again.
const retryPause = 5 * time.Second

// member is a user who is, or was, invited.
type member struct {
	mcptt.Participant
	// shown is the line that the roster has.
	shown mcptt.Participant
	// calledAlias selected the member, and matched says that criteria did.
	calledAlias mcptt.ID
	matched     bool
	// dialling says that an Invite has not had its Dialled or Unavailable yet.
	dialling bool
	// legs holds Invited, Ringing or Joined for each device.
	legs map[Leg]mcptt.Attendance
	// outcome is the state that the member will have when no leg is left.
	outcome mcptt.Attendance
	retryAt time.Time
}

func (m *member) present() bool { return m.dialling || len(m.legs) > 0 }

func (c *Call) enrol(id mcptt.ID) *member {
	m := c.members[id]
	if m == nil {
		m = &member{Participant: mcptt.Participant{ID: id}, legs: map[Leg]mcptt.Attendance{}}
		c.members[id], c.order = m, append(c.order, m)
	}
	return m
}

func (c *Call) dialled(ev Dialled) {
	m := c.members[ev.User]
	wanted := m.dialling
	m.dialling = false
	for _, leg := range ev.Legs {
		if wanted {
			c.setLeg(m, leg, mcptt.Invited)
		} else {
			c.do(Dismiss{Leg: leg, Reason: mcptt.ReleasedRemoved})
		}
	}
}

func (c *Call) unavailable(ev Unavailable) {
	if m := c.members[ev.User]; m.dialling {
		m.dialling, m.outcome = false, ev.State
		c.settle(m)
	}
}

func (c *Call) accepted(ev Accepted) {
	m := c.legs[ev.Leg]
	if m == nil || m.legs[ev.Leg] == mcptt.Joined {
		return
	}
	if ev.Alias != "" {
		m.Alias = ev.Alias
	}
	c.join(m, ev.Leg)
}

func (c *Call) join(m *member, leg Leg) {
	c.setLeg(m, leg, mcptt.Joined)
	if c.answered {
		c.do(Admit{Leg: leg})
	}
}

func (c *Call) setLeg(m *member, leg Leg, state mcptt.Attendance) {
	m.legs[leg], c.legs[leg] = state, m
	c.settle(m)
}

func (c *Call) dropLeg(leg Leg, outcome mcptt.Attendance) {
	m := c.legs[leg]
	if m == nil {
		return
	}
	// A device that rang in vain says less about its user than one that joined or declined.
	if m.legs[leg] == mcptt.Joined || (m.outcome != mcptt.Declined && m.outcome != mcptt.Left) {
		m.outcome = outcome
	}
	if outcome == mcptt.Unreachable {
		m.retryAt = c.now.Add(retryPause)
	}
	delete(m.legs, leg)
	delete(c.legs, leg)
	c.regrouping = c.regrouping || (m.State == mcptt.Joined && m.present()) // their other device may yet answer
	c.settle(m)
}

// dismissLegs releases or cancels all of a member's devices.
func (c *Call) dismissLegs(m *member, reason mcptt.ReleaseReason) {
	for _, leg := range slices.Sorted(maps.Keys(m.legs)) {
		c.do(Dismiss{Leg: leg, Reason: reason})
		delete(c.legs, leg)
	}
	clear(m.legs)
}

// settle gives a member the state of its furthest leg, and reports any change to its line.
func (c *Call) settle(m *member) {
	legs := slices.Collect(maps.Values(m.legs))
	switch {
	case slices.Contains(legs, mcptt.Joined):
		m.State, m.Acknowledged = mcptt.Joined, true
	case slices.Contains(legs, mcptt.Ringing):
		m.State = mcptt.Ringing
	case m.present():
		m.State = mcptt.Invited
	default:
		m.State = m.outcome
	}
	if m.Participant != m.shown {
		c.tally(m.shown, -1)
		c.tally(m.Participant, 1)
		m.shown = m.Participant
		c.do(Report{m.Participant})
	}
}

func (c *Call) tally(p mcptt.Participant, delta int) {
	c.count[p.State] += delta
	if p.Required && !p.Acknowledged {
		c.missing += delta
	}
}
