package adhoc

import "muster/internal/mcptt"

// Action is work that a Call leaves to its owner.
type Action interface{ action() }

// Invite asks for a user to be invited on every device. The owner answers with Dialled or Unavailable.
type Invite struct {
	User mcptt.ID
	// Alias is the one that selected them.
	Alias mcptt.ID
}

// Seek asks whether the criteria have anybody else, before the call is given up. The owner answers with a Match.
type Seek struct{}

// Answer asks for the caller's 200.
type Answer struct {
	// Incomplete says that the call goes on without someone who had to acknowledge it.
	Incomplete bool
}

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

// Finish is the last action: the group is gone. The owner dismisses any leg that the call has not been told of yet.
type Finish struct{ Reason mcptt.ReleaseReason }

func (Invite) action()  {}
func (Seek) action()    {}
func (Answer) action()  {}
func (Refuse) action()  {}
func (Admit) action()   {}
func (Dismiss) action() {}
func (Report) action()  {}
func (Finish) action()  {}
