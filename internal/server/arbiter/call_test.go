package arbiter

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
)

const (
	nobody Leg = iota
	desk
	medic
	engine
	police
)

var names = [...]string{"nobody", "desk", "medic", "engine", "police"}

func memberOf(leg Leg) Member {
	m := Member{User: mcptt.ID("sip:" + names[leg] + "@x.org"), AudioSSRC: 100 + uint32(leg), Priority: 100, Queueing: true}
	if leg == desk {
		m.Priority, m.MayRevoke = 200, true
	}
	return m
}

// call drives an arbiter on a fake clock.
type call struct {
	*testing.T
	*Arbiter
	now     time.Time
	actions []Action
}

func emptyCall(t *testing.T, config Config) *call {
	return &call{T: t, Arbiter: New(config), now: time.Unix(1e9, 0)}
}

// newCall has all four legs, and medic talking if busy.
func newCall(t *testing.T, config Config, busy bool) *call {
	c := emptyCall(t, config)
	for leg := desk; leg <= police; leg++ {
		c.do(Join{Leg: leg, Member: memberOf(leg)})
	}
	if busy {
		c.do(from(medic, floor.Request), Media{medic})
	}
	c.actions = nil
	return c
}

func from(leg Leg, kind floor.Type) Event { return Received{leg, floor.Message{Type: kind}} }

func asking(leg Leg, priority uint8) Event {
	return Received{leg, floor.Message{Type: floor.Request, Priority: floor.Some(priority)}}
}

func changed(leg Leg, change func(*Member)) Event {
	m := memberOf(leg)
	change(&m)
	return Update{leg, m}
}

func (c *call) do(events ...Event) {
	for _, ev := range events {
		c.actions = append(c.actions, c.Step(c.now, ev)...)
	}
}

// wait lets d pass, with the given events every 100 ms.
func (c *call) wait(d time.Duration, meanwhile ...Event) {
	for end := c.now.Add(d); c.now.Before(end); {
		c.now = c.now.Add(100 * time.Millisecond)
		if at := c.Arbiter.Deadline(); !at.IsZero() && !at.After(c.now) {
			c.do(Timeout{})
		}
		c.do(meanwhile...)
	}
}

// want checks the talker, and the actions since the last check.
func (c *call) want(talker Leg, story string) {
	c.Helper()
	var told []string
	for _, action := range c.actions {
		told = append(told, describe(action))
	}
	c.actions = nil
	if got, _ := c.Talker(); got != talker || strings.Join(told, ", ") != story {
		c.Fatalf("%s talks after %q\nwant %s after %q", names[got], strings.Join(told, ", "), names[talker], story)
	}
}

func (c *call) last(to Leg) floor.Message {
	c.Helper()
	for _, action := range slices.Backward(c.actions) {
		if send, ok := action.(Send); ok && send.To == to {
			return send.Message
		}
	}
	c.Fatalf("nothing was sent to %s", names[to])
	return floor.Message{}
}

func describe(action Action) string {
	send, ok := action.(Send)
	if !ok {
		return strings.TrimPrefix(fmt.Sprintf("%T%v", action, action), "arbiter.")
	}
	m := send.Message
	if m.Queue.Set {
		return fmt.Sprintf("%s #%d", names[send.To], m.Queue.Value.Position)
	}
	text := names[send.To] + " " + strings.TrimPrefix(m.Type.String(), "Floor ")
	if m.Cause != 0 {
		text += fmt.Sprintf(" %d", m.Cause.Code())
	}
	return text
}
