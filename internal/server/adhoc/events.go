package adhoc

import "muster/internal/mcptt"

// Leg is one device's part in a call. A user on two devices has two.
type Leg uint32

// Event is something that happens to a Call. Those of a leg that is gone are ignored.
type Event interface{ event() }

// Start is the caller's authorised INVITE.
type Start struct {
	Caller   mcptt.ID
	Leg      Leg
	Invitees []mcptt.ID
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

// Ringing says that an invitee's device waits for its user.
type Ringing struct{ Leg Leg }

// Accepted is an invitee's 200.
type Accepted struct{ Leg Leg }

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
func (Dialled) event()     {}
func (Unavailable) event() {}
func (Ringing) event()     {}
func (Accepted) event()    {}
func (Gone) event()        {}
func (Expel) event()       {}
func (Release) event()     {}
func (Timeout) event()     {}

// Action is work that a Call leaves to its owner.
type Action interface{ action() }

// Invite asks for a user to be invited on every device. The owner answers with Dialled or Unavailable.
type Invite struct{ User mcptt.ID }

// Answer asks for the caller's 200.
type Answer struct{}

// Refuse asks for the caller's INVITE to fail.
type Refuse struct{ Refusal *mcptt.Refusal }

// Admit lets a leg into speech and floor control.
type Admit struct{ Leg Leg }

// Dismiss asks for a leg to be sent BYE or, while it is being invited, CANCEL.
type Dismiss struct {
	Leg    Leg
	Reason mcptt.ReleaseReason
}

// Report is a change to the roster.
type Report struct{ Participant mcptt.Participant }

// Finish is the last action: the group is gone.
type Finish struct{ Reason mcptt.ReleaseReason }

func (Invite) action()  {}
func (Answer) action()  {}
func (Refuse) action()  {}
func (Admit) action()   {}
func (Dismiss) action() {}
func (Report) action()  {}
func (Finish) action()  {}
