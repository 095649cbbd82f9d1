package amrwb

import "iter"

const (
	// remembered is how many packets back a late or repeated one still finds its place.
	remembered = 64
	// longestPause is in frames. A silent sender sends a SID every 8 (TS 26.193), and one may be lost.
	longestPause = 20
)

// Header is the part of an RTP header that places a packet, or a frame.
type Header struct {
	Sequence  uint16
	Timestamp uint32
	Marker    bool
}

// Splitter makes one sender's packets look as if each had held one frame. A gap in its sequence numbers means loss,
// one in its timestamps alone a pause, and the marker stays only where a transmission can begin: senders also set it
// after each pause, and ffmpeg on every packet.
type Splitter struct {
	started, paused bool
	newest          uint16 // the highest packet
	next            uint16 // the number of the frame after it,
	due             uint32 // and its timestamp
	perPacket       int
	places          [remembered]place
}

// place is the frame numbers that a packet has, or that are kept for it.
type place struct {
	known, marker   bool
	packet, first   uint16
	repeated, count int // repeated frames lead the packet, and came in an earlier one too (§4.2.1)
}

// Split numbers a packet's frames. Packets may come in any order.
func (s *Splitter) Split(h Header, frames []Frame) iter.Seq2[Header, Frame] {
	at := s.locate(h, frames)
	return func(yield func(Header, Frame) bool) {
		for i := at.repeated; i < min(len(frames), at.repeated+at.count); i++ {
			if !yield(Header{at.first + uint16(i-at.repeated), h.Timestamp + uint32(i)*FrameTicks, h.Marker && at.marker && i == 0}, frames[i]) {
				return
			}
		}
	}
}

func (s *Splitter) locate(h Header, frames []Frame) place {
	ahead, n := int(int16(h.Sequence-s.newest)), len(frames)
	fresh := false
	switch at := s.places[h.Sequence%remembered]; {
	case !s.started:
		s.started, s.next, s.due, ahead, fresh = true, h.Sequence, h.Timestamp, 1, true
	case ahead <= 0 && at.known && at.packet == h.Sequence:
		return at
	case ahead <= 0 && ahead > -remembered: // overtaken by the first that came
		return place{marker: true, first: s.next - uint16(s.perPacket-ahead*n), count: n}
	case ahead <= 0 || ahead > remembered: // numbered afresh, which the jump passes on
		s.next, s.due, ahead, fresh = s.next+uint16(ahead-1), h.Timestamp, 1, true
	}
	gap := int(int32(h.Timestamp-s.due)) / FrameTicks
	at := place{known: true, packet: h.Sequence, count: n}
	if gap < 0 && -gap < n {
		at.repeated, at.count = -gap, n+gap
	}
	// The missing packets share the time in between, as far as packets of the usual size can fill it.
	room := min(max(gap, 0), (ahead-1)*max(n, s.perPacket))
	at.marker = fresh || gap <= -n || gap > room && (!s.paused || gap > longestPause)
	for missing := ahead - 1; missing > 0; missing-- {
		packet, count := h.Sequence-uint16(missing), room/missing
		s.places[packet%remembered] = place{known: true, marker: at.marker, packet: packet, first: s.next, count: count}
		s.next, room = s.next+uint16(count), room-count
	}
	at.first = s.next
	s.places[h.Sequence%remembered] = at
	s.newest, s.next, s.due, s.perPacket = h.Sequence, s.next+uint16(at.count), h.Timestamp+uint32(n)*FrameTicks, n
	for _, f := range frames {
		s.paused = f.Pauses(s.paused)
	}
	return at
}
