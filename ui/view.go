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
	Units   []Unit
	Aliases []Alias
	// Ticked names the units and aliases picked for a new call, each once. It is empty while Selection has criteria.
	Ticked    []UnitID
	Selection Selection
	Saved     []Saved
	// Labels are the server's names for criteria.
	Labels []string
	Map    Map
	// Emergencies are those of others, oldest first.
	Emergencies  []Emergency
	OwnEmergency OwnEmergency
	Denied       Denied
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
	// DoNotDisturb outranks ManualAnswer.
	DoNotDisturb bool
	// Alias is the one of [View.Aliases] that the desk calls as, if any.
	Alias UnitID
}

// Denied is what the server does not let this desk do. The controls for it are dimmed, and say why.
type Denied struct {
	Call, Broadcast, ImminentPeril, Emergency bool
	// Modify is to add and remove participants, change criteria and cut a talker off.
	Modify                            bool
	RaiseAlert, CallAlert, ClearAlert bool
	Priority                          bool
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
	SeverityEmergency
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

// UnitID is the MCPTT ID of a unit or of a functional alias.
type UnitID string

// Unit is one row of the roster.
type Unit struct {
	ID UnitID
	// Name is shown, or the ID where it is empty.
	Name string
	// Tags can be searched. The first that names a service (fire, medic, police, rail) chooses the icon.
	Tags     []string
	Presence Presence
	// Alias names the functional aliases that the unit holds.
	Alias     string
	Emergency bool
	// Position is the last one known, or nil, and Reported is when it was reported.
	Position *Point
	Reported time.Time
}

// Alias is a functional alias: a role by which its holders can be called.
type Alias struct {
	ID UnitID
	// Holders names those who have it active.
	Name, Holders string
	// Held says that this desk is one of them, and Full that there is room for no more.
	Held, Full                        bool
	MayActivate, MayTakeOver, MayCall bool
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

// PTT is the main push-to-talk button. While it is held, it should go on naming the target that was pressed.
type PTT struct {
	// Target is handed back to [Intents.Press] as it is. With the zero Target the button shows Reason.
	Target Target
	// Name is the target in the dispatcher's words, such as "Engine 4, Medic 2".
	Name string
	// Reason says why there is no target, such as "Tick units or select a call".
	Reason string
	Floor  Floor
	// Kind is that of the call, running or yet to be placed.
	Kind CallKind
}

// Target is where a press of PTT sends the voice: to a call in [View.Calls], or to the units or the criteria of
// a call yet to be placed.
type Target struct {
	Call     CallID
	Units    []UnitID
	Criteria string
}

// IsZero reports whether there is nobody to talk to.
func (t Target) IsZero() bool { return t.Call == "" && len(t.Units) == 0 && t.Criteria == "" }
