package client

import "time"

// Event is something that has happened. It is one of the types below; later versions add more, so ignore those
// that you do not know. [Call.State] and [Client.Directory] may already be ahead of the event in hand.
type Event interface{ event() }

// Registered says that the client can call and be called, for the first time or again.
type Registered struct{}

// Disconnected says that it cannot, and why. The client keeps trying. Calls outlast a silence of a few seconds.
type Disconnected struct{ Err error }

// LoginExpiring says that a sign-in by browser cannot be renewed, so the user will be signed out At that time. It comes
// again with a zero At if the provider renews it after all.
type LoginExpiring struct{ At time.Time }

// DirectoryChanged says that [Client.Directory] or [Client.System] has changed.
type DirectoryChanged struct {
	// Users are the entries that are new or different, or all of them if Full.
	Users []User
	Full  bool
}

// CallIncoming announces an invitation. Unless it is Ringing, the client has answered it or, on DoNotDisturb,
// turned it away.
type CallIncoming struct {
	Call          *Call
	Caller, Group ID
	Kind          Kind
	Ringing       bool
}

// CallUpgraded says that a call has become more urgent, or that another user has declared an emergency in it.
type CallUpgraded struct {
	Call *Call
	Kind Kind
	// By is empty where the server does not say.
	By ID
}

// CallDowngraded says that a prearranged or private call is a normal one again.
type CallDowngraded struct {
	Call *Call
	Was  Kind
	// By is empty where the server does not say.
	By ID
}

// DetailsChanged says that a call has been named, held open or let go, or is being handed over.
type DetailsChanged struct {
	Call     *Call
	Was, Now Details
}

// AffiliationsChanged says that [Client.Affiliations] has changed.
type AffiliationsChanged struct{ Gained, Lost []ID }

// ProfileUnavailable says that the user profile cannot be read, on a server with no live directory to make up for it.
// The client keeps trying.
type ProfileUnavailable struct{ Err error }

// RosterUnavailable says that the server will not tell who joins a call, or acknowledges it. Its invitees stay Invited.
type RosterUnavailable struct {
	Call *Call
	Err  error
}

// CriteriaChanged says that a call follows new criteria.
type CriteriaChanged struct {
	Call     *Call
	Criteria string
}

// AcknowledgementChanged says who has yet to acknowledge a call, and what has come of the wait.
type AcknowledgementChanged struct {
	Call *Call
	Acknowledgement
}

// CallAuthorised is the server's "request return": the call is allowed, and the invitations are going out.
type CallAuthorised struct {
	Call                      *Call
	Group, PreconfiguredGroup ID
	// Rejoin says that the call is one from [Call.Rejoin], so nobody is being invited.
	Rejoin bool
}

// CallEstablished says that speech and floor control are running.
type CallEstablished struct {
	Call  *Call
	Group ID
}

// RosterChanged names the participants whose line has changed.
type RosterChanged struct {
	Call    *Call
	Changed []Participant
}

// FloorChanged says who may talk now.
type FloorChanged struct {
	Call  *Call
	Floor Floor
}

// FloorExpiring warns the user who talks that the talk limit is near.
type FloorExpiring struct {
	Call  *Call
	Until time.Time
}

// FloorRefused says that a press was denied or cut off. Nothing is sent until the next [Call.Press].
type FloorRefused struct {
	Call   *Call
	Reason FloorRefusal
	// Cause is the number in the Floor Deny or Floor Revoke, or zero.
	Cause int
	// Sentence says it to the user.
	Sentence string
}

// CallEnded is the last event of a call.
type CallEnded struct {
	Call *Call
	Ending
}

// AliasesChanged says that [Client.Aliases] has changed: by the user's doing, on any device, or by a take-over.
type AliasesChanged struct{ Gained, Lost []ID }

// PositionReported answers [Client.Locate]. Position is nil where the user's device does not know it.
type PositionReported struct {
	User     ID
	Position *Point
}

// EmergencyChanged says that [Client.Emergency] has changed. It is also the first event after a restart in emergency.
type EmergencyChanged struct{ EmergencyState }

// StateNotSaved says that the emergency state could not be stored, and would be wrong after a restart.
type StateNotSaved struct{ Err error }

// AlertRaised announces an open alert, the user's own included.
type AlertRaised struct {
	Alert
	// Again says that its sender has raised it once more.
	Again bool
}

// AlertRefused says that the server did not take this user's alert. Nobody was alerted.
type AlertRefused struct {
	Err *RefusedError
	// Retrying says that its criteria or its group were refused, and that it is being sent again, to the dispatchers alone.
	Retrying bool
}

// AlertCleared says that an alert is over.
type AlertCleared struct {
	Alert
	// By cancelled it. It is empty where that happened while the client was away, or for AlertUnmatched.
	By      ID
	Outcome AlertOutcome
}

// KeysChanged says that the user's keys have been fetched, or why they cannot be. The client keeps trying, and those
// that it has may still serve: see [Client.CanEncrypt].
type KeysChanged struct{ Err error }

// KeyRenewed says that a call has a fresh key of its own, which those who were removed lack.
type KeyRenewed struct{ Call *Call }

// KeyMissing says that speech has come under a key that the user lacks, and was not heard.
type KeyMissing struct{ Call *Call }

// EventsLost says that the program fell so far behind that events were dropped. State is still current.
type EventsLost struct{ Count int }

func (KeysChanged) event()            {}
func (LoginExpiring) event()          {}
func (KeyRenewed) event()             {}
func (KeyMissing) event()             {}
func (Registered) event()             {}
func (Disconnected) event()           {}
func (DirectoryChanged) event()       {}
func (CallIncoming) event()           {}
func (CallAuthorised) event()         {}
func (CallEstablished) event()        {}
func (RosterChanged) event()          {}
func (FloorChanged) event()           {}
func (FloorRefused) event()           {}
func (CallEnded) event()              {}
func (EventsLost) event()             {}
func (CallUpgraded) event()           {}
func (CriteriaChanged) event()        {}
func (AcknowledgementChanged) event() {}
func (FloorExpiring) event()          {}
func (AliasesChanged) event()         {}
func (PositionReported) event()       {}
func (EmergencyChanged) event()       {}
func (StateNotSaved) event()          {}
func (AlertRaised) event()            {}
func (AlertRefused) event()           {}
func (CallDowngraded) event()         {}
func (DetailsChanged) event()         {}
func (AffiliationsChanged) event()    {}
func (ProfileUnavailable) event()     {}
func (RosterUnavailable) event()      {}
func (AlertCleared) event()           {}
