package drill

import (
	"slices"
	"time"

	"muster/client"
)

const (
	// shortestSpeech, in frames, tells words from a tap on PTT.
	shortestSpeech = 10
	// maxFrames is two hours of speech. More is judged, but not kept.
	maxFrames = int(2 * time.Hour / frameDuration)
	// frameTicks is a frame on Opus's RTP clock (RFC 7587 §4.1).
	frameTicks = 960
	// recentSpurts is how many transmissions back a late packet is looked for.
	recentSpurts = 16
)

// spurt is one transmission, pieced together from what its talker sent and every unit received.
type spurt struct {
	// first has the numbers of frames[0].
	first  client.Packet
	frames [][]byte
	start  time.Duration
	last   time.Time
	heard  map[client.ID]int // frames, by unit
	// sender is the unit that sent it, if one did. Otherwise named counts whom the floor named as each packet came: speech
	// and floor control overtake each other, so a single look could mislead.
	sender client.ID
	named  map[client.ID]int
	// counted says that it has met an expectation.
	counted bool
}

func (s *spurt) talker() (talker client.ID) {
	if s.sender != "" {
		return s.sender
	}
	for id, count := range s.named {
		if count > s.named[talker] {
			talker = id
		}
	}
	return talker
}

// place returns where in the transmission a packet goes. A talker's timestamps leap between transmissions.
func (s *spurt) place(p client.Packet) (index int, belongs bool) {
	index = int(int16(p.Sequence - s.first.Sequence))
	return index, p.SSRC == s.first.SSRC && int(int32(p.Timestamp-s.first.Timestamp)) == index*frameTicks
}

// record takes in a packet that a unit has received or, if it is the talker, sent.
func (r *Run) record(unit, talker client.ID, p client.Packet) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.live {
		return
	}
	w := &r.seen
	recent := w.spurts[max(0, len(w.spurts)-recentSpurts):]
	var s *spurt
	if i := slices.IndexFunc(recent, func(s *spurt) bool { _, belongs := s.place(p); return belongs }); i >= 0 {
		s = recent[i]
	} else {
		s = &spurt{first: p, start: r.now(), heard: map[client.ID]int{}, named: map[client.ID]int{}}
		s.first.Payload = nil
		w.spurts = append(w.spurts, s)
	}
	s.last, w.spoke = time.Now(), time.Now()
	if talker == unit {
		s.sender = unit
	} else if s.heard[unit]++; talker != "" {
		s.named[talker]++
	}
	if w.frames >= maxFrames {
		return
	}
	index, _ := s.place(p)
	if index < 0 {
		s.frames = append(make([][]byte, -index), s.frames...)
		s.first.Sequence, s.first.Timestamp, index = p.Sequence, p.Timestamp, 0
	}
	if missing := index + 1 - len(s.frames); missing > 0 {
		s.frames = append(s.frames, make([][]byte, missing)...)
	}
	if s.frames[index] == nil {
		s.frames[index] = slices.Clone(p.Payload)
		w.frames++
	}
}

func (r *Run) lastSpeech() time.Time {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.seen.spoke
}
