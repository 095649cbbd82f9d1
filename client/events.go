package client

// Event is something that has happened. It is one of the types below; later versions add more, so ignore those
// that you do not know. [Call.State] and [Client.Directory] may already be ahead of the event in hand.
type Event interface{ event() }

// Registered says that the client can call and be called, for the first time or again.
type Registered struct{}

// Disconnected says that it cannot, and why. The client keeps trying.
type Disconnected struct{ Err error }

// DirectoryChanged says that [Client.Directory] has changed.
type DirectoryChanged struct {
	// Users are the entries that are new or different, or all of them if Full.
	Users []User
	Full  bool
}

// CallIncoming announces an invitation. Unless it is Ringing, the client has answered it.
type CallIncoming struct {
	Call          *Call
	Caller, Group ID
	Kind          Kind
	Ringing       bool
}

// CallAuthorised is the server's "request return": the call is allowed, and the invitations are going out.
type CallAuthorised struct {
	Call                      *Call
	Group, PreconfiguredGroup ID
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

// EventsLost says that the program fell so far behind that events were dropped. State is still current.
type EventsLost struct{ Count int }

func (Registered) event()       {}
func (Disconnected) event()     {}
func (DirectoryChanged) event() {}
func (CallIncoming) event()     {}
func (CallAuthorised) event()   {}
func (CallEstablished) event()  {}
func (RosterChanged) event()    {}
func (FloorChanged) event()     {}
func (FloorRefused) event()     {}
func (CallEnded) event()        {}
func (EventsLost) event()       {}
