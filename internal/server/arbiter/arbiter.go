// Package arbiter is the server's side of floor control (TS 24.380 §6.3.4 and §6.3.5), as a state machine
// without I/O.
package arbiter

import (
	"cmp"
	"slices"
	"time"

	"muster/internal/mcptt/floor"
)

const (
	t1EndOfMedia = 4 * time.Second
	t3Grace      = 3 * time.Second
	t7Idle       = 2 * time.Second
	c7Idle       = 10
	t8Revoke     = time.Second
	t20Granted   = time.Second

	defaultTalkLimit       = 30 * time.Second
	defaultPreemptPriority = 200
)

// Config is the floor policy of one call.
type Config struct {
	SSRC            uint32        // of the floor packet header
	TalkLimit       time.Duration // T2; 0 means 30 s
	HangTime        time.Duration // T4; 0 means never
	PreemptPriority uint8         // the least priority that pre-empts; 0 means 200
	QueueSize       int           // 0 denies instead of queueing
	Indicator       floor.Indicator
}

type member struct {
	Member
	leg        Leg
	originator bool
	stray      stray
}

// Arbiter decides who talks in one call. It is not safe for concurrent use.
type Arbiter struct {
	config  Config
	members []*member // in order of joining
	byLeg   map[Leg]*member
	started bool

	holder   *claim      // nil while the floor is idle
	revoking floor.Cause // why the holder has been told to stop, if it has
	queue    []*claim
	sequence uint16
	idles    int // Floor Idle messages sent since the floor became free

	t1, t2, t3, t4, t7, t8, t20 floor.Timer

	out []Action
}

// New returns the arbiter of a call that nobody has joined yet.
func New(config Config) *Arbiter {
	config.TalkLimit = cmp.Or(config.TalkLimit, defaultTalkLimit)
	config.PreemptPriority = cmp.Or(config.PreemptPriority, defaultPreemptPriority)
	return &Arbiter{config: config, byLeg: map[Leg]*member{}}
}

// Step applies one event and returns what the caller must do, in order.
func (a *Arbiter) Step(now time.Time, ev Event) []Action {
	switch ev := ev.(type) {
	case Join:
		a.join(now, ev)
	case Leave:
		if m := a.byLeg[ev.Leg]; m != nil {
			a.leave(now, m)
		}
	case Update:
		if m := a.byLeg[ev.Leg]; m != nil {
			a.update(now, m, ev.Member)
		}
	case Indicate:
		a.indicate(now, ev.Indicator)
	case Received:
		if m := a.byLeg[ev.Leg]; m != nil {
			a.receive(now, m, ev.Message)
		}
	case Media:
		if m := a.byLeg[ev.Leg]; m != nil {
			a.media(now, m)
		}
	case Timeout:
		a.expire(now)
	}
	out := a.out
	a.out = nil
	return out
}

// Deadline returns when the next Timeout is due, or the zero time if none is.
func (a *Arbiter) Deadline() time.Time {
	return floor.Earliest(a.t1, a.t2, a.t3, a.t4, a.t7, a.t8, a.t20)
}

// Talker returns the leg whose RTP may be forwarded. A revoked talker remains so until it releases or T3 expires.
func (a *Arbiter) Talker() (Leg, bool) {
	if a.holder == nil {
		return 0, false
	}
	return a.holder.leg, true
}

func (a *Arbiter) holds(m *member) bool { return a.holder != nil && a.holder.member == m }

func (a *Arbiter) mayTalk(m *member) bool {
	return !m.ReceiveOnly && (m.originator || !a.config.Indicator.Has(floor.Broadcast))
}

func (a *Arbiter) join(now time.Time, ev Join) {
	m := a.byLeg[ev.Leg]
	if m == nil {
		m = &member{Member: ev.Member, leg: ev.Leg, originator: !a.started}
		a.members = append(a.members, m)
		a.byLeg[ev.Leg] = m
	} else {
		a.update(now, m, ev.Member)
	}
	if !a.started {
		a.started = true
		a.startHangTime(now)
	}
	grantedAtOnce := ev.Implicit && a.holder == nil && a.mayTalk(m)
	if !grantedAtOnce && !a.holds(m) {
		a.sendState(m)
	}
	if ev.Implicit {
		a.request(now, &claim{member: m, location: floor.From(ev.Location)})
	}
}

func (a *Arbiter) leave(now time.Time, m *member) {
	delete(a.byLeg, m.leg)
	a.members = slices.DeleteFunc(a.members, func(other *member) bool { return other == m })
	if a.holds(m) {
		a.free(now)
	} else {
		a.withdraw(m)
	}
}

func (a *Arbiter) update(now time.Time, m *member, next Member) {
	if m.Member == next {
		return
	}
	m.Member = next
	if a.holds(m) {
		if a.mayTalk(m) && a.revoking == 0 {
			a.announce(now)
		}
	} else if c := a.queued(m); c != nil {
		a.request(now, c)
	}
	a.enforce(now)
}

func (a *Arbiter) indicate(now time.Time, indicator floor.Indicator) {
	if indicator == a.config.Indicator {
		return
	}
	a.config.Indicator = indicator
	a.announce(now)
	a.enforce(now)
}

// enforce takes the floor, or the place in the queue, from those who may no longer talk.
func (a *Arbiter) enforce(now time.Time) {
	a.denyQueued(floor.DenyReceiveOnly, func(c *claim) bool { return !a.mayTalk(c.member) })
	if a.holder != nil && !a.mayTalk(a.holder.member) {
		a.revoke(now, floor.RevokeNoPermission)
	}
}

func (a *Arbiter) receive(now time.Time, m *member, msg floor.Message) {
	if msg.AckWanted {
		a.send(m, msg.Acknowledgement(floor.FromControlling))
	}
	switch msg.Type {
	case floor.Request:
		if a.holder == nil && len(a.members) == 1 && a.mayTalk(m) {
			a.deny(m, floor.DenyOnlyParticipant)
		} else {
			a.request(now, &claim{member: m, asked: msg.Priority, location: msg.Location})
		}
	case floor.Release:
		a.release(now, m)
	case floor.QueuePositionRequest:
		a.tellPosition(now, m)
	case floor.RevokeRequest:
		if m.MayRevoke && a.namesHolder(msg) {
			a.revoke(now, floor.RevokeByAnotherUser)
		}
	case floor.Ack:
		if a.holds(m) && msg.Acked == floor.Some(floor.Granted) {
			a.t20.Stop()
		}
	default: // not meant for a server
	}
}

// namesHolder keeps a late Floor Revoke Request from stopping the next talker.
func (a *Arbiter) namesHolder(msg floor.Message) bool {
	if a.holder == nil {
		return false
	}
	if msg.RevokeUser != "" {
		return msg.RevokeUser == a.holder.User
	}
	return msg.AudioSSRC == floor.Some(a.holder.AudioSSRC)
}
