package adhoc

import (
	"time"

	"muster/internal/mcptt"
)

// Leg is one device's part in a call. A user on two devices has two.
type Leg uint32

// Event is something that happens to a Call. Those of a leg that is gone are ignored.
type Event interface{ event() }

// Invitee is someone whom a request names.
type Invitee struct {
	ID mcptt.ID
	// Alias is the functional alias that selected them.
	Alias    mcptt.ID
	Required bool
	// Matched says that criteria chose them, and may release them again.
	Matched bool
}

// Start is the caller's authorised INVITE.
type Start struct {
	Caller, Alias mcptt.ID
	Leg           Leg
	Invitees      []Invitee
	// Await says that partners have been asked who else matches.
	Await
}

// Await says who may yet come from partners: those on Lists that have been asked for, and Guests who were in the call
// until their server was lost. Meanwhile the call does not end for want of people.
type Await struct{ Lists, Guests bool }

// Modify adds and removes users by hand. Adding someone who is still ringing rings them anew.
type Modify struct {
	Add    []Invitee
	Remove []mcptt.ID
}

// Match is a verdict of the criteria: In should be invited and Out released.
type Match struct {
	In, Out []mcptt.ID
	// Sought says that it answers a Seek.
	Sought bool
}

// Reachable says that a user is signed in. One who was listed while offline, or who lost the connection, is invited.
type Reachable struct{ User mcptt.ID }

// Enter is a user who comes in by an INVITE of their own, which has been answered.
type Enter struct {
	User, Alias mcptt.ID
	Leg         Leg
}

// Rename changes the alias under which a user is shown.
type Rename struct{ User, Alias mcptt.ID }

// Escalate says that the call has become an emergency. It waits for no acknowledgement any longer, and those who
// are ringing or would not come are invited again, since their devices must now accept.
type Escalate struct{}

// HandOver makes a participant the initiator, whose leaving may end the call.
type HandOver struct{ To mcptt.ID }

// Prolong sets how much longer the call may last, and whether it is held open, in which case it outlasts its
// initiator's lost connection.
type Prolong struct {
	For  time.Duration
	Held bool
}

// Dialled answers an Invite: invitations went out on these legs.
type Dialled struct {
	User mcptt.ID
	Legs []Leg
}

// Unavailable answers an Invite: the user cannot be invited.
type Unavailable struct {
	User  mcptt.ID
	State mcptt.Attendance
}

// Keyless says that a user has tried to come into the call without its key.
type Keyless struct{ User mcptt.ID }

// Ringing says that an invitee's device waits for its user.
type Ringing struct{ Leg Leg }

// Accepted is an invitee's 200.
type Accepted struct {
	Leg Leg
	// Alias is the one that the invitee answered under, if any.
	Alias mcptt.ID
}

// Gone says that a leg is over, by its own doing: a failed invitation, a BYE, a CANCEL or a lost connection.
type Gone struct {
	Leg   Leg
	State mcptt.Attendance
}

// Expel asks for one leg to be released.
type Expel struct {
	Leg    Leg
	Reason mcptt.ReleaseReason
}

// Release ends the call for everyone.
type Release struct{ Reason mcptt.ReleaseReason }

// Timeout says that Deadline has come.
type Timeout struct{}

func (Start) event()       {}
func (Await) event()       {}
func (Modify) event()      {}
func (Match) event()       {}
func (Reachable) event()   {}
func (Enter) event()       {}
func (Rename) event()      {}
func (Escalate) event()    {}
func (HandOver) event()    {}
func (Prolong) event()     {}
func (Dialled) event()     {}
func (Unavailable) event() {}
func (Keyless) event()     {}
func (Ringing) event()     {}
func (Accepted) event()    {}
func (Gone) event()        {}
func (Expel) event()       {}
func (Release) event()     {}
func (Timeout) event()     {}
