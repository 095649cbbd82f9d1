package jitter

const (
	slotCount   = 128 // holds maxDelay of usual frames
	maxReorder  = 16  // packets by which the start of a burst may be overtaken
	maxDropout  = 100 // a longer jump in sequence starts a new burst
	markerGrace = 40 * ms
)

// slot holds a packet until it is played, then remembers it to tell a duplicate from a late one.
type slot struct {
	seq     int64
	seen    bool
	payload []byte // nil once played
	media   int64  // its timestamp, in samples from the burst's first packet
	arrived int64
}

// burst is one press of PTT by one talker. Sequence numbers in it are extended past the wrap.
type burst struct {
	buffer  *Buffer
	decoder Decoder
	ssrc    uint32
	marked  bool // its first packet has been seen

	first, next, highest int64
	highestStamp         uint32
	highestTicks         int64
	slots                [slotCount]slot
	queued               int
	spare                [][]byte // payload buffers to use again

	opened, startAt, lastActive int64
	started, running            bool

	pace   pace
	pauses pauses

	frame     int64   // length of the last frame decoded
	pcm       []int16 // decoded and not yet played; part of scratch
	pcmFrom   int64   // when the packet behind pcm arrived
	invented  int64   // samples concealed since the last real frame
	stretched int64   // those of them that only waited for a packet
	comforted int64   // samples of comfort noise since the last real frame
	scratch   [maxFrame]int16
}

func newBurst(b *Buffer, d Decoder, p Packet) *burst {
	seq := int64(p.Sequence) + 1<<16 // stays positive when earlier packets follow
	return &burst{
		buffer: b, decoder: d, ssrc: p.SSRC, opened: b.now,
		first: seq, next: seq, highest: seq, highestStamp: p.Timestamp,
		spare: make([][]byte, 0, slotCount), frame: usualFrame, pauses: newPauses(),
	}
}

func (s *burst) slot(seq int64) *slot { return &s.slots[seq%slotCount] }

// locate extends p's sequence number and timestamp past their wraps.
func (s *burst) locate(p Packet) (seq, ticks int64) {
	return s.highest + int64(int16(p.Sequence-uint16(s.highest))),
		s.highestTicks + int64(int32(p.Timestamp-s.highestStamp))
}

func (s *burst) owns(p Packet) bool {
	if p.SSRC != s.ssrc {
		return false
	}
	seq, ticks := s.locate(p)
	lowest := s.first
	if !s.marked {
		lowest -= maxReorder
	}
	if p.Marker {
		// A marker opens a new burst, unless it was overtaken or repeated.
		return lowest <= seq && seq <= s.highest && -s.buffer.clockRate < ticks && ticks <= s.highestTicks
	}
	return lowest <= seq && seq <= s.highest+maxDropout
}

func (s *burst) push(p Packet) {
	b := s.buffer
	seq, ticks := s.locate(p)
	media := ticks * sampleRate / b.clockRate
	if at := s.slot(seq); at.seen && at.seq == seq {
		b.stats.Discarded++
		return
	}
	if !s.started && seq < s.next && s.fits(seq) {
		s.first, s.next = seq, seq
	}
	if seq < s.next {
		b.stats.Late++
		s.pace.note(b.now, b.now-media)
		return
	}

	if !s.running {
		s.running, s.startAt = true, b.now+b.margin+b.jitter
		s.pace.restart(b.now, b.jitter)
	}
	s.marked = s.marked || p.Marker && seq == s.first
	s.pace.note(b.now, b.now-media)
	if seq > s.highest {
		s.highest, s.highestStamp, s.highestTicks = seq, p.Timestamp, ticks
	}
	for s.next < seq && !s.fits(s.next) {
		if s.has(s.next) {
			b.stats.Discarded++
		} else {
			b.stats.Lost++
		}
		s.advance()
	}

	var payload []byte
	if n := len(s.spare); n > 0 {
		payload, s.spare = s.spare[n-1], s.spare[:n-1]
	}
	*s.slot(seq) = slot{seq: seq, seen: true, payload: append(payload, p.Payload...), media: media, arrived: b.now}
	s.queued++
}

// fits reports whether the packets from seq on are within the hard bound.
func (s *burst) fits(seq int64) bool {
	count := s.highest + 1 - seq
	return count <= slotCount && count*s.frame <= maxDelay
}

func (s *burst) has(seq int64) bool {
	at := s.slot(seq)
	return at.seq == seq && at.payload != nil
}

// advance moves past the next packet, whether it is there or not.
func (s *burst) advance() {
	if s.has(s.next) {
		at := s.slot(s.next)
		s.spare = append(s.spare, at.payload[:0])
		at.payload = nil
		s.queued--
	}
	s.next++
}

// head returns the first packet that waits, or nil.
func (s *burst) head() *slot {
	for seq := s.next; seq <= s.highest; seq++ {
		if s.has(seq) {
			return s.slot(seq)
		}
	}
	return nil
}

func (s *burst) idle() bool { return !s.running }

// backlog is how much sound waits to be played.
func (s *burst) backlog() int64 { return (s.highest+1-s.next)*s.frame + int64(len(s.pcm)) }

// holdsSoundFrom reports whether speech that had arrived by t is still to be played.
func (s *burst) holdsSoundFrom(t int64) bool {
	if len(s.pcm) > 0 && s.invented+s.comforted == 0 && s.pcmFrom <= t {
		return true
	}
	head := s.head()
	return head != nil && head.arrived <= t
}
