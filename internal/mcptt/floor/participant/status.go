package participant

import (
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/geo"
)

// State is where the user stands with the floor.
type State uint8

// The states of TS 24.380 §6.2.4, with "has no permission" split by whether someone talks.
const (
	Idle State = iota
	Receiving
	Requesting
	Queued
	Talking // the only state in which RTP may be sent
	Releasing
)

func (s State) String() string {
	return [...]string{"idle", "receiving", "requesting", "queued", "talking", "releasing"}[s]
}

// Status is all that the user can know about the floor. It is comparable.
type Status struct {
	State State

	// The other user who talks. Talker is empty if nobody does, or if the server has not named them.
	Talker, TalkerAlias mcptt.ID
	TalkerLocation      geo.Point
	HasLocation         bool

	MayRequest    bool
	QueuePosition int       // from 1 while Queued; 0 if the server does not say
	AudioSSRC     uint32    // while Talking; 0 if the server chose none
	TalkUntil     time.Time // while Talking; zero if the server named no limit
	Refusal       Refusal
}

// Refusal describes the last press that failed or was cut off.
type Refusal struct {
	Count int // rises by one each time
	Kind  RefusalKind
	Cause floor.Cause // zero if there is none
	Text  string      // the server's own words, if any
}

// RefusalKind says how a press came to nothing.
type RefusalKind uint8

// The kinds of refusal.
const (
	Denied   RefusalKind = iota + 1
	Revoked              // the server took the floor back
	NoAnswer             // the server did not answer the request
	Lost                 // the floor went without a Floor Revoke
)

func (k RefusalKind) String() string {
	return [...]string{"none", "denied", "revoked", "no answer", "lost"}[k]
}

// Status returns the state of the floor as of the last Step.
func (m *Machine) Status() Status {
	s := Status{State: m.state, MayRequest: m.mayRequest, Refusal: m.refusal}
	if talker, talking := m.listener.talker(); talking {
		s.Talker, s.TalkerAlias = talker.user, talker.alias
		s.TalkerLocation, s.HasLocation = talker.location.Value, talker.location.Set
		if s.State == Idle {
			s.State = Receiving
		}
	}
	if m.state == Queued {
		s.QueuePosition = m.position
	}
	if m.state == Talking {
		s.AudioSSRC, s.TalkUntil = m.audioSSRC, m.talkUntil
	}
	return s
}
