package journal

import (
	"errors"
	"maps"
	"slices"
	"time"
)

func (w *writer) hear(call CallID, p arrival) {
	format := formats[p.Codec]
	if format == nil || format.duration(p.Payload) == 0 || errors.Is(w.fault, ErrNewer) {
		return
	}
	c, from := w.channel(call), sender{p.Own, p.SSRC, p.Codec}
	s := c.streams[from]
	if s == nil {
		if len(c.streams) >= maxStreams {
			w.closeStream(c, slices.MinFunc(slices.Collect(maps.Keys(c.streams)), func(a, b sender) int { return c.streams[a].heard().Compare(c.streams[b].heard()) }))
		}
		s = &stream{format: format}
		c.streams[from] = s
	}
	if s.restarts(p) {
		w.drain(c, s)
		s.started = false
	}
	s.put(p)
	for s.due(p.at) {
		w.pass(c, s)
	}
}

// pass moves a stream's first packet to its recording, which it begins if need be.
func (w *writer) pass(c *channel, s *stream) {
	p := s.held[0]
	if s.tape != nil && s.beginsSpurt(p) && c.turnIsOver(s, p) {
		w.cut(s)
	}
	gap := s.gap(p)
	if w.unwritten > maxUnwritten {
		s.take()
		w.dropped.Add(1)
		return
	}
	if s.tape == nil {
		s.tape, gap = w.beginTape(c, s), 0
	}
	if s.take(); s.tape != nil {
		s.tape.add(gap, p.Payload)
	}
}

func (w *writer) beginTape(c *channel, s *stream) *tape {
	first, talker := s.held[0], s.talker()
	t, about := c.nearestTurn(first, talker), label{title: w.calls[c.call].Title, time: first.at}
	if t != nil {
		about.talker = t.entry.UnitName
	}
	tape, err := w.newTape(s.format, c.call, first, about)
	if err != nil {
		w.dropped.Add(1)
		return nil
	}
	if tape.talker = talker; t != nil {
		w.match(tape, t)
	} else {
		c.unmatched = append(c.unmatched, tape)
	}
	return tape
}

func (w *writer) cut(s *stream) {
	if s.tape != nil {
		w.finishTape(s.tape)
		s.tape = nil
	}
}

func (w *writer) drain(c *channel, s *stream) {
	for len(s.held) > 0 {
		w.pass(c, s)
	}
}

func (w *writer) closeStream(c *channel, from sender) {
	w.drain(c, c.streams[from])
	w.cut(c.streams[from])
	delete(c.streams, from)
}

func (w *writer) closeChannel(c *channel) {
	for from := range c.streams {
		w.closeStream(c, from)
	}
	for _, tape := range c.unmatched {
		w.giveUp(tape)
	}
	c.unmatched = nil
}

// advance does what is due in every call.
func (w *writer) advance(now time.Time) {
	for call, c := range w.channels {
		for from, s := range c.streams {
			for s.due(now) {
				w.pass(c, s)
			}
			switch quiet := now.Sub(s.heard()); {
			case quiet > idleTime || !w.policy.Load().Record:
				w.closeStream(c, from)
			case quiet > tailTime && s.tape != nil && (s.tape.turn == nil || !s.tape.turn.ended.IsZero()):
				w.cut(s)
			}
		}
		for len(c.unmatched) > 0 && now.Sub(c.unmatched[0].began) > matchTime {
			w.giveUp(c.unmatched[0])
			c.unmatched = c.unmatched[1:]
		}
		c.turns = slices.DeleteFunc(c.turns, func(t *turn) bool { return !t.ended.IsZero() && now.Sub(t.ended) > 2*matchTime })
		if len(c.streams)+len(c.turns)+len(c.unmatched) == 0 {
			delete(w.channels, call)
		}
	}
}
