package server

import (
	"cmp"
	"net/netip"
	"sync"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/media"
	"muster/internal/server/adhoc"
	"muster/internal/server/arbiter"
	"muster/internal/server/config"
	"muster/internal/server/relay"
)

// mediaPlane is a call's two sockets, with the relay on one and the floor arbiter on the other.
type mediaPlane struct {
	format  media.Format
	relay   *relay.Relay
	floor   media.Socket
	arbiter *arbiter.Arbiter
	// heard carries the relay's reports of speech. When it is full one is dropped, as another soon follows.
	heard   chan netip.AddrPort
	readers sync.WaitGroup
	// bySpeech and byFloor find an admitted leg by its source address.
	bySpeech, byFloor map[netip.AddrPort]*leg
}

func (s *Server) openMediaPlane(format media.Format, kind mcptt.Kind) (*mediaPlane, error) {
	speech, err := s.ports.Open()
	if err != nil {
		return nil, err
	}
	p := &mediaPlane{
		format: format, heard: make(chan netip.AddrPort, 64),
		bySpeech: map[netip.AddrPort]*leg{}, byFloor: map[netip.AddrPort]*leg{},
		arbiter: arbiter.New(arbiter.Config{
			SSRC: media.NewSSRC(), TalkLimit: s.config.Floor.TalkLimit, HangTime: s.config.Adhoc.HangTime,
			PreemptPriority: s.config.Floor.PreemptPriority, QueueSize: s.config.Floor.QueueSize, Indicator: floor.IndicatorOf(kind),
		}),
	}
	if p.floor, err = s.ports.Open(); err != nil {
		_ = speech.Close()
		return nil, err
	}
	p.relay = relay.New(relay.Config{Socket: speech, Format: format, Counters: &s.counters, Tap: s.tap, Heard: func(from netip.AddrPort) {
		select {
		case p.heard <- from:
		default:
		}
	}})
	return p, nil
}

func (p *mediaPlane) description() media.Description {
	return media.Description{Audio: p.relay.Socket.Addr, Floor: p.floor.Addr, Formats: []media.Format{p.format}}
}

func (p *mediaPlane) serve(c *call) {
	p.readers.Go(p.relay.Serve)
	p.readers.Go(func() {
		p.floor.Serve(func(from netip.AddrPort, data []byte) {
			c.server.tap.See(mcptt.FloorControl, from, p.floor.Addr, data)
			if messages, err := floor.Parse(data); err != nil {
				c.server.counters.Malformed.Add(1)
			} else if len(messages) > 0 {
				c.do(func() { c.heardFloor(from, messages) })
			}
		})
	})
}

func (p *mediaPlane) close() {
	_ = p.relay.Socket.Close()
	_ = p.floor.Close()
	p.readers.Wait()
}

// admit lets a leg hear and ask to talk.
func (c *call) admit(l *leg) {
	p := c.plane
	if p.bySpeech[l.remote.Audio] != nil || p.byFloor[l.remote.Floor] != nil { // the two could not be told apart
		c.raise(adhoc.Expel{Leg: l.id, Reason: mcptt.ReleasedMisbehaviour})
		return
	}
	l.admitted, p.bySpeech[l.remote.Audio], p.byFloor[l.remote.Floor] = true, l, l
	c.server.users.CountCall(l.user.ID, 1)
	c.stepFloor(arbiter.Join{Leg: arbiter.Leg(l.id), Member: c.member(l), Implicit: l.local.ImplicitRequest})
	p.relay.Add(time.Now(), l.remote.Audio)
}

func (c *call) member(l *leg) arbiter.Member {
	profile := l.user.Profile
	return arbiter.Member{
		User: l.user.ID, AudioSSRC: l.audioSSRC, Priority: min(cmp.Or(l.remote.Priority, profile.FloorPriority), profile.FloorPriority),
		Queueing: l.local.Queueing && l.remote.Queueing, MayRevoke: profile.Allows(config.ModifyParticipants),
		Emergency: c.kind == mcptt.Emergency && l.user == c.initiator,
	}
}

func (c *call) withdraw(l *leg) {
	p := c.plane
	l.admitted = false
	delete(p.bySpeech, l.remote.Audio)
	delete(p.byFloor, l.remote.Floor)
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
