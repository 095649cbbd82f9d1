package client

import (
	"cmp"
	"time"

	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/floor/participant"
)

// talkWarning is how long before the talk limit the user is warned.
const talkWarning = 5 * time.Second

// FloorState is where the user stands with the permission to talk.
type FloorState string

// The floor states. Only in FloorTalking does speech leave this client.
const (
	FloorIdle       FloorState = "idle"
	FloorReceiving  FloorState = "receiving"
	FloorRequesting FloorState = "requesting"
	FloorQueued     FloorState = "queued"
	FloorTalking    FloorState = "talking"
)

// Floor is who may talk in a call.
type Floor struct {
	State FloorState
	// Talker is the other user who talks, if the server has named one.
	Talker, TalkerAlias ID
	// TalkerPosition is where they were when they pressed, if they share that.
	TalkerPosition *Point
	// QueuePosition counts from 1 in FloorQueued. It is zero if the server does not say.
	QueuePosition int
	// Until is when the server will cut this user off, in FloorTalking. It is zero without a limit.
	Until time.Time
	// MayRequest is false where this user can only listen.
	MayRequest bool
}

// FloorRefusal is how a press came to nothing.
type FloorRefusal string

// The floor refusals.
const (
	FloorDenied     FloorRefusal = "denied"
	FloorRevoked    FloorRefusal = "revoked"
	FloorUnanswered FloorRefusal = "unanswered"
	FloorLost       FloorRefusal = "lost"
)

var floorStates = map[participant.State]FloorState{
	participant.Idle:       FloorIdle,
	participant.Receiving:  FloorReceiving,
	participant.Requesting: FloorRequesting,
	participant.Queued:     FloorQueued,
	participant.Talking:    FloorTalking,
	participant.Releasing:  FloorIdle,
}

var floorRefusals = map[participant.RefusalKind]FloorRefused{
	participant.Denied:   {Reason: FloorDenied, Sentence: "You cannot talk now"},
	participant.Revoked:  {Reason: FloorRevoked, Sentence: "You were cut off"},
	participant.NoAnswer: {Reason: FloorUnanswered, Sentence: "You are not heard: the server did not answer"},
	participant.Lost:     {Reason: FloorLost, Sentence: "You are no longer heard"},
}

func (c *Call) startFloor(established participant.Established) {
	c.stepFloor(participant.Configure{Priority: c.remote.Priority, Indicator: floor.IndicatorOf(c.state.Kind)})
	c.stepFloor(established)
}

func (c *Call) press() {
	c.streams.lateRelease = nil
	if c.state.Phase != PhaseRinging {
		c.keepAlive() // should a NAT have changed its mapping, the server learns of it before the first word
		c.stepFloor(participant.Press{Alias: c.client.aliasIn(c.alias), Location: c.client.Position()})
	}
}

func (c *Call) floorDeadline() time.Time {
	machine, warning := c.floor.Deadline(), floor.Earliest(c.expiring)
	if machine.IsZero() || (!warning.IsZero() && warning.Before(machine)) {
		return warning
	}
	return machine
}

func (c *Call) floorTimeout() {
	if c.expiring.Fire(time.Now()) {
		c.report(FloorExpiring{Call: c, Until: c.state.Floor.Until})
	}
	c.stepFloor(participant.Timeout{})
}

// stepFloor runs the floor machine, sends what it asks and reports what changed.
func (c *Call) stepFloor(ev participant.Event) {
	for _, m := range c.floor.Step(time.Now(), ev) {
		m.SSRC = cmp.Or(c.remote.FloorSSRC, m.SSRC)
		packet := m.Append(nil)
		c.seeFloor(c.remote.Floor, true, packet)
		c.streams.floor.Send(c.remote.Floor, c.streams.floorLock.Seal(packet))
	}
	status := c.floor.Status()
	now := Floor{
		State: floorStates[status.State], Talker: status.Talker, TalkerAlias: status.TalkerAlias,
		QueuePosition: status.QueuePosition, Until: status.TalkUntil, MayRequest: status.MayRequest,
	}
	if status.HasLocation { // the same pointer for the same place, so that Floor can be compared
		if now.TalkerPosition = c.state.Floor.TalkerPosition; now.TalkerPosition == nil || *now.TalkerPosition != status.TalkerLocation {
			now.TalkerPosition = &status.TalkerLocation
		}
	}
	c.setFloor(now)
	if refusal := status.Refusal; refusal.Count != c.refusals {
		c.refusals = refusal.Count
		refused := floorRefusals[refusal.Kind]
		refused.Call, refused.Cause = c, int(refusal.Cause.Code())
		if why := cmp.Or(refusal.Cause.String(), refusal.Text); why != "" {
			refused.Sentence += ": " + why
		}
		c.report(refused)
	}
}

func (c *Call) setFloor(now Floor) {
	was := c.state.Floor
	c.state.Floor = now
	if now.State != was.State {
		c.streams.coding.setTalking(now.State == FloorTalking)
		for _, frame := range c.talk.turn(time.Now(), now.State, c.format()) {
			c.send(frame)
		}
	}
	if now.Until.IsZero() {
		c.expiring.Stop()
	} else if now.Until != was.Until {
		left := time.Until(now.Until)
		c.expiring.Start(time.Now(), max(left-talkWarning, left/2))
	}
	if now != was {
		c.report(FloorChanged{Call: c, Floor: now})
	}
}
