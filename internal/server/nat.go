package server

import (
	"net/netip"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
)

const (
	maxKnocks = 256
	maxHeld   = 8
)

// way is where an admitted leg's streams really are.
type way struct {
	speech, floor media.Latch
	// held are the latest floor messages, kept until both streams are known: speech that followed a grant sooner would
	// come from a stranger.
	held []floor.Message
}

func (w *way) known() bool { return w.speech.Addr().IsValid() && w.floor.Addr().IsValid() }

// clues returns those of both streams, which share their SSRC.
func (w *way) clues() [3]media.Clue {
	speech, floor := w.speech.Clues(), w.floor.Clues()
	return [3]media.Clue{speech[0], speech[1], floor[0]}
}

// hold keeps a message that cannot be sent yet, and reports whether it did.
func (w *way) hold(m floor.Message) bool {
	if !w.known() {
		w.held = append(w.held[max(0, len(w.held)+1-maxHeld):], m)
	}
	return !w.known()
}

// knock is the start of an RTCP packet from a source that may be a leg's.
type knock struct {
	from    netip.AddrPort
	header  [8]byte
	onFloor bool
}

// latch returns the latch for one stream of the leg whose dialog has peer. The core's own media relay needs no proof.
func (s *Server) latch(peer sipua.Peer, described netip.AddrPort, ssrc uint32) media.Latch {
	host := peer.Host()
	if core := s.config().Core; core.Trusts(peer.Addr.Addr()) && core.Trusts(described.Addr()) {
		host = described.Addr()
	}
	return media.NewLatch(described, host, ssrc)
}

func (c *call) newWay(l *leg) *way {
	s, peer := c.server, l.dialog.Peer()
	return &way{speech: s.latch(peer, l.remote.Audio, l.remote.FloorSSRC), floor: s.latch(peer, l.remote.Floor, l.remote.FloorSSRC)}
}

// connect starts a leg's streams, as far as it is known where they are.
func (c *call) connect(l *leg, w *way) {
	p := c.plane
	p.ways[l] = w
	clues := w.clues()
	for _, clue := range clues {
		p.byClue[clue] = append(p.byClue[clue], l)
	}
	if addr := w.floor.Addr(); addr.IsValid() {
		p.byFloor[addr] = l
	}
	if addr := w.speech.Addr(); addr.IsValid() {
		p.bySpeech[addr] = l
		p.relay.Add(time.Now(), addr)
	}
	p.early = slices.DeleteFunc(p.early, func(k knock) bool {
		shown := media.CluesOf(k.from, k.header)
		return (slices.Contains(clues[:], shown[0]) || slices.Contains(clues[:], shown[1])) && c.learn(l, k)
	})
	if !w.known() {
		time.AfterFunc(media.ProofTime, func() {
			c.do(func() {
				if p.ways[l] != nil && !w.known() {
					c.log.Warn("no keep-alive shows where a participant's speech should go", "user", l.user.ID, "sdp", l.remote.Audio, "signalling", l.dialog.Peer().Host())
					c.raise(adhoc.Gone{Leg: l.id, State: mcptt.Failed}) // one who is merely lost would be invited again, to the same end
					c.dismiss(l, mcptt.ReleasedExpired)
				}
			})
		})
	}
}

// disconnect forgets where a leg's streams are, and returns that.
func (p *mediaPlane) disconnect(l *leg) *way {
	w := p.ways[l]
	delete(p.ways, l)
	delete(p.bySpeech, w.speech.Addr())
	delete(p.byFloor, w.floor.Addr())
	for _, clue := range w.clues() {
		if p.byClue[clue] = slices.DeleteFunc(p.byClue[clue], func(other *leg) bool { return other == l }); len(p.byClue[clue]) == 0 {
			delete(p.byClue, clue)
		}
	}
	return w
}

func (p *mediaPlane) legsFor(k knock) map[netip.AddrPort]*leg {
	if k.onFloor {
		return p.byFloor
	}
	return p.bySpeech
}

func (c *call) knocked(k knock) {
	p := c.plane
	if p.legsFor(k)[k.from] != nil {
		return
	}
	for _, clue := range media.CluesOf(k.from, k.header) {
		for _, l := range p.byClue[clue] {
			if c.learn(l, k) {
				return
			}
		}
	}
	p.early = append(p.early[max(0, len(p.early)+1-maxKnocks):], k)
}

// learn moves one of a leg's streams to the source of a knock, if that proves itself and is no other leg's.
func (c *call) learn(l *leg, k knock) bool {
	p, now := c.plane, time.Now()
	w, legs := p.ways[l], p.legsFor(k)
	latch := &w.speech
	if k.onFloor {
		latch = &w.floor
	}
	was := latch.Addr()
	if legs[k.from] != nil || !latch.Learn(k.from, k.header[:]) {
		return false
	}
	delete(legs, was)
	legs[k.from] = l
	switch {
	case k.onFloor:
	case was.IsValid():
		p.relay.Move(was, k.from)
	default:
		p.relay.Add(now, k.from)
		p.relay.SetTalker(now, c.talkerAddr(), true)
	}
	held := w.held
	w.held = nil
	for _, m := range held {
		c.queueFloor(l, m)
	}
	p.flushFloor()
	return true
}
