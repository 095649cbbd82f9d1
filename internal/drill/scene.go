package drill

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"muster/client"
)

// maxRefusals has a unit that is told to speak keep trying for longer than a call waits for acknowledgements.
const maxRefusals = 30

// part is one unit's side of a call.
type part struct {
	unit *unit
	call *client.Call
	// lastTurn is the number of the part's last reply in this call, or zero.
	lastTurn int
}

// utterance is what a unit has to say.
type utterance struct {
	part  *part
	words clip
	// unasked is set unless it is a reply, which would be out of date if it had to wait.
	unasked bool
	// done is set for what a unit has been told to say, and closed when it has, or never will.
	done chan struct{}
	// refusals counts the times that it was denied a free floor, as happens until the caller is connected.
	refusals int
}

func (u *utterance) over() {
	if u != nil && u.done != nil {
		close(u.done)
		u.done = nil
	}
}

// spoken is how an utterance ended.
type spoken struct {
	scene     *scene
	utterance *utterance
	err       error
}

// scene is the units of one call.
type scene struct {
	cast   cast
	group  client.ID
	began  time.Time
	spoken chan<- spoken
	// parts are in order of joining. Only the first one's view of the floor counts: the units' events are not in
	// step, and a late one would be taken for a new transmission.
	parts []*part
	cue   cue
	turns int

	// owed waits for the floor to be free. There is room for one, so that many who come together do not all speak.
	owed     *utterance
	lastOwed time.Time
	speaking *utterance
	// ordered is what units have been told to say. It goes before what is owed, and stands in for a reply.
	ordered []*utterance
	// stop ends the last utterance and waits for its goroutine.
	stop func()
}

func newScene(now time.Time, group client.ID, units cast, spoken chan<- spoken) *scene {
	return &scene{cast: units, group: group, began: now, spoken: spoken, stop: func() {}}
}

func (s *scene) leave(now time.Time, call *client.Call) {
	i := slices.IndexFunc(s.parts, func(p *part) bool { return p.call == call })
	if i < 0 {
		return // it never answered
	}
	if s.owed != nil && s.owed.part.call == call {
		s.owed = nil
	}
	s.ordered = slices.DeleteFunc(s.ordered, func(u *utterance) bool {
		if u.part.call == call {
			u.over()
		}
		return u.part.call == call
	})
	if s.speaking != nil && s.speaking.part.call == call {
		s.hush()
	}
	if s.parts = slices.Delete(s.parts, i, i+1); len(s.parts) == 0 {
		s.cue = cue{}
	} else if i == 0 {
		s.cue.observe(now, s.parts[0].call.State().Floor, s.cast)
	}
}

func (s *scene) observe(now time.Time, call *client.Call, floor client.Floor) {
	if len(s.parts) > 0 && s.parts[0].call == call {
		s.cue.observe(now, floor, s.cast)
	}
}

func (s *scene) owe(now time.Time, p *part, when occasion) {
	if words := p.unit.lines[when]; s.owed == nil && words != nil && !p.unit.silent.Load() {
		s.owed, s.lastOwed = &utterance{part: p, words: words, unasked: true}, now
	}
}

// announce says what is ordered or owed, if the floor is free.
func (s *scene) announce(ctx context.Context) {
	switch {
	case s.speaking != nil:
	case len(s.ordered) > 0:
		if next := s.ordered[0]; s.isFree(next.part) {
			s.cue, s.ordered = cue{}, s.ordered[1:]
			s.speak(ctx, next)
		}
	case s.owed != nil && s.isFree(s.owed.part):
		s.cue.due = time.Time{} // a reply waits for the pause after this
		s.speak(ctx, s.owed)
		s.owed = nil
	}
}

// isFree asks the first part too: a newcomer may not have been told yet that the floor is taken.
func (s *scene) isFree(p *part) bool {
	own := p.call.State().Floor
	return own.State == client.FloorIdle && own.MayRequest && s.parts[0].call.State().Floor.State == client.FloorIdle
}

func (s *scene) finish(end spoken) {
	if end.utterance != s.speaking {
		return
	}
	refused := errors.Is(end.err, errNoFloor) && end.utterance.refusals < maxRefusals
	if refused {
		end.utterance.refusals++
	}
	if end.utterance.done != nil && (refused || errors.Is(end.err, errFloorTaken)) {
		s.speaking, s.ordered = nil, slices.Insert(s.ordered, 0, end.utterance)
	}
	s.hush()
	if end.err != nil {
		end.utterance.part.unit.logger.Debug("speech cut short", "group", s.group, "error", end.err)
	}
	if end.utterance.unasked && errors.Is(end.err, errFloorTaken) {
		s.owed = end.utterance
	}
}

// reply has one unit answer the transmission that has ended, unless that was a tap or a broadcast.
func (s *scene) reply(ctx context.Context) {
	speaker := s.next()
	var heard clip
	anySpeech := false
	for _, p := range s.parts {
		tape := p.unit.tapes.take(p.call)
		if s.cast[tape.talker] {
			continue
		}
		anySpeech = anySpeech || len(tape.speech) > 0
		if p == speaker {
			heard = tape.speech
		}
	}
	if !s.cue.settle(anySpeech) || speaker.unit.silent.Load() || !speaker.call.State().Floor.MayRequest {
		return
	}
	s.turns++
	speaker.lastTurn = s.turns
	words := speaker.unit.line(mayday)
	if !speaker.unit.raised(s.group) {
		words = speaker.unit.replyTo(heard)
	}
	s.speak(ctx, &utterance{part: speaker, words: words})
}

// next returns the unit whose alert this is, or else the one that plays back, or else the one quiet longest here.
func (s *scene) next() *part {
	if i := slices.IndexFunc(s.parts, func(p *part) bool { return p.unit.raised(s.group) }); i >= 0 {
		return s.parts[i]
	}
	if i := slices.IndexFunc(s.parts, func(p *part) bool { return p.unit.echoes }); i >= 0 {
		return s.parts[i]
	}
	return slices.MinFunc(s.parts, func(a, b *part) int {
		if silent := a.unit.silent.Load(); silent != b.unit.silent.Load() {
			return map[bool]int{true: 1, false: -1}[silent]
		}
		return cmp.Or(cmp.Compare(a.lastTurn, b.lastTurn), cmp.Compare(a.unit.replies, b.unit.replies), cmp.Compare(a.unit.name, b.unit.name))
	})
}

func (s *scene) speak(ctx context.Context, u *utterance) {
	s.hush()
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	s.speaking, s.stop = u, func() { cancel(); <-done }
	go func() {
		defer close(done)
		if u.refusals > 0 {
			select {
			case <-time.After(pause):
			case <-ctx.Done():
				return
			}
		}
		end := spoken{s, u, u.words.say(ctx, u.part.call)}
		select {
		case s.spoken <- end:
		case <-ctx.Done():
		}
	}()
}

func (s *scene) hush() {
	s.stop()
	s.speaking.over()
	s.speaking = nil
}
