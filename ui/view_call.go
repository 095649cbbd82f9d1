package ui

import "time"

// CallID tells calls apart. It is never shown, and is neither empty nor repeated within a view.
type CallID string

// Call is one tile.
type Call struct {
	ID    CallID
	Title string
	Kind  CallKind
	State CallState
	// Priority is the one requested, or zero.
	Priority int
	// Criteria is empty for a call by list.
	Criteria string
	// Selected marks the call that the main PTT button talks to.
	Selected bool
	// Started and Ended bound the duration shown. With no Started there is none; with no Ended it runs to [View.Now].
	Started, Ended time.Time
	// Caller and Group say who calls and on which group, while the call is incoming.
	Caller, Group string
	// Reason is a sentence that says why the call ended.
	Reason string
	// CanEnd offers End, which clears the call for everyone. A connecting call can always be cancelled.
	CanEnd bool
	// CanRejoin offers Rejoin on an ended call.
	CanRejoin       bool
	Acknowledgement Acknowledgement
	Floor           Floor
	// Participants are the invitees, counted in "joined 5 of 6". The tile lists those with a problem first.
	Participants []Participant
}

// Acknowledgement is how a call stands with those who must acknowledge it.
type Acknowledgement struct {
	State AckState
	// Deadline is when the wait is over, if that is known.
	Deadline time.Time
	// Missing names those who have not acknowledged.
	Missing string
}

// AckState is what has come of the wait for acknowledgements.
type AckState int

// The states of the wait.
const (
	AckNone AckState = iota // nobody must acknowledge
	AckWaiting
	AckComplete
	AckProceeded // the call went on without some
	AckAbandoned
)

// CallKind is the sort of a call. All but KindNormal put a banner on the tile.
type CallKind int

// The kinds of call.
const (
	KindNormal CallKind = iota
	KindBroadcast
	KindImminentPeril
	KindEmergency
)

// CallState is where a call is in its life.
type CallState int

// The states of a call.
const (
	CallConnecting CallState = iota // placed here and not yet answered
	CallIncoming                    // waiting for Answer or Decline
	CallActive
	CallEnded
)

// Floor is who may talk in a call.
type Floor struct {
	State FloorState
	// Talker is who talks while receiving, and who talked last while idle.
	Talker string
	// TalkerID marks the talker on the map, at TalkerPosition if the roster has no position for them.
	TalkerID       UnitID
	TalkerPosition *Point
	// Level is that of the voice being received or sent.
	Level Level
	// QueuePosition counts from 1 while waiting in the queue, and is 0 otherwise.
	QueuePosition int
	// Deadline is when the transmission will be cut off, if that is known.
	Deadline time.Time
	// Expiring warns that the deadline is near.
	Expiring bool
}

// FloorState is the floor as this desk sees it.
type FloorState int

// The states of the floor.
const (
	FloorIdle         FloorState = iota
	FloorWaiting                 // requested or queued, and not yet granted
	FloorTransmitting            // granted to this desk
	FloorReceiving               // someone else talks
)

// Participant is one invitee of a call.
type Participant struct {
	// ID is needed to offer Remove.
	ID    UnitID
	Name  string
	State ParticipantState
}

// ParticipantState is what became of an invitation.
type ParticipantState int

// The states of a participant.
const (
	ParticipantInvited ParticipantState = iota
	ParticipantRinging
	ParticipantJoined
	ParticipantDeclined
	ParticipantOffline
	ParticipantUnknown
	ParticipantNoAnswer
	ParticipantLeft
	ParticipantNotAllowed
	ParticipantLost // was in the call until the connection broke
	ParticipantBusy
	ParticipantFailed
	ParticipantRemoved
	ParticipantUnmatched // no longer matches the criteria
	ParticipantUnheld    // is an alias that nobody holds
)
