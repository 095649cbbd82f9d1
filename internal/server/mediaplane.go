package server

import (
	"net/netip"
	"slices"
	"sync"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/media"
	"muster/internal/server/arbiter"
	"muster/internal/server/relay"
)

// mediaPlane is a call's two sockets, with the relay on one and the floor arbiter on the other.
type mediaPlane struct {
	format  media.Format
	secure  bool
	relay   *relay.Relay
	floor   media.Socket
	arbiter *arbiter.Arbiter
	// outbox holds the floor messages of one step, and encoded their bytes.
	outbox  *relay.Batch
	encoded []byte
	// heard carries the relay's reports of speech. When it is full one is dropped, as another soon follows.
	heard   chan netip.AddrPort
	readers sync.WaitGroup
	// bySpeech and byFloor find an admitted leg by its source address.
	bySpeech, byFloor map[netip.AddrPort]*leg
	byUser            map[mcptt.ID][]*leg
	ways              map[*leg]*way
	// byClue finds the legs that a knock may be from.
	byClue map[media.Clue][]*leg
	// knocks carries the relay's reports of RTCP from unknown sources. When it is full one is dropped, as they are repeated.
	knocks chan knock
	// early holds the latest that fitted no leg: a keep-alive can overtake the answer that explains it.
	early []knock
}

func (s *Server) openMediaPlane(format media.Format, secure bool, kind mcptt.Kind) (*mediaPlane, error) {
	speech, err := s.ports.Open()
	if err != nil {
		return nil, err
	}
	p := &mediaPlane{
		format: format, secure: secure, heard: make(chan netip.AddrPort, 64), ways: map[*leg]*way{}, knocks: make(chan knock, maxKnocks),
		bySpeech: map[netip.AddrPort]*leg{}, byFloor: map[netip.AddrPort]*leg{}, byUser: map[mcptt.ID][]*leg{}, byClue: map[media.Clue][]*leg{},
		arbiter: arbiter.New(arbiter.Config{
			SSRC: media.NewSSRC(), TalkLimit: s.config().Floor.TalkLimit, HangTime: s.config().Adhoc.HangTime,
			PreemptPriority: s.config().Floor.PreemptPriority, QueueSize: s.config().Floor.QueueSize, Indicator: floor.IndicatorOf(kind),
		}),
	}
	if p.floor, err = s.ports.Open(); err != nil {
		_ = speech.Close()
		return nil, err
	}
	p.outbox = relay.NewBatch(p.floor)
	p.relay = relay.New(relay.Config{Socket: speech, Format: format, Counters: &s.counters, Tap: s.tap, Heard: func(from netip.AddrPort) {
		select {
		case p.heard <- from:
		default:
		}
	}, Knock: func(from netip.AddrPort, packet []byte) {
		select {
		case p.knocks <- knock{from: from, header: [8]byte(packet)}:
		default:
		}
	}})
	if s.timer != nil {
		p.relay.Relayed = func(took time.Duration) { s.timer(Relaying, "", took) }
	}
	return p, nil
}

func (p *mediaPlane) description() media.Description {
	return media.Description{Audio: p.relay.Socket.Addr, Floor: p.floor.Addr, Formats: []media.Format{p.format}, Secure: p.secure}
}

func (p *mediaPlane) serve(c *call) {
	p.readers.Go(func() {
		p.relay.Serve()
		close(p.knocks)
	})
	p.readers.Go(func() {
		for k := range p.knocks {
			c.do(func() { c.knocked(k) })
		}
	})
	p.readers.Go(func() {
		p.floor.Serve(func(from netip.AddrPort, data []byte) {
			c.server.tap.See(mcptt.FloorControl, from, p.floor.Addr, data)
			if !media.IsRTCP(data) {
				c.server.counters.Malformed.Add(1)
				return
			}
			packet, received := slices.Clone(data), time.Now()
			c.do(func() { c.heardFloor(from, packet, received) })
		})
	})
}

func (p *mediaPlane) flushFloor() {
	p.outbox.Flush()
	p.encoded = p.encoded[:0]
}

func (p *mediaPlane) close() {
	_ = p.relay.Socket.Close()
	_ = p.floor.Close()
	p.readers.Wait()
}
