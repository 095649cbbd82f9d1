package journal

import (
	"errors"
	"time"

	"muster/internal/mcptt"
)

// Kind is the sort of an entry. The values are stored.
type Kind string

// The kinds.
const (
	KindCall         Kind = "call" // placed, received, changed or ended
	KindTransmission Kind = "transmission"
	KindJoin         Kind = "join"
	KindLeave        Kind = "leave" // also an invitee who never came
	KindAlert        Kind = "alert" // an emergency alert, call or state
	KindAction       Kind = "action"
	KindSystem       Kind = "system"
)

// Severity is how much an entry asks for attention. The values are stored.
type Severity string

// The severities.
const (
	Routine   Severity = ""
	Warning   Severity = "warning"
	Fault     Severity = "fault"
	Emergency Severity = "emergency"
)

// CallID names a call for ever; see [Journal.CallID].
type CallID string

// RecordingID names the sound of one transmission.
type RecordingID string

// TurnID names one talker's turn; see [Journal.BeginTurn].
type TurnID string

// Call is one stay of the desk in a call.
type Call struct {
	ID    CallID
	Title string
	Group mcptt.ID
	Kind  mcptt.Kind
	// Desk was signed in, and is the "you" of the entries.
	Desk mcptt.ID
	// Ended is zero while the call is open.
	Started, Ended time.Time
}

// Entry is one thing that happened.
type Entry struct {
	// Time defaults to now.
	Time     time.Time
	Kind     Kind
	Severity Severity
	// Call and Unit are empty where it concerns none. UnitName is the name that the unit had then.
	Call     CallID
	Unit     mcptt.ID
	UnitName string
	Text     string

	// The journal fills in the rest. Duration is zero while the recording runs.
	Recording RecordingID
	Duration  time.Duration
	CallTitle string
}

// Packet is one RTP packet of speech.
type Packet struct {
	Codec mcptt.Codec
	// Own is set for the desk's own speech.
	Own       bool
	SSRC      uint32
	Sequence  uint16
	Timestamp uint32
	Marker    bool
	Payload   []byte
	// Talker held the floor when the packet came. It may be left out of any or all packets; it keeps speech from
	// being put down to a neighbouring turn when turns are reported late.
	Talker mcptt.ID
}

// Policy says what is kept. A limit of zero is no limit.
type Policy struct {
	// Record is whether speech is kept. Entries always are.
	Record   bool
	MaxAge   time.Duration
	MaxBytes int64
}

// DefaultPolicy records, and keeps 30 days or 2 GiB.
func DefaultPolicy() Policy {
	return Policy{Record: true, MaxAge: 30 * 24 * time.Hour, MaxBytes: 2 << 30}
}

// Notice is news of the journal's own health, in words for the user.
type Notice struct {
	Text string
	// Lasting says that nothing is written until a later notice has Resolved the fault.
	Lasting, Resolved bool
}

// Errors of reading.
var (
	ErrClosed = errors.New("the journal is closed")
	ErrNewer  = errors.New("the journal was written by a newer version of Muster")
	ErrGone   = errors.New("it is no longer kept")
)
