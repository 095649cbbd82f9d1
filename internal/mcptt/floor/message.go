// Package floor reads and writes the floor control packets of TS 24.380 §8.
package floor

import (
	"fmt"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
)

// Message is one floor control message. A field at its zero value is absent from the packet.
type Message struct {
	Type      Type
	AckWanted bool   // ignored for the types that cannot ask for a Floor Ack
	SSRC      uint32 // of the packet header

	Priority     Optional[uint8]
	Duration     Optional[time.Duration] // sent in whole seconds, rounded up
	Cause        Cause
	Text         string // goes with Cause; cut to 253 bytes
	Queue        Optional[QueueInfo]
	GrantedParty mcptt.ID
	MayRequest   Optional[bool] // Permission to Request the Floor
	User         mcptt.ID
	Sequence     Optional[uint16]
	Source       Optional[Source]
	Acked        Optional[Type]
	Indicator    Indicator
	AudioSSRC    Optional[uint32]
	Alias        mcptt.ID
	Location     Optional[geo.Point]
	RevokeUser   mcptt.ID // the talker whom a Floor Revoke Request is to stop
}

// Acknowledgement returns the Floor Ack for m, without a header SSRC.
func (m Message) Acknowledgement(from Source) Message {
	return Message{Type: Ack, Source: Some(from), Acked: Some(m.Type)}
}

// Optional is a field whose zero value differs from its absence. Unlike a pointer, it keeps Message comparable.
type Optional[T comparable] struct {
	Value T
	Set   bool
}

// Some returns a field that is present.
func Some[T comparable](value T) Optional[T] { return Optional[T]{Value: value, Set: true} }

// From returns a field holding *value, or an absent one for nil.
func From[T comparable](value *T) Optional[T] {
	if value == nil {
		return Optional[T]{}
	}
	return Some(*value)
}

// Or returns the value, or fallback if the field is absent.
func (o Optional[T]) Or(fallback T) T {
	if o.Set {
		return o.Value
	}
	return fallback
}

// Type is the RTCP APP subtype without its acknowledgement bit (§8.2.2.1).
type Type uint8

// The messages of on-network floor control with a single talker.
const (
	Request              Type = 0
	Granted              Type = 1
	Taken                Type = 2
	Deny                 Type = 3
	Release              Type = 4
	Idle                 Type = 5
	Revoke               Type = 6
	RevokeRequest        Type = 7
	QueuePositionRequest Type = 8
	QueuePositionInfo    Type = 9
	Ack                  Type = 10
)

var typeNames = [...]string{
	"Request", "Granted", "Taken", "Deny", "Release", "Idle", "Revoke", "Revoke Request",
	"Queue Position Request", "Queue Position Info", "Ack",
}

func (t Type) String() string {
	if t > Ack {
		return fmt.Sprintf("subtype %d", uint8(t))
	}
	return "Floor " + typeNames[t]
}

func (t Type) mayWantAck() bool {
	return t >= Granted && t <= Idle || t == QueuePositionInfo
}

// QueueInfo is a request's place in the queue (§8.2.3.5).
type QueueInfo struct {
	Position uint8 // from 1, or NotQueued or PositionUnknown
	Priority uint8
}

// The values of QueueInfo.Position that name no place.
const (
	NotQueued       = 254
	PositionUnknown = 255
)

// Source says who sends a Floor Ack (§8.2.3.12).
type Source uint16

// The senders of a Floor Ack.
const (
	FromParticipant Source = iota
	FromParticipating
	FromControlling
	FromNonControlling
)

// Indicator is the set of bits that describes the call (§8.2.3.15).
type Indicator uint16

// Bits A to I.
const (
	Normal Indicator = 0x8000 >> iota
	Broadcast
	System
	Emergency
	ImminentPeril
	Queueing
	DualFloor
	TemporaryGroup
	MultiTalker
)

// Has reports whether all of bits are set.
func (i Indicator) Has(bits Indicator) bool { return i&bits == bits }
