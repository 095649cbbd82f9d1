// Package participant is the client's side of floor control (TS 24.380 §6.2.4), as a state machine without I/O.
package participant

import (
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/geo"
)

const (
	t100Release = time.Second
	c100Release = 3
	t101Request = time.Second
	// c101Request is one above the default, so that a pre-emptive request outlasts the server's grace timer T3.
	c101Request  = 4
	t104Position = 2 * time.Second
	c104Position = 3

	revokeInterval = time.Second
	revokeSends    = 3
	// talkGrace is how long after the talk limit we wait for the server's Floor Revoke.
	talkGrace = 2 * time.Second
	// maxEarly bounds the messages kept until the call is established; the oldest go first.
	maxEarly = 32
)

// Config is what a Machine puts in its messages.
type Config struct {
	SSRC      uint32 // of the floor packet header
	Priority  uint8  // 0 leaves the priority to the server
	Indicator floor.Indicator
}

// Machine is the floor participant of one call. It is not safe for concurrent use.
type Machine struct {
	config      Config
	established bool
	early       []floor.Message

	// state is never Receiving, which Status derives. Only a Press leads from Idle or Releasing to another state.
	state State
	timer floor.Timer // the state's own: T101, T104, the talk limit or T100
	sends int         // of the message that timer repeats

	alias     mcptt.ID
	location  floor.Optional[geo.Point]
	position  int
	audioSSRC uint32
	talkUntil time.Time
	// releasedAt is when we last sent a Floor Release that the server has not answered, or zero.
	releasedAt time.Time

	sequence   floor.Optional[uint16] // the newest seen
	mayRequest bool
	refusal    Refusal
	listener   listener

	revokeTimer floor.Timer
	revokesLeft int
	revoking    talker

	out []floor.Message
}

// New returns the machine of a call that is not yet established.
func New(config Config) *Machine { return &Machine{config: config, mayRequest: true} }

// Step applies one event and returns the messages to send, in order.
func (m *Machine) Step(now time.Time, ev Event) []floor.Message {
	switch ev := ev.(type) {
	case Established:
		m.establish(now, ev)
	case Press:
		m.press(now, ev)
	case Release:
		m.letGo(now)
	case Received:
		m.receive(now, ev.Message)
	case Media:
		if m.established && m.state != Talking {
			m.listener.media(now, ev.SSRC)
		}
	case RevokeTalker:
		m.revokesLeft = revokeSends
		m.revokeTalker(now)
	case Configure:
		m.configure(now, ev)
	case Timeout:
		m.expire(now)
	}
	out := m.out
	m.out = nil
	return out
}

// Deadline returns when the next Timeout is due, or the zero time if none is.
func (m *Machine) Deadline() time.Time {
	return floor.Earliest(m.timer, m.listener.t103, m.revokeTimer)
}

// pressed reports whether PTT is held and that press has not been refused.
func (m *Machine) pressed() bool { return m.waiting() || m.state == Talking }

func (m *Machine) waiting() bool { return m.state == Requesting || m.state == Queued }

func (m *Machine) establish(now time.Time, ev Established) {
	if m.established {
		return
	}
	m.established, m.audioSSRC = true, ev.AudioSSRC
	pressed := m.pressed()
	if pressed {
		m.enter(now, Requesting, t101Request)
	}
	for _, msg := range m.early {
		m.receive(now, msg)
	}
	m.early = nil
	switch {
	case m.state == Requesting && ev.Granted:
		m.talk(now)
	case m.state == Requesting && !ev.Implicit:
		m.request(now)
	case !pressed && m.state == Idle && (ev.Implicit || ev.Granted):
		m.release(now)
	}
}

func (m *Machine) press(now time.Time, ev Press) {
	if m.pressed() {
		return
	}
	m.alias, m.location = ev.Alias, floor.From(ev.Location)
	m.state = Requesting
	if m.established {
		m.request(now)
	}
}

func (m *Machine) letGo(now time.Time) {
	if !m.established {
		m.state = Idle
	} else if m.pressed() {
		m.release(now)
	}
}

func (m *Machine) configure(now time.Time, ev Configure) {
	changed := m.config.Priority != ev.Priority || m.config.Indicator != ev.Indicator
	m.config.Priority, m.config.Indicator = ev.Priority, ev.Indicator
	if changed && m.established && m.waiting() {
		m.request(now)
	}
}

// revokeTalker repeats itself until the floor changes hands, as a Floor Revoke Request has no acknowledgement.
func (m *Machine) revokeTalker(now time.Time) {
	talker, talking := m.listener.talker()
	if !talking {
		return
	}
	m.send(floor.Message{Type: floor.RevokeRequest, RevokeUser: talker.user, AudioSSRC: talker.ssrc})
	if m.revokesLeft--; m.revokesLeft > 0 {
		m.revoking = talker
		m.revokeTimer.Start(now, revokeInterval)
	}
}

func (m *Machine) expire(now time.Time) {
	m.listener.t103.Fire(now)
	if m.revokeTimer.Fire(now) && m.listener.heard == m.revoking {
		m.revokeTalker(now)
	}
	if !m.timer.Fire(now) {
		return
	}
	m.sends++
	switch {
	case m.state == Requesting && m.sends <= c101Request:
		m.sendRequest()
		m.timer.Start(now, t101Request)
	case m.state == Queued && m.sends <= 1+c104Position:
		// Asking also finds out that we were dropped from the queue, or that the server is gone.
		m.send(floor.Message{Type: floor.QueuePositionRequest})
		m.timer.Start(now, t104Position)
	case m.waiting():
		m.refuse(NoAnswer, 0, "")
		m.release(now) // the request may have got through
	case m.state == Talking:
		m.refuse(Lost, floor.RevokeTooLong, "")
		m.release(now)
	case m.sends <= c100Release:
		m.sendRelease(now)
		m.timer.Start(now, t100Release)
	default:
		m.rest()
	}
}

func (m *Machine) enter(now time.Time, state State, timeout time.Duration) {
	m.state, m.sends = state, 1
	m.timer.Start(now, timeout)
}

func (m *Machine) request(now time.Time) {
	m.enter(now, Requesting, t101Request)
	m.sendRequest()
}

func (m *Machine) talk(now time.Time) {
	m.state, m.talkUntil, m.mayRequest = Talking, time.Time{}, true
	m.timer.Stop()
	m.listener.end(now)
}

func (m *Machine) release(now time.Time) {
	if m.state == Talking {
		m.listener.ignore(now, floor.Optional[uint32]{Value: m.audioSSRC, Set: m.audioSSRC != 0})
	}
	m.enter(now, Releasing, t100Release)
	m.sendRelease(now)
}

func (m *Machine) rest() {
	m.state = Idle
	m.timer.Stop()
}

func (m *Machine) refuse(kind RefusalKind, cause floor.Cause, text string) {
	m.refusal = Refusal{Count: m.refusal.Count + 1, Kind: kind, Cause: cause, Text: text}
}

func (m *Machine) sendRequest() {
	msg := floor.Message{Type: floor.Request, Indicator: m.config.Indicator, Alias: m.alias, Location: m.location}
	if m.config.Priority != 0 {
		msg.Priority = floor.Some(m.config.Priority)
	}
	m.send(msg)
}

func (m *Machine) sendRelease(now time.Time) {
	m.releasedAt = now
	m.send(floor.Message{Type: floor.Release, Indicator: m.config.Indicator})
}

func (m *Machine) send(msg floor.Message) {
	msg.SSRC = m.config.SSRC
	m.out = append(m.out, msg)
}
