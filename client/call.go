package client

import (
	"context"
	"errors"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/floor/participant"
)

// CallID numbers a client's calls from 1, in the order in which they began.
type CallID int

// Phase is how far a call has come.
type Phase string

// The phases.
const (
	PhaseCalling Phase = "calling" // placed here, and nobody has answered yet
	PhaseRinging Phase = "ringing" // waiting for Answer or Decline
	PhaseActive  Phase = "active"
	PhaseEnded   Phase = "ended"
)

// CallState is a call at one moment.
type CallState struct {
	Phase   Phase
	Session Session
	Kind    Kind
	// DeclaredBy made the call as urgent as it is, if it is urgent and the server has said.
	DeclaredBy ID
	Details    Details
	// Priority is the one that the caller requested, or zero.
	Priority            int
	Incoming            bool
	Caller, CallerAlias ID
	// CallerPosition is where an incoming call's caller was, if they share that.
	CallerPosition *Point
	// CalledAlias is the alias of this user's through which the call came.
	CalledAlias ID
	// Criteria is empty for a call by list or on an alert's group.
	Criteria string
	// Group is the ad hoc or prearranged group, and PreconfiguredGroup the one whose settings an ad hoc call borrows,
	// once the server says.
	Group, PreconfiguredGroup ID
	// Codec is empty until the server has chosen among several that were offered.
	Codec Codec
	// Encryption is what was asked for until the server answers, and then what the call has.
	Encryption Encryption
	// FloorProtected says that floor control is encrypted between this client and its server.
	FloorProtected bool
	// Established is when the call became active, if it has.
	Established time.Time
	Floor       Floor
	// Participants includes the user. It is empty where the server shows this user no roster.
	Participants    []Participant
	Acknowledgement Acknowledgement
	// Ending is set in PhaseEnded.
	Ending Ending
}

// ErrCallEnded is the error of waiting for, or changing, a call that has ended without a fault.
var ErrCallEnded = errors.New("the call has ended")

// ID returns the call's number.
func (c *Call) ID() CallID { return c.id }

// State returns the call as it is now.
func (c *Call) State() CallState {
	state := *c.published.Load()
	state.Participants = slices.Clone(state.Participants)
	state.Acknowledgement.Missing = slices.Clone(state.Acknowledgement.Missing)
	return state
}

// Wait waits until the call is established, and says why if it never will be.
func (c *Call) Wait(ctx context.Context) error {
	select {
	case <-c.established:
	case <-c.done:
	case <-ctx.Done():
		return ctx.Err()
	}
	switch state := c.published.Load(); {
	case !state.Established.IsZero():
		return nil
	case state.Ending.Err != nil:
		return state.Ending.Err
	default:
		return ErrCallEnded
	}
}

// Done is closed when the call has ended and its sockets are free.
func (c *Call) Done() <-chan struct{} { return c.done }

// Answer accepts a ringing call.
func (c *Call) Answer() {
	c.do(func() {
		if c.state.Phase == PhaseRinging {
			c.answer()
		}
	})
}

// Decline refuses a ringing call.
func (c *Call) Decline() {
	c.do(func() {
		if c.state.Phase == PhaseRinging {
			c.hangUp(false)
		}
	})
}

// Leave takes this user out of the call. It cancels a call that nobody has answered, and declines a ringing one.
func (c *Call) Leave() { c.do(func() { c.hangUp(false) }) }

// End ends the call for everyone. Where the server does not give this user that right, it is the same as Leave.
func (c *Call) End() { c.do(func() { c.hangUp(true) }) }

// Press asks for the floor: PTT goes down. [FloorChanged] or [FloorRefused] tells the outcome.
func (c *Call) Press() { c.do(c.press) }

// Send transmits 20 ms of encoded speech; call it at that pace. Between Press and the grant, the last second is kept
// and goes out first, so that no word is lost. Any other speech without the floor is dropped, as is a frame of
// AMR-WB that is not as long as its header says. NO_DATA is not transmitted, but its time passes. See [Call.Encoding].
func (c *Call) Send(frame []byte) {
	frame = slices.Clone(frame)
	c.do(func() { c.send(frame) })
}

// Release gives the floor back, or withdraws the request for it: PTT comes up.
func (c *Call) Release() {
	c.do(func() {
		c.transmit(c.talk.flush(c.format()))
		if len(c.streams.unsent) > 0 && c.state.Floor.State == FloorTalking {
			c.releaseAfterKey()
		} else {
			c.stepFloor(participant.Release{})
		}
	})
}

// RevokeTalker asks the server to cut off whoever is talking. It needs [RightModify].
func (c *Call) RevokeTalker() { c.do(func() { c.stepFloor(participant.RevokeTalker{}) }) }

func (c *Call) hangUp(forEveryone bool) {
	switch c.state.Phase {
	case PhaseRinging:
		c.turnAway(mcptt.Refuse(mcptt.WarnDeclined), EndDeclined)
	case PhaseCalling:
		c.end(Ending{Reason: EndCancelled})
	default:
		reason, ending := mcptt.ReleasedUnexplained, EndLeft
		if forEveryone {
			reason, ending = mcptt.ReleasedByUser, EndEndedHere
		}
		c.bye(reason)
		c.end(Ending{Reason: ending})
	}
}
