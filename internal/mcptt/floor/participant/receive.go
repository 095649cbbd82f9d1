package participant

import (
	"slices"
	"time"

	"muster/internal/mcptt/floor"
)

func (m *Machine) receive(now time.Time, msg floor.Message) {
	if !m.established {
		if len(m.early) == maxEarly {
			m.early = slices.Delete(m.early, 0, 1)
		}
		m.early = append(m.early, msg)
		return
	}
	if msg.AckWanted {
		m.send(msg.Acknowledgement(floor.FromParticipant))
	}
	switch msg.Type {
	case floor.Granted:
		m.granted(now, msg)
	case floor.Taken, floor.Idle:
		m.announced(now, msg)
	case floor.Deny:
		if m.waiting() {
			m.refuse(Denied, msg.Cause, msg.Text)
			m.rest()
		}
	case floor.Revoke:
		m.revoked(now, msg)
	case floor.QueuePositionInfo:
		m.queued(now, msg.Queue.Or(floor.QueueInfo{Position: floor.PositionUnknown}))
	default: // not meant for a participant
	}
}

// advance notes a sequence number and returns how far it is ahead of the newest so far: 0 for a repeat and
// less for a stale message. A message without a number has to be believed.
func (m *Machine) advance(sequence floor.Optional[uint16]) int {
	if !sequence.Set {
		return 1
	}
	ahead := 1
	if m.sequence.Set {
		ahead = int(int16(sequence.Value - m.sequence.Value))
	}
	if ahead > 0 {
		m.sequence = sequence
	}
	return ahead
}

func (m *Machine) granted(now time.Time, msg floor.Message) {
	stale := m.advance(msg.Sequence) < 0
	switch {
	case stale && !m.pressed():
		m.sendRelease(now)
	case stale:
	case !m.pressed():
		m.listener.end(now)
		m.release(now)
	default:
		// A queued grant needs no T132: PTT is still held, which is the user's consent.
		if m.state != Talking {
			m.talk(now)
		}
		m.audioSSRC = msg.AudioSSRC.Or(m.audioSSRC)
		// A repeat rounds the time left to seconds, which must not make the countdown jump.
		if until := now.Add(msg.Duration.Value); msg.Duration.Value > 0 && until.After(m.talkUntil.Add(time.Second)) {
			m.talkUntil = until
			m.timer.Start(until, talkGrace)
		}
	}
}

// announced handles Floor Taken and Floor Idle. Unlike §6.2.4.4, a Floor Taken does not end a request: it may have
// crossed it, and the answer is then still to come.
func (m *Machine) announced(now time.Time, msg floor.Message) {
	welcome := msg.Sequence.Set && !m.sequence.Set
	ahead := m.advance(msg.Sequence)
	if ahead < 0 || ahead == 0 && m.state != Releasing {
		return
	}
	if msg.Type == floor.Taken {
		m.listener.taken(now, msg)
		m.mayRequest = msg.MayRequest.Or(true)
	} else {
		m.listener.end(now)
		if welcome { // a burst that ended just before we came may still be sent to us
			m.listener.ignore(now, floor.Optional[uint32]{})
		}
		m.mayRequest = m.mayRequest || !msg.Indicator.Has(floor.Broadcast)
	}
	if ahead > 0 {
		m.revokeTimer.Stop()
	}
	switch {
	case m.state == Talking && now.Sub(m.releasedAt) < t100Release:
		m.request(now) // this press overtook the release of the one before, which has now freed the floor
	case m.state == Talking:
		m.refuse(Lost, 0, "")
		m.rest()
	case m.state == Queued && msg.Type == floor.Idle:
		m.request(now) // an idle floor has no queue
	case m.state == Requesting && welcome:
		m.sendRequest() // the first one may have overtaken our 200, when the server did not know us yet
	case m.state == Releasing:
		m.rest()
	}
	m.releasedAt = time.Time{}
}

func (m *Machine) revoked(now time.Time, msg floor.Message) {
	switch {
	case m.state == Talking:
		m.refuse(Revoked, msg.Cause, msg.Text)
		m.release(now)
	case !m.waiting():
		m.sendRelease(now) // the server repeats itself until it has one
	case !m.releasedAt.IsZero():
		// The server is still ending our last burst, and takes no request until it has.
		m.sendRelease(now)
		m.timer.Start(now, min(m.timer.Left(now), t101Request/4))
	}
}

func (m *Machine) queued(now time.Time, info floor.QueueInfo) {
	switch {
	case info.Position == floor.NotQueued:
		if m.state == Queued {
			m.request(now)
		}
	case m.waiting():
		m.position = int(info.Position)
		if info.Position == floor.PositionUnknown {
			m.position = 0
		}
		m.releasedAt = time.Time{}
		m.enter(now, Queued, t104Position)
	case m.state == Idle:
		m.sendRelease(now) // a late copy of a request has queued us again
	}
}
