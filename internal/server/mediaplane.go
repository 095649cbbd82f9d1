package server

import (
	"net/netip"
	"sync"

	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/media"
	"muster/internal/server/arbiter"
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
	byUser            map[mcptt.ID][]*leg
}

func (s *Server) openMediaPlane(format media.Format, kind mcptt.Kind) (*mediaPlane, error) {
	speech, err := s.ports.Open()
	if err != nil {
		return nil, err
	}
	p := &mediaPlane{
		format: format, heard: make(chan netip.AddrPort, 64),
		bySpeech: map[netip.AddrPort]*leg{}, byFloor: map[netip.AddrPort]*leg{}, byUser: map[mcptt.ID][]*leg{},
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
