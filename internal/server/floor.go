package server

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
	"muster/internal/server/adhoc"
	"muster/internal/server/arbiter"
	"muster/internal/server/relay"
)

// admit lets a leg hear and ask to talk.
func (c *call) admit(l *leg) {
	p := c.plane
	w := c.newWay(l)
	if p.bySpeech[w.speech.Addr()] != nil || p.byFloor[w.floor.Addr()] != nil { // the two could not be told apart
		c.raise(adhoc.Expel{Leg: l.id, Reason: mcptt.ReleasedMisbehaviour})
		return
	}
	l.admitted = true
	l.protectFloor()
	c.keysFor(l)
	p.byUser[l.user.ID] = append(p.byUser[l.user.ID], l)
	c.server.users.CountCall(l.user.ID, 1)
	c.server.tallies.participants.Add(1)
	c.connect(l, w) // before any grant, or the first word would come from a stranger
	c.timed(LateEntry, l.entering)
	c.stepFloor(arbiter.Join{Leg: arbiter.Leg(l.id), Member: c.member(l), Implicit: l.local.ImplicitRequest, Location: l.position})
}

func (c *call) member(l *leg) arbiter.Member {
	profile := l.user.Profile
	return arbiter.Member{
		User: l.user.ID, AudioSSRC: l.audioSSRC, Priority: min(cmp.Or(l.remote.Priority, profile.FloorPriority), profile.FloorPriority),
		Queueing: l.local.Queueing && l.remote.Queueing, MayRevoke: profile.Allows(mcptt.RightModify),
		Alias: c.machine.Participant(l.user.ID).Alias, Emergency: c.inEmergency(l.user.ID), SharesLocation: profile.Allows(mcptt.RightShareLocation),
	}
}

// refreshMember tells the arbiter of a change to a user's alias or emergency.
func (c *call) refreshMember(user mcptt.ID) {
	for _, l := range c.plane.byUser[user] {
		c.stepFloor(arbiter.Update{Leg: arbiter.Leg(l.id), Member: c.member(l)})
	}
}

func (c *call) talks(user mcptt.ID) bool {
	talker, taken := c.plane.arbiter.Talker()
	return taken && slices.ContainsFunc(c.plane.byUser[user], func(l *leg) bool { return arbiter.Leg(l.id) == talker })
}

func (c *call) withdraw(l *leg) {
	p := c.plane
	l.admitted = false
	c.keysDue()
	w := p.disconnect(l)
	p.byUser[l.user.ID] = slices.DeleteFunc(p.byUser[l.user.ID], func(other *leg) bool { return other == l })
	c.server.users.CountCall(l.user.ID, -1)
	c.server.tallies.participants.Add(-1)
	c.stepFloor(arbiter.Leave{Leg: arbiter.Leg(l.id)})
	p.relay.Remove(time.Now(), w.speech.Addr())
}

func (c *call) heardSpeech(from netip.AddrPort) {
	if l := c.plane.bySpeech[from]; l != nil {
		c.stepFloor(arbiter.Media{Leg: arbiter.Leg(l.id)})
	}
}

func (c *call) heardFloor(from netip.AddrPort, packet []byte, received time.Time) {
	c.knocked(knock{from: from, header: [8]byte(packet), onFloor: true})
	l := c.plane.byFloor[from]
	var messages []floor.Message
	var err error
	if l != nil {
		packet, err = l.floor.Open(packet)
	}
	if err == nil {
		messages, err = floor.Parse(packet)
	}
	switch {
	case err != nil:
		c.server.counters.Malformed.Add(1)
	case l == nil && len(messages) > 0:
		c.server.counters.Stray.Add(1)
		return
	}
	for _, m := range messages {
		if m.Type == floor.Request {
			if c.server.users.Holds(l.user.ID, m.Alias) {
				c.raise(adhoc.Rename{User: l.user.ID, Alias: m.Alias})
				c.advance()
			}
			c.refreshMember(l.user.ID) // the request must not overtake the news of its user's emergency
		}
		if _, taken := c.plane.arbiter.Talker(); m.Type == floor.Request && !taken {
			l.asked = received
		}
		c.stepFloor(arbiter.Received{Leg: arbiter.Leg(l.id), Message: m})
		l.asked = time.Time{}
	}
}

// stepFloor runs the arbiter. The relay learns of a new talker before the talker does, or the first word would be lost.
func (c *call) stepFloor(ev arbiter.Event) {
	p, now := c.plane, time.Now()
	talker, taken := p.arbiter.Talker()
	actions := p.arbiter.Step(now, ev)
	_, timedOut := ev.(arbiter.Timeout)
	if next, _ := p.arbiter.Talker(); timedOut && taken && next != talker { // they never let go
		c.probe(c.legs[adhoc.Leg(talker)])
	}
	p.relay.SetTalker(now, c.talkerAddr(), !timedOut)
	for _, action := range actions {
		switch action := action.(type) {
		case arbiter.Send:
			if l := c.legs[adhoc.Leg(action.To)]; l != nil {
				c.queueFloor(l, action.Message)
			}
		case arbiter.Inactive:
			if c.heldBy == "" {
				c.raise(adhoc.Release{Reason: mcptt.ReleasedHangTime})
			}
		case arbiter.BroadcastEnded:
			time.AfterFunc(relay.Tail, func() { c.post(adhoc.Release{Reason: mcptt.ReleasedBroadcastOver}) })
		case arbiter.Drop:
			c.raise(adhoc.Expel{Leg: adhoc.Leg(action.Leg), Reason: mcptt.ReleasedMisbehaviour})
		}
	}
	p.flushFloor()
}

func (c *call) talkerAddr() netip.AddrPort {
	if id, ok := c.plane.arbiter.Talker(); ok {
		if w := c.plane.ways[c.legs[adhoc.Leg(id)]]; w != nil {
			return w.speech.Addr()
		}
	}
	return netip.AddrPort{}
}

// queueFloor leaves a message for flushFloor. A grant does not wait for the news that follows it.
func (c *call) queueFloor(l *leg, m floor.Message) {
	p := c.plane
	w := p.ways[l]
	if w == nil || w.hold(m) {
		return
	}
	m.SSRC = cmp.Or(l.remote.FloorSSRC, m.SSRC)
	start := len(p.encoded)
	p.encoded = m.Append(p.encoded)
	packet := l.floor.Seal(p.encoded[start:])
	c.server.tap.See(mcptt.FloorControl, p.floor.Addr, w.floor.Addr(), packet)
	p.outbox.Add(w.floor.Addr(), packet)
	if m.Type == floor.Granted {
		p.flushFloor()
		c.timed(FloorAccess, l.asked)
	}
}
