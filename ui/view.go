package ui

import "time"

// View is everything the window shows. Once it has been given to [Console.Update], the elements of its slices must
// never change. Pass the same slice again while its contents are the same: it is then skipped unread.
type View struct {
	// Now drives the clock, the calls' durations and the time left to talk. Send a view at least once a second.
	Now    time.Time
	Status Status
	// Notice is a sentence for the dispatcher, such as a refusal. It shows while its Text is not empty.
	Notice Notice
	// Units is the roster, in the order to show it.
	Units []Unit
	// Ticked names the units picked for a new call, each once.
	Ticked []UnitID
	// Calls are drawn in this order. Add new calls at the end, so that tiles stay where they are.
	Calls []Call
	// Hint says what to try. It shows while there is no call.
	Hint string
	// Log is the activity log, oldest first. The last [MaxLogEntries] are shown.
	Log []LogEntry
	PTT PTT
}

// Status is the content of the top bar.
type Status struct {
	Desk     string
	Training bool
	Server   ServerState
	// ServerName follows the state's word: an address, or a name such as "training server".
	ServerName   string
	NoMicrophone bool
	NoSpeaker    bool
	Microphone   Level
	ManualAnswer bool
}

// ServerState is how the console stands with its server.
type ServerState int

// The states of the connection.
const (
	ServerConnecting ServerState = iota
	ServerConnected
	ServerLost
)

// Level is an amplitude from 0 (silence) to 1 (full scale). Meters draw it in decibels.
type Level float64

// Severity is how much a notice or a log entry matters.
type Severity int

// The severities, each with its own icon.
const (
	SeverityInfo Severity = iota
	SeverityWarning
	SeverityError
)

// Notice is a sentence that stays until the dispatcher dismisses it or the next view drops it.
type Notice struct {
	Severity Severity
	Text     string
}

// MaxLogEntries is how far back the activity log reaches.
const MaxLogEntries = 1000

// LogEntry is one line of the activity log.
type LogEntry struct {
	Time     time.Time
	Severity Severity
	Text     string
}

// UnitID is a unit's MCPTT ID.
type UnitID string

// Unit is one row of the roster.
type Unit struct {
	ID UnitID
	// Name is shown, or the ID where it is empty.
	Name string
	// Tags can be searched. The first that names a service (fire, medic, police, rail) chooses the icon.
	Tags     []string
	Presence Presence
}

// Presence is whether a unit can be reached.
type Presence int

// The kinds of presence. PresenceUnknown is for servers that do not report it.
const (
	PresenceUnknown Presence = iota
	PresenceAvailable
	PresenceInCall
	PresenceOffline
	PresenceStale // was known until the server was lost
)

// CallID tells calls apart. It is never shown, and is neither empty nor repeated within a view.
type CallID string

// Call is one tile.
type Call struct {
	ID    CallID
	Title string
	Kind  CallKind
	State CallState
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
	Floor  Floor
	// Participants are the invitees, counted in "joined 5 of 6". The tile lists those with a problem first.
	Participants []Participant
}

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
	// Level is that of the voice being received or sent.
	Level Level
	// QueuePosition counts from 1 while waiting in the queue, and is 0 otherwise.
	QueuePosition int
	// Deadline is when the transmission will be cut off, if that is known.
	Deadline time.Time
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
)

// PTT is the main push-to-talk button. While it is held, it should go on naming the target that was pressed.
type PTT struct {
	// Target is handed back to [Intents.Press] as it is. With the zero Target the button shows Reason.
	Target Target
	// Name is the target in the dispatcher's words, such as "Engine 4, Medic 2".
	Name string
	// Reason says why there is no target, such as "Tick units or select a call".
	Reason string
	Floor  Floor
}

// Target is where a press of PTT sends the voice: to a call in [View.Calls], or to units in a call yet to be placed.
type Target struct {
	Call  CallID
	Units []UnitID
}

// IsZero reports whether there is nobody to talk to.
func (t Target) IsZero() bool { return t.Call == "" && len(t.Units) == 0 }
