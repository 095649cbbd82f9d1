package jitter

const (
	concealStep  = 10 * ms  // the shortest that speech codecs conceal well
	concealLimit = 80 * ms  // then the talker has stopped, and the sound has faded out
	comfortLimit = 400 * ms // a silent talker sends a frame every 160 ms, and one may be lost
	maxSkips     = 4        // whole quiet frames in a row; bounds the work of one read
)

// read adds the burst's sound from time now to mix.
func (s *burst) read(now int64, mix []int32) {
	if !s.running {
		return
	}
	startAt := s.startAt
	if !s.started && !s.marked {
		startAt += markerGrace // the real first packet may have been overtaken
	}
	if wait := startAt - now; wait >= int64(len(mix)) {
		return
	} else if wait > 0 {
		now, mix = startAt, mix[wait:]
	}
	for len(mix) > 0 {
		if len(s.pcm) == 0 {
			s.refill(now)
		}
		if len(s.pcm) == 0 {
			s.running, s.lastActive, s.stretched = false, now, 0
			return
		}
		n := min(len(mix), len(s.pcm))
		for i, v := range s.pcm[:n] {
			mix[i] += int32(v)
		}
		now, mix, s.pcm = now+int64(n), mix[n:], s.pcm[n:]
	}
}

// refill puts the sound that is due at now in s.pcm, or leaves it empty if the burst is over.
func (s *burst) refill(now int64) {
	if !s.started {
		s.started = true
		if !s.marked && s.recover(s.head()) { // the first word may be in a lost first packet
			s.buffer.stats.Lost++
			return
		}
	}
	for skips := 0; len(s.pcm) == 0; {
		head := s.head()
		switch {
		case Paused(s.decoder) && s.pauseLasts(now, head):
			s.comfort()
		case head == nil:
			if s.invented < concealLimit {
				s.stretch()
			}
			return
		case head.seq > s.next:
			s.bridge(now, head)
		default:
			excess := s.excess(now, head)
			s.decode(head)
			if s.pauses.inPause(s.pcm) && excess > ms && skips < maxSkips {
				s.pcm = s.pcm[min(excess, int64(len(s.pcm))):]
				skips++
			}
		}
	}
}

// excess is by how much the next frame plays later than the network calls for.
func (s *burst) excess(now int64, head *slot) int64 {
	media := head.media - (head.seq-s.next)*s.frame
	byTimestamps := now - media - s.pace.transit()
	// Timestamps may be nonsense; no more can be won than really waits.
	waiting := now - s.slot(s.highest).arrived + (s.highest-s.next)*s.frame
	return min(byTimestamps, waiting) - s.buffer.margin
}

func (s *burst) decode(head *slot) {
	n := s.decoder.Decode(head.payload, s.scratch[:])
	s.advance()
	if n == 0 {
		s.buffer.stats.Discarded++
		s.buffer.stats.Concealed++
		s.conceal(s.frame)
		return
	}
	s.frame = int64(n)
	s.resume(head)
}

// bridge deals with one missing packet ahead of head.
func (s *burst) bridge(now int64, head *slot) {
	excess := s.excess(now, head)
	if excess < -concealStep/2 && now-head.arrived < maxJitter {
		s.stretch() // packets have lately come later than this
		return
	}
	s.buffer.stats.Lost++
	s.advance()
	switch {
	case head.seq == s.next && s.recover(head):
		// Hold a frame more while losses last, so that the next spare copy is in time.
		s.pace.note(now, head.arrived-head.media+s.frame)
	case excess < s.frame/2: // otherwise its time has already passed
		s.buffer.stats.Concealed++
		s.conceal(s.frame)
	}
}

func (s *burst) recover(head *slot) bool {
	if !s.decoder.Recover(head.payload, s.scratch[:s.frame]) {
		return false
	}
	s.buffer.stats.Recovered++
	s.resume(head)
	return true
}

// resume plays the real frame in scratch. Only now is it known that any wait before it was a
// gap in the speech and not its end.
func (s *burst) resume(from *slot) {
	s.buffer.stats.Concealed += int((s.stretched + s.frame - 1) / s.frame)
	s.pcm, s.pcmFrom, s.invented, s.stretched, s.comforted = s.scratch[:s.frame], from.arrived, 0, 0, 0
}

// pauseLasts reports whether it is too early both for the next frame and for giving up on the talker.
func (s *burst) pauseLasts(now int64, head *slot) bool {
	if head == nil {
		return s.comforted < comfortLimit
	}
	return s.excess(now, head) < -concealStep/2 && now-head.arrived < maxJitter
}

// comfort fills a pause that the talker has announced. Nothing is missing, so nothing is counted.
func (s *burst) comfort() {
	s.pcm = s.scratch[:concealStep]
	s.decoder.Conceal(s.pcm)
	s.comforted += concealStep
}

// stretch fills time without giving up the next packet, which makes the delay longer.
func (s *burst) stretch() {
	s.stretched += concealStep
	s.pcm = s.scratch[:concealStep]
	s.decoder.Stretch(s.pcm)
	s.fade()
}

func (s *burst) conceal(n int64) {
	s.pcm = s.scratch[:n]
	s.decoder.Conceal(s.pcm)
	s.fade()
}

// fade turns invented sound down the longer it lasts.
func (s *burst) fade() {
	for i, v := range s.pcm {
		left := max(0, concealLimit-s.invented-int64(i))
		s.pcm[i] = int16(int64(v) * min(left, concealLimit/2) / (concealLimit / 2))
	}
	s.invented += int64(len(s.pcm))
}
