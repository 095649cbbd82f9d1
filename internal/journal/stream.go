package journal

import (
	"slices"
	"time"

	"muster/internal/mcptt"
)

const (
	// reorderTime is how long a packet waits for those before it, and the first of a talkspurt for news of the floor.
	reorderTime = 400 * time.Millisecond
	// maxStep is the furthest that a sequence number can be from the last without the sender having started anew.
	maxStep = 3000
	// maxHeld is past the second of speech that a client sends at once on getting the floor.
	maxHeld = 256
	// maxPause is the longest that a silent talker leaves between two frames, if one is lost.
	maxPause = 400 * time.Millisecond
	// gapSlack is by how much a gap in the timestamps may exceed the time that has really passed.
	gapSlack = 2 * time.Second
)

type arrival struct {
	Packet
	at time.Time
}

// stream puts one sender's packets in order.
type stream struct {
	format *format
	held   []arrival
	// last is the packet that was taken last, if started.
	last    arrival
	started bool
	tape    *tape
}

func step(from, to uint16) int { return int(int16(to - from)) }

// restarts reports whether a packet is numbered afresh, and so belongs after all that is held.
func (s *stream) restarts(p arrival) bool {
	previous := s.last
	if len(s.held) > 0 {
		previous = s.held[len(s.held)-1]
	} else if !s.started {
		return false
	}
	n := step(previous.Sequence, p.Sequence)
	return n > maxStep || n < -maxStep || n <= 0 && p.at.Sub(previous.at) > gapSlack
}

// put drops a packet that is a repeat, or comes after its place has been passed.
func (s *stream) put(p arrival) {
	if s.started && step(s.last.Sequence, p.Sequence) <= 0 {
		return
	}
	if i, repeat := slices.BinarySearchFunc(s.held, p, func(a, b arrival) int { return step(b.Sequence, a.Sequence) }); !repeat {
		s.held = slices.Insert(s.held, i, p)
	}
}

// due reports whether the first held packet need wait no longer.
func (s *stream) due(now time.Time) bool {
	if len(s.held) == 0 {
		return false
	}
	p := s.held[0]
	follows := s.tape != nil && step(s.last.Sequence, p.Sequence) == 1 && !s.beginsSpurt(p)
	return follows || len(s.held) > maxHeld || slices.ContainsFunc(s.held, func(p arrival) bool { return now.Sub(p.at) >= reorderTime })
}

func (s *stream) take() {
	s.last, s.held, s.started = s.held[0], s.held[1:], true
}

// gap is the time between the end of the last packet and a later one.
func (s *stream) gap(p arrival) time.Duration {
	if !s.started {
		return 0
	}
	ticks := int32(p.Timestamp - s.last.Timestamp)
	gap := time.Duration(ticks)*time.Second/time.Duration(s.format.clockRate) - s.format.duration(s.last.Payload)
	if passed := p.at.Sub(s.last.at); gap > passed+gapSlack {
		gap = passed - frameTime
	}
	return max(gap, 0)
}

// inPause reports whether a packet comes in a pause that its sender announced, or ends one.
func (s *stream) inPause(p arrival) bool {
	return s.format.pauses != nil && !p.Marker && s.format.pauses(s.last.Payload) && s.gap(p) <= maxPause
}

// beginsSpurt also knows a talkspurt whose marked packet was lost, by a pause longer than the missing packets.
func (s *stream) beginsSpurt(p arrival) bool {
	if !s.started || p.Marker {
		return true
	}
	if s.inPause(p) && s.format.pauses(p.Payload) {
		return false
	}
	missing := step(s.last.Sequence, p.Sequence) - 1
	return s.gap(p) > time.Duration(missing)*s.format.duration(s.last.Payload)
}

// talker is the one whom most packets of the first held talkspurt name. Those at its edges may name a neighbour.
func (s *stream) talker() (most mcptt.ID) {
	votes := map[mcptt.ID]int{}
	for i, p := range s.held {
		if i > 0 && p.Marker {
			break
		}
		if p.Talker != "" {
			if votes[p.Talker]++; votes[p.Talker] >= votes[most] {
				most = p.Talker
			}
		}
	}
	return most
}

func (s *stream) heard() time.Time {
	if len(s.held) > 0 {
		return s.held[len(s.held)-1].at
	}
	return s.last.at
}
