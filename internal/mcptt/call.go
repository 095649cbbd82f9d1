package mcptt

// Kind is what sort of call a request asks for. A request has exactly one.
type Kind string

// The kinds of call.
const (
	Normal        Kind = "normal"
	Broadcast     Kind = "broadcast"
	ImminentPeril Kind = "imminent-peril"
	Emergency     Kind = "emergency"
)

// Urgency orders the kinds, from 0 for a normal call or a broadcast. An ad hoc call only ever rises.
func (k Kind) Urgency() int {
	return map[Kind]int{ImminentPeril: 1, Emergency: 2}[k]
}

// AnswerMode is whether a client accepts an invitation without asking its user (TS 24.379 §7.2.2).
type AnswerMode string

// The answer modes.
const (
	Automatic AnswerMode = "automatic"
	Manual    AnswerMode = "manual"
)

// Presence is whether a user can be called.
type Presence string

// The presences.
const (
	Offline   Presence = "offline"
	Available Presence = "available"
	InCall    Presence = "in-call"
)

// Attendance is where one user stands in one call.
type Attendance string

// The attendances. The first three are those of a user who is, or may yet be, in the call.
const (
	Invited      Attendance = "invited"
	Ringing      Attendance = "ringing"
	Joined       Attendance = "joined"
	Left         Attendance = "left"
	Lost         Attendance = "lost"
	Declined     Attendance = "declined"
	Busy         Attendance = "busy"
	NoAnswer     Attendance = "no-answer"
	Unreachable  Attendance = "offline"
	Unknown      Attendance = "unknown"
	NotAllowed   Attendance = "not-allowed"
	Failed       Attendance = "failed"
	Removed      Attendance = "removed"
	Unmatched    Attendance = "unmatched"
	Unheld       Attendance = "unheld"
	Unaffiliated Attendance = "unaffiliated"
	NoCodec      Attendance = "no-codec"
	NoKey        Attendance = "no-key"
)

// AttendanceAfter says where an invitee stands once its invitation has failed with r.
func AttendanceAfter(r Refusal) Attendance {
	switch {
	case r.Warning == WarnDeclined || r.Status == 603:
		return Declined
	case r.Warning == WarnNoKey:
		return NoKey
	case r.Warning == WarnNoHolder:
		return Unheld
	case r.Warning == WarnUserUnknown || r.Status == 604:
		return Unknown
	case r.Status == 404 || r.Status == 480:
		return Unreachable
	case r.Status == 488 || r.Status == 606:
		return NoCodec
	case r.Status == 403:
		return NotAllowed
	case r.Status == 408 || r.Status == 487:
		return NoAnswer
	case r.Status == 486 || r.Status == 600:
		return Busy
	default:
		return Failed
	}
}

// Participant is one line of a call's roster.
type Participant struct {
	ID    ID
	Name  string
	State Attendance
	// Alias is the functional alias under which the user was called or has answered.
	Alias ID
	// Entry is how they came to be invited, if not at the start.
	Entry Entry
	// Required says that they must acknowledge the call; Acknowledged, that they have joined it at some time.
	Required, Acknowledged bool
	// Agency names the user's system, where the server has partners.
	Agency string
	// Reason says why a partner's user is not in the call: the partner's refusal, or its silence.
	Reason string
}

// Entry is how a user came into a call after its start.
type Entry string

// The entries.
const (
	EntryAdded    Entry = "added"
	EntryMatched  Entry = "matched"
	EntrySignedIn Entry = "signed-in"
	EntryRejoined Entry = "rejoined"
)

// Encryption is the kind of key that a call's speech is under.
type Encryption string

// The kinds of key.
const (
	Clear    Encryption = ""
	GroupKey Encryption = "group-key"
	CallKey  Encryption = "call-key"
)

// Codec names a speech codec as SDP does, in lower case.
type Codec string

// The codecs that the server relays.
const (
	Opus  Codec = "opus"
	AMRWB Codec = "amr-wb"
)
