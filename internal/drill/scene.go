package drill

import (
	"cmp"
	"context"
	"slices"
	"time"

	"muster/client"
)

// part is one unit's side of a call.
type part struct {
	unit *unit
	call *client.Call
	// lastTurn is the number of the part's last reply in this call, or zero.
	lastTurn int
}

// scene is the units of one call.
type scene struct {
	cast cast
	// parts are in order of joining. Only the first one's view of the floor counts: the units' events are not in
	// step, and a late one would be taken for a new transmission.
	parts []*part
	cue   cue
	turns int
	// hush stops the last reply and waits for its goroutine.
	hush func()
}

func newScene(units cast) *scene { return &scene{cast: units, hush: func() {}} }

func (s *scene) join(u *unit, call *client.Call) {
	s.parts = append(s.parts, &part{unit: u, call: call})
}

func (s *scene) leave(now time.Time, call *client.Call) {
	wasFirst := s.parts[0].call == call
	s.parts = slices.DeleteFunc(s.parts, func(p *part) bool { return p.call == call })
	if wasFirst && len(s.parts) > 0 {
		s.cue.observe(now, s.parts[0].call.State().Floor, s.cast)
	}
}

func (s *scene) observe(now time.Time, call *client.Call, floor client.Floor) {
	if s.parts[0].call == call {
		s.cue.observe(now, floor, s.cast)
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
	if !s.cue.settle(anySpeech) || !speaker.call.State().Floor.MayRequest {
		return
	}
	s.turns++
	speaker.lastTurn = s.turns
	s.speak(ctx, speaker, speaker.unit.replyTo(heard))
}

// next returns the unit that plays back if there is one, and otherwise the one that has been quiet longest here.
func (s *scene) next() *part {
	if i := slices.IndexFunc(s.parts, func(p *part) bool { return p.unit.echoes }); i >= 0 {
		return s.parts[i]
	}
	return slices.MinFunc(s.parts, func(a, b *part) int {
		return cmp.Or(cmp.Compare(a.lastTurn, b.lastTurn), cmp.Compare(a.unit.replies, b.unit.replies), cmp.Compare(a.unit.name, b.unit.name))
	})
}

func (s *scene) speak(ctx context.Context, p *part, words clip) {
	s.hush()
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	s.hush = func() { cancel(); <-done }
	go func() {
		defer close(done)
		if err := words.say(ctx, p.call); err != nil {
			p.unit.logger.Debug("reply cut short", "group", p.call.State().Group, "error", err)
		}
	}()
}
