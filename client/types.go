package client

import "muster/internal/mcptt"

// ID is an MCPTT ID or a group ID, in the form sip:name@domain. User and Domain return its two parts.
type ID = mcptt.ID

// ParseID reads an identity as people type it: the scheme may be missing, and scheme and domain may be in any case.
func ParseID(text string) (ID, error) { return mcptt.ParseID(text) }

// Transport is how signalling travels.
type Transport string

// The transports. With UDP, a request of more than 1,300 bytes still goes by TCP (RFC 3261 §18.1.1).
const (
	TCP Transport = "tcp"
	UDP Transport = "udp"
	TLS Transport = "tls"
)

// AnswerMode is whether invitations are accepted without asking.
type AnswerMode = mcptt.AnswerMode

// The answer modes. An emergency call is accepted at once in all of them.
const (
	Automatic = mcptt.Automatic
	Manual    = mcptt.Manual
	// DoNotDisturb turns calls away as busy. The server is told Manual, as the standard has no third mode.
	DoNotDisturb AnswerMode = "do-not-disturb"
)

// Kind is the sort of a call. Its Urgency is above zero for imminent peril, and higher for an emergency.
type Kind = mcptt.Kind

// The kinds of call.
const (
	Normal        = mcptt.Normal
	Broadcast     = mcptt.Broadcast
	ImminentPeril = mcptt.ImminentPeril
	Emergency     = mcptt.Emergency
)

// Session is how a call's participants come together.
type Session = mcptt.Session

// The sessions.
const (
	Adhoc       = mcptt.Adhoc
	Prearranged = mcptt.Prearranged
	Private     = mcptt.Private
)

// Codec is the encoding of a call's speech.
type Codec = mcptt.Codec

// The codecs, both at 20 ms a frame.
const (
	Opus = mcptt.Opus // RFC 7587
	// AMRWB frames are in the storage form of RFC 4867 §5.3, a header byte and the bits, whatever form the wire has.
	AMRWB = mcptt.AMRWB
)

// Presence is whether a user can be called.
type Presence = mcptt.Presence

// The presences.
const (
	Offline   = mcptt.Offline
	Available = mcptt.Available
	InCall    = mcptt.InCall
)

// Attendance is where a user stands in a call. Later versions may add values.
type Attendance = mcptt.Attendance

// The attendances.
const (
	Invited      = mcptt.Invited
	Ringing      = mcptt.Ringing
	Joined       = mcptt.Joined
	Left         = mcptt.Left
	Lost         = mcptt.Lost // was in the call until the connection broke
	Declined     = mcptt.Declined
	Busy         = mcptt.Busy
	NoAnswer     = mcptt.NoAnswer
	Unreachable  = mcptt.Unreachable // is not signed in
	Unknown      = mcptt.Unknown     // is no user of the server's
	NotAllowed   = mcptt.NotAllowed
	Failed       = mcptt.Failed
	Removed      = mcptt.Removed      // was taken out by hand
	Unmatched    = mcptt.Unmatched    // no longer matches the criteria
	Unaffiliated = mcptt.Unaffiliated // has left the prearranged group
	NoCodec      = mcptt.NoCodec      // lacks the call's codec
	NoKey        = mcptt.NoKey        // lacks the key of an encrypted call
	Unheld       = mcptt.Unheld       // is an alias that nobody has active
)

// Entry is how a participant came into a call after its start. It is empty for those invited at the start.
type Entry = mcptt.Entry

// The entries.
const (
	EntryAdded    = mcptt.EntryAdded    // by hand
	EntryMatched  = mcptt.EntryMatched  // came to match the criteria
	EntrySignedIn = mcptt.EntrySignedIn // was offline or lost, and has signed in
	EntryRejoined = mcptt.EntryRejoined // by a request of their own
)

// Participant is one line of a call's roster: ID, Name, State, Alias, Entry, Required and Acknowledged. Where the server
// has partner systems it also has the Agency and, for a partner's user who is not in the call, the Reason.
type Participant = mcptt.Participant
