// Package jitter turns one call's RTP packets into continuous sound.
//
// It is a state machine without I/O. Its only clock is the count of samples read from it, so a
// sound card that drifts, a network that stalls and a sender that rushes all look alike: packets
// wait longer than they need to, and the wait is won back in the pauses of the speech.
package jitter

import (
	"slices"
	"time"
)

// Times and lengths are in samples at 48 kHz.
const (
	sampleRate = 48000
	ms         = sampleRate / 1000

	minMargin    = 5 * ms    // kept in hand beyond the jitter seen
	maxJitter    = 200 * ms  // anything slower is a stall, not worth planning for
	maxDelay     = 2500 * ms // hard bound: past it the oldest sound goes, loud or not
	maxTurnWait  = 1250 * ms // how long a talker waits for the backlog of the one before
	burstLinger  = 1000 * ms // how long an ended burst still recognises its stragglers
	jitterMemory = 30000 * ms

	usualFrame = 20 * ms
	maxFrame   = 120 * ms
	maxPayload = 1500
	maxBursts  = 8
)

// Decoder decodes one talk burst to 48 kHz mono. No method may allocate or keep its arguments.
type Decoder interface {
	// Decode returns how many samples it wrote, or 0 for a payload that it cannot read.
	Decode(payload []byte, pcm []int16) int
	// Recover fills pcm with the frame before next, if next carries a spare copy of it.
	Recover(next []byte, pcm []int16) bool
	// Conceal fills pcm with a guess at the sound that is missing.
	Conceal(pcm []int16)
	// Stretch is Conceal while the next frame may only be late, and must then sound as if it had come in time.
	Stretch(pcm []int16)
}

// Paused reports whether a decoder's last frame said that the talker is silent and sends little, as an AMR-WB SID
// does. Conceal then makes comfort noise. A decoder that can tell has a method of this name.
func Paused(d Decoder) bool {
	p, ok := d.(interface{ Paused() bool })
	return ok && p.Paused()
}

// Packet is what the buffer needs of an RTP packet.
type Packet struct {
	SSRC      uint32
	Sequence  uint16
	Timestamp uint32
	Marker    bool
	Payload   []byte
}

// Stats is described by audio.Stats, which mirrors it.
type Stats struct {
	Received  int
	Lost      int
	Recovered int
	Concealed int
	Late      int
	Discarded int
	Delay     time.Duration
}

// Buffer is the jitter buffer of one call. It is not safe for concurrent use.
type Buffer struct {
	clockRate  int64
	newDecoder func() (Decoder, error)

	now      int64    // samples read so far
	margin   int64    // added to the jitter when choosing the delay
	jitter   int64    // as last seen, to start the next burst with
	jitterAt int64    // when that was
	bursts   []*burst // oldest first
	stats    Stats
}

// New returns a buffer for a codec whose RTP clock ticks clockRate times a second.
func New(clockRate int, newDecoder func() (Decoder, error)) *Buffer {
	return &Buffer{clockRate: int64(clockRate), newDecoder: newDecoder, margin: minMargin}
}

// Push takes a packet that has just arrived, and copies its payload.
func (b *Buffer) Push(p Packet) {
	b.stats.Received++
	if len(p.Payload) == 0 || len(p.Payload) > maxPayload {
		b.stats.Discarded++
		return
	}
	if b.now-b.jitterAt > jitterMemory {
		b.jitter = 0
	}
	s := b.burstOf(p)
	if s == nil {
		b.stats.Discarded++
		return
	}
	s.push(p)
	if s.pace.settled() {
		b.jitter, b.jitterAt = s.pace.spread(), b.now
	}
}

// burstOf finds or opens the burst that p belongs to; nil means that no decoder was to be had.
func (b *Buffer) burstOf(p Packet) *burst {
	for _, s := range slices.Backward(b.bursts) {
		if s.owns(p) {
			return s
		}
	}
	decoder, err := b.newDecoder()
	if err != nil {
		return nil
	}
	if len(b.bursts) == maxBursts {
		i := max(0, slices.IndexFunc(b.bursts, (*burst).idle))
		b.stats.Discarded += b.bursts[i].queued
		b.bursts = slices.Delete(b.bursts, i, i+1)
	}
	s := newBurst(b, decoder, p)
	b.bursts = append(b.bursts, s)
	return s
}

// Read adds the next len(mix) samples to mix, and so moves the clock on. It does not allocate.
func (b *Buffer) Read(mix []int32) {
	// Arrivals are timed no finer than the reads, so a smaller margin than one read is none.
	b.margin = min(max(minMargin, int64(len(mix))), usualFrame)
	for len(mix) > 0 {
		n := min(len(mix), 5*ms)
		// Newest first, so that each burst sees the older ones as they were before this step.
		for i, s := range slices.Backward(b.bursts) {
			if s.started || !b.mustWait(i) {
				s.read(b.now, mix[:n])
			}
		}
		b.now += int64(n)
		mix = mix[n:]
	}
	b.bursts = slices.DeleteFunc(b.bursts, func(s *burst) bool {
		return s.idle() && b.now-s.lastActive > burstLinger
	})
}

// mustWait reports whether burst i would talk over the backlog of an earlier one. Only what
// came before it counts: talkers who really speak at once are mixed.
func (b *Buffer) mustWait(i int) bool {
	opened := b.bursts[i].opened
	return b.now-opened < maxTurnWait &&
		slices.ContainsFunc(b.bursts[:i], func(s *burst) bool { return s.holdsSoundFrom(opened) })
}

// Idle reports whether there is nothing left to play.
func (b *Buffer) Idle() bool {
	return !slices.ContainsFunc(b.bursts, func(s *burst) bool { return !s.idle() })
}

// Stats returns the counts so far and the present delay.
func (b *Buffer) Stats() Stats {
	var longest int64
	for _, s := range b.bursts {
		longest = max(longest, s.backlog())
	}
	stats := b.stats
	stats.Delay = time.Duration(longest) * time.Second / sampleRate
	return stats
}
