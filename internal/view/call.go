package view

import (
	"time"

	"muster/internal/mcptt/geo"
)

// CallID tells calls apart. It is never shown, and is neither empty nor repeated within a snapshot.
type CallID string

// Call is one tile.
type Call struct {
	ID CallID
	// Number is the key that selects the call, from 1 to 9, or zero for none.
	Number int
	Title  string
	Kind   CallKind
	State  CallState
	// Priority is the one requested, or zero.
	Priority int
	// Criteria is empty for a call by list.
	Criteria string
	// Selected marks the call that the main PTT button talks to.
	Selected bool
	// Started and Ended bound the duration shown. With no Started there is none; with no Ended it runs to [Snapshot.Now].
	Started, Ended time.Time
	// Caller and Group say who calls and on which group, while the call is incoming.
	Caller, Group string
	// Reason is a sentence that says why the call ended.
	Reason  string
	Parting Parting
	// CanEnd offers End, which clears the call for everyone. A connecting call can always be cancelled.
	CanEnd bool
	// CanRejoin offers Rejoin on an ended call.
	CanRejoin       bool
	Acknowledgement Acknowledgement
	Floor           Floor
	Quality         Quality
	// Participants are the invitees, counted in "joined 5 of 6". The tile lists those with a problem first.
	Participants []Participant
	// PartnerTrouble says what partner systems have refused or left unanswered.
	PartnerTrouble string
	// NoRoster says that the server does not tell who joins.
	NoRoster bool
	// AsList counts the matches of criteria that were refused. Redial then calls them as a list.
	AsList int

	Scope CallScope
	// Volume is from 0 to 100. MuteOverridden says that the call is heard in spite of Muted or mute-all, because it
	// is an emergency or its talker is in one.
	Volume                int
	Muted, MuteOverridden bool
	// Marked puts the call in the multi-select.
	Marked bool
	// Patch is the short name, such as "A", of the patch that the call is in.
	Patch string
	// HeldOpen says that the call is kept up through silence.
	HeldOpen bool
	// Encrypted says that speech is, from end to end.
	Encrypted bool
	HandOver  HandOver
	Offers    Offers
}

// Open reports whether the call is connecting or active.
func (c Call) Open() bool { return c.ID != "" && (c.State == CallConnecting || c.State == CallActive) }

// HandOver is a call on its way between two desks. It is the zero value otherwise.
type HandOver struct {
	// Desk names who is asked to take the call or, if it is offered ToHere, who gives it.
	Desk   string
	ToHere bool
}

// CallScope is whom a call is with.
type CallScope int

// The scopes. Only an ad hoc call can have participants added and removed.
const (
	ScopeAdHoc CallScope = iota
	ScopePrivate
	ScopeGroup // a prearranged group
)

// Offers are the optional controls of a call.
type Offers struct {
	// Volume covers mute too.
	Volume, Mark, Patch, Tones Offer
	Rename, HoldOpen, HandOver Offer
	// Redial counts once the call has ended, and Downgrade while it is an emergency or imminent peril call.
	Redial, Downgrade Offer
	// CallInClear is for a call that failed because it was encrypted.
	CallInClear Offer
}

// Offer is whether a control is there. The zero Offer leaves it out.
type Offer struct {
	Offered bool
	// Refusal, if there is one, dims the control and says why.
	Refusal string
}

// Usable reports whether the control is there and not dimmed.
func (o Offer) Usable() bool { return o.Offered && o.Refusal == "" }

// While withdraws the offer unless it applies.
func (o Offer) While(applies bool) Offer { return Offer{o.Offered && applies, o.Refusal} }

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

// Parting is how the desk came to be out of an ended call. After all but the first, the call may go on for others.
type Parting int

// The ways out of a call.
const (
	PartingOver Parting = iota
	PartingLeft
	PartingHandedOver
	PartingDeclined
	PartingMissed
	PartingLost
	PartingRemoved
)

// Floor is who may talk in a call.
type Floor struct {
	State FloorState
	// Talker is who talks while receiving, and who talked last while idle.
	Talker string
	// TalkerID marks the talker on the map, at TalkerPosition if the roster has no position for them.
	TalkerID       UnitID
	TalkerPosition *geo.Point
	// Unheard says that the Talker has the floor, but no speech is coming.
	Unheard bool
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
	FloorRelaying                // this desk passes on a Talker from another call of the patch; its microphone is shut
)

// Participant is one invitee of a call.
type Participant struct {
	// ID is needed to offer Remove.
	ID    UnitID
	Name  string
	State ParticipantState
	// Agency is set where the call spans more than one. Reason is a partner's refusal or silence.
	Agency, Reason string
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
	ParticipantNoCodec   // lacks the call's codec
	ParticipantNoKey     // lacks the key of an encrypted call
)

// Quality is how the network treats a call. The zero value shows nothing.
type Quality struct {
	// Heard says that speech has come, without which there is no LossPercent or Jitter.
	Heard       bool
	LossPercent int
	Jitter      time.Duration
	// RoundTrip is zero while it is not known.
	RoundTrip time.Duration
}
