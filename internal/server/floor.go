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
	if p.bySpeech[l.remote.Audio] != nil || p.byFloor[l.remote.Floor] != nil { // the two could not be told apart
		c.raise(adhoc.Expel{Leg: l.id, Reason: mcptt.ReleasedMisbehaviour})
		return
	}
	l.admitted, p.bySpeech[l.remote.Audio], p.byFloor[l.remote.Floor] = true, l, l
	p.byUser[l.user.ID] = append(p.byUser[l.user.ID], l)
	c.server.users.CountCall(l.user.ID, 1)
	p.relay.Add(time.Now(), l.remote.Audio) // before any grant, or the first word would come from a stranger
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
	delete(p.bySpeech, l.remote.Audio)
	delete(p.byFloor, l.remote.Floor)
	p.byUser[l.user.ID] = slices.DeleteFunc(p.byUser[l.user.ID], func(other *leg) bool { return other == l })
	c.server.users.CountCall(l.user.ID, -1)
	c.stepFloor(arbiter.Leave{Leg: arbiter.Leg(l.id)})
	p.relay.Remove(time.Now(), l.remote.Audio)
}

func (c *call) heardSpeech(from netip.AddrPort) {
	if l := c.plane.bySpeech[from]; l != nil {
		c.stepFloor(arbiter.Media{Leg: arbiter.Leg(l.id)})
	}
}

func (c *call) heardFloor(from netip.AddrPort, messages []floor.Message) {
	l := c.plane.byFloor[from]
	if l == nil {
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
		c.stepFloor(arbiter.Received{Leg: arbiter.Leg(l.id), Message: m})
	}
}

// stepFloor runs the arbiter. The relay learns of a new talker before the talker does, or the first word would be lost.
func (c *call) stepFloor(ev arbiter.Event) {
	p, now := c.plane, time.Now()
	actions := p.arbiter.Step(now, ev)
	var talker netip.AddrPort
	if id, ok := p.arbiter.Talker(); ok && c.legs[adhoc.Leg(id)] != nil {
		talker = c.legs[adhoc.Leg(id)].remote.Audio
	}
	_, timedOut := ev.(arbiter.Timeout)
	p.relay.SetTalker(now, talker, !timedOut)
	for _, action := range actions {
		switch action := action.(type) {
		case arbiter.Send:
			if l := c.legs[adhoc.Leg(action.To)]; l != nil {
				c.sendFloor(l, action.Message)
			}
		case arbiter.Inactive:
			c.raise(adhoc.Release{Reason: mcptt.ReleasedHangTime})
		case arbiter.BroadcastEnded:
			time.AfterFunc(relay.Tail, func() { c.post(adhoc.Release{Reason: mcptt.ReleasedBroadcastOver}) })
		case arbiter.Drop:
			c.raise(adhoc.Expel{Leg: adhoc.Leg(action.Leg), Reason: mcptt.ReleasedMisbehaviour})
		}
	}
}

func (c *call) sendFloor(l *leg, m floor.Message) {
	m.SSRC = cmp.Or(l.remote.FloorSSRC, m.SSRC)
	packet := m.Append(nil)
	c.server.tap.See(mcptt.FloorControl, c.plane.floor.Addr, l.remote.Floor, packet)
	c.plane.floor.Send(l.remote.Floor, packet)
}
