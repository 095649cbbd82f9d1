package arbiter

import (
	"cmp"
	"slices"
	"time"

	"muster/internal/mcptt/floor"
)

// announce tells everyone who holds the floor, under a new sequence number.
func (a *Arbiter) announce(now time.Time) {
	a.sequence++
	if a.holder != nil {
		a.remindHolder(now)
	}
	a.sendStateToListeners()
}

// remindHolder sends the holder its Floor Granted or, once it has been told to stop, its Floor Revoke.
func (a *Arbiter) remindHolder(now time.Time) {
	m := a.holder.member
	if a.revoking != 0 {
		a.send(m, floor.Message{Type: floor.Revoke, Cause: a.revoking, Indicator: a.indicator(m)})
		return
	}
	a.send(m, floor.Message{
		Type:      floor.Granted,
		AckWanted: true,
		Duration:  floor.Some(max(a.t2.Left(now), time.Second)),
		AudioSSRC: m.audioSSRC(),
		Priority:  floor.Some(a.holder.priority()),
		Indicator: a.indicator(m),
		// An extension: the number of the Floor Taken that the others get. Without it, a talker cannot tell a
		// delayed Floor Idle from the end of its turn. A standard peer skips the field (§8.1.4).
		Sequence: floor.Some(a.sequence),
	})
}

func (a *Arbiter) sendStateToListeners() {
	a.out = slices.Grow(a.out, len(a.members))
	for _, m := range a.members {
		if !a.holds(m) {
			a.sendState(m)
		}
	}
}

// sendState sends Floor Idle or Floor Taken.
func (a *Arbiter) sendState(to *member) {
	msg := floor.Message{Type: floor.Idle, Sequence: floor.Some(a.sequence), Indicator: a.indicator(to)}
	if talker := a.holder; talker != nil {
		msg.Type = floor.Taken
		msg.GrantedParty, msg.Alias, msg.AudioSSRC = talker.User, talker.Alias, talker.audioSSRC()
		msg.MayRequest = floor.Some(a.mayTalk(to))
		if talker.SharesLocation {
			msg.Location = talker.location
		}
	}
	a.send(to, msg)
}

func (a *Arbiter) sendPosition(to *member, info floor.QueueInfo) {
	a.send(to, floor.Message{Type: floor.QueuePositionInfo, Queue: floor.Some(info), Indicator: a.indicator(to)})
}

func (a *Arbiter) deny(to *member, cause floor.Cause) {
	a.send(to, floor.Message{Type: floor.Deny, Cause: cause, Indicator: a.indicator(to)})
}

func (a *Arbiter) send(to *member, msg floor.Message) {
	msg.SSRC = a.config.SSRC
	a.out = append(a.out, Send{To: to.leg, Message: msg})
}

func (a *Arbiter) indicator(to *member) floor.Indicator {
	indicator := cmp.Or(a.config.Indicator, floor.Normal)
	if a.queues(to) {
		indicator |= floor.Queueing
	}
	return indicator
}

func (m *member) audioSSRC() floor.Optional[uint32] {
	return floor.Optional[uint32]{Value: m.AudioSSRC, Set: m.AudioSSRC != 0}
}
