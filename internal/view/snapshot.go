// Package view is what passes between the console and its window: a [Snapshot] of all that is shown goes one way, and
// [Intents] come back. It knows nothing of Fyne or of the client.
package view

import (
	"cmp"
	"time"

	"muster/internal/mcptt/geo"
)

// Snapshot is everything the window shows. Once the window has been given it, the elements of its slices must
// never change. Pass the same slice again while its contents are the same: it is then skipped unread.
type Snapshot struct {
	// Now drives the clock, the calls' durations and the time left to talk. Send a snapshot at least once a second.
	Now    time.Time
	Status Status
	// Notice is a sentence for the dispatcher, such as a refusal. It shows while its Text is not empty.
	Notice Notice
	// Units is the roster, in the order to show it.
	Units   []Unit
	Aliases []Alias
	Groups  []Group
	// Desks are the other desks that a call can be handed to.
	Desks []Desk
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
	// MutedUntil is when mute-all expires. It is off unless that is after Now.
	MutedUntil time.Time
	Panes      Panes
	// Playing is the recording that is being played, if any.
	Playing    RecordingID
	History    History
	Trace      Trace
	Setup      Setup
	Instructor Instructor
}

// Private reports whether the next call is a private one.
func (v *Snapshot) Private() bool { return v.Selection.Private && len(v.Ticked) == 1 }

// Panes are the widths of the side pane and the calls and the height of the foot, in pixels at the usual text size.
// Zero is the default, and a size that does not fit the window is drawn as near as it can be.
type Panes struct{ Side, Calls, Foot int }

// Desk is another dispatcher's console.
type Desk struct {
	ID      UnitID
	Name    string
	Offline bool
}

// Status is the content of the top bar.
type Status struct {
	Desk     string
	Training bool
	// CountyDown says that the server of training mode's neighbouring county is stopped.
	CountyDown bool
	Server     ServerState
	// ServerName follows the state's word: an address, or a name such as "training server".
	ServerName   string
	NoMicrophone bool
	NoSpeaker    bool
	Microphone   Level
	ManualAnswer bool
	// DoNotDisturb outranks ManualAnswer.
	DoNotDisturb bool
	// Alias is the one of [Snapshot.Aliases] that the desk calls as, if any.
	Alias UnitID
	// Fallback warns, in up to 22 characters such as "Headset unplugged", that another device stands in for the chosen
	// one. FallbackDetail is a sentence that says which.
	Fallback, FallbackDetail string
	// RecordingFault is a sentence that says why recording fails, if it does. It outranks RecordingOff.
	RecordingOff   bool
	RecordingFault string
}

// Denied is what the server does not let this desk do. The controls for it are dimmed, and say why.
type Denied struct {
	Call, Broadcast, ImminentPeril, Emergency bool
	// Modify is to add and remove participants, change criteria and cut a talker off.
	Modify                            bool
	RaiseAlert, CallAlert, ClearAlert bool
	Priority                          bool
	// Private and PrivateEmergency stand for Call and Emergency in a private call, and GroupCall for Call on a
	// prearranged group.
	Private, PrivateEmergency, GroupCall bool
	Affiliate, GroupAlert                bool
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

// Notice is a sentence that stays until the dispatcher dismisses it or the next snapshot drops it.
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
	// Recording, if there is one, puts a play button on the line.
	Recording RecordingID
}

// RecordingID tells recorded transmissions apart. It is never shown.
type RecordingID string

// UnitID is the MCPTT ID of a unit or of a functional alias.
type UnitID string

// Unit is one row of the roster.
type Unit struct {
	ID UnitID
	// Name is shown, or the ID where it is empty.
	Name string
	// Agency names the partner system that the unit belongs to, and can be searched. It is empty for our own.
	Agency string
	// Tags can be searched. The first that names a service (fire, medic, police, rail) chooses the icon.
	Tags     []string
	Presence Presence
	// Alias names the functional aliases that the unit holds.
	Alias     string
	Emergency bool
	// Position is the last one known, or nil, and Reported is when it was reported.
	Position *geo.Point
	Reported time.Time
}

// DisplayName is what to call the unit.
func (u Unit) DisplayName() string { return cmp.Or(u.Name, string(u.ID)) }

// Alias is a functional alias: a role by which its holders can be called.
type Alias struct {
	ID UnitID
	// Holders names those who have it active.
	Name, Holders string
	// Held says that this desk is one of them, and Full that there is room for no more.
	Held, Full                        bool
	MayActivate, MayTakeOver, MayCall bool
	// Displaces names who would lose the alias to a take-over. With a name, taking over asks for confirmation.
	Displaces string
}

// Presence is whether a unit can be reached.
type Presence int

// The kinds of presence. PresenceUnknown is for servers that do not report it.
const (
	PresenceUnknown Presence = iota
	PresenceAvailable
	PresenceInCall
	PresenceOffline
	PresenceStale    // was known until the server was lost
	PresenceUnlisted // is in an imported roster, and not in the server's directory
)
