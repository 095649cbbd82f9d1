package floor

import "fmt"

// Cause says why the floor was denied or revoked; zero is none. Floor Deny and Floor Revoke give different
// meanings to the same numbers, so a Cause also records which of them it belongs to.
type Cause uint32

const (
	ofDeny   Cause = 1 << 16
	ofRevoke Cause = 2 << 16
)

// The causes of a Floor Deny (§8.2.6.2).
const (
	DenyAnotherTalker   = ofDeny | 1
	DenyInternalError   = ofDeny | 2
	DenyOnlyParticipant = ofDeny | 3
	DenyRetryAfter      = ofDeny | 4
	DenyReceiveOnly     = ofDeny | 5
	DenyNoResources     = ofDeny | 6
	DenyQueueFull       = ofDeny | 7
	DenyOther           = ofDeny | 255
)

// The causes of a Floor Revoke (§8.2.10.2).
const (
	RevokeOnlyParticipant = ofRevoke | 1
	RevokeTooLong         = ofRevoke | 2
	RevokeNoPermission    = ofRevoke | 3
	RevokePreempted       = ofRevoke | 4
	RevokeNoResources     = ofRevoke | 6
	RevokeByAnotherUser   = ofRevoke | 7
	RevokeOther           = ofRevoke | 255
)

// Code returns the number on the wire.
func (c Cause) Code() uint16 { return uint16(c & 0xffff) }

// String returns a phrase for the user, and "" for no cause.
func (c Cause) String() string {
	switch c {
	case 0:
		return ""
	case DenyAnotherTalker:
		return "someone else is talking"
	case DenyInternalError:
		return "the server had an internal error"
	case DenyOnlyParticipant, RevokeOnlyParticipant:
		return "nobody else is in the call"
	case DenyRetryAfter:
		return "it is too soon to talk again"
	case DenyReceiveOnly:
		return "you may only listen in this call"
	case DenyNoResources, RevokeNoResources:
		return "the network has no capacity"
	case DenyQueueFull:
		return "the queue is full"
	case RevokeTooLong:
		return "the talk limit was reached"
	case RevokeNoPermission:
		return "you have no permission to talk"
	case RevokePreempted:
		return "someone with higher priority took over"
	case RevokeByAnotherUser:
		return "another user stopped the transmission"
	case DenyOther, RevokeOther:
		return "the server refused for another reason"
	default:
		return fmt.Sprintf("cause %d", c.Code())
	}
}
