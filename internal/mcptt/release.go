package mcptt

import "strings"

// ReleaseReason is why a call ended for a participant.
type ReleaseReason string

// The reasons that travel in a BYE.
const (
	ReleasedByUser        ReleaseReason = "ended"
	ReleasedHangTime      ReleaseReason = "hang-time"
	ReleasedMaxDuration   ReleaseReason = "max-duration"
	ReleasedInitiator     ReleaseReason = "initiator-left"
	ReleasedTooFew        ReleaseReason = "too-few"
	ReleasedBroadcastOver ReleaseReason = "broadcast-over"
	ReleasedAbandoned     ReleaseReason = "abandoned"
	ReleasedRemoved       ReleaseReason = "removed"
	ReleasedUnmatched     ReleaseReason = "unmatched"
	ReleasedUnaffiliated  ReleaseReason = "unaffiliated"
	ReleasedShutdown      ReleaseReason = "server-stopped"
	ReleasedMisbehaviour  ReleaseReason = "media-fault"
	ReleasedExpired       ReleaseReason = "session-expired"
	ReleasedPartnerLost   ReleaseReason = "partner-lost"
	ReleasedNoKey         ReleaseReason = "no-key"
	ReleasedUnexplained   ReleaseReason = "released"
)

// releaseTexts are the texts of the Reason header. Only the first is the standard's (TS 24.379 §17.2.3.1.1).
var releaseTexts = map[ReleaseReason]string{
	ReleasedByUser:        "User requested release",
	ReleasedHangTime:      "Hang time expired",
	ReleasedMaxDuration:   "Maximum duration reached",
	ReleasedInitiator:     "Initiator left",
	ReleasedTooFew:        "Too few participants",
	ReleasedBroadcastOver: "Broadcast complete",
	ReleasedAbandoned:     "Abandoned without acknowledgement",
	ReleasedRemoved:       "Removed from the call",
	ReleasedUnmatched:     "Criteria no longer met",
	ReleasedUnaffiliated:  "No longer affiliated",
	ReleasedShutdown:      "Server stopping",
	ReleasedMisbehaviour:  "Media not acceptable",
	ReleasedExpired:       "Session timer expired",
	ReleasedPartnerLost:   "Partner system unreachable",
	ReleasedNoKey:         "No key for the call",
}

// Header returns the value of the Reason header that carries r, or "" where there is nothing to say.
func (r ReleaseReason) Header() string {
	text, ok := releaseTexts[r]
	if !ok {
		return ""
	}
	return `SIP;cause=200;text="` + text + `"`
}

// ParseReleaseReason reads a Reason header.
func ParseReleaseReason(header string) ReleaseReason {
	header = strings.ToLower(header)
	for reason, text := range releaseTexts {
		if strings.Contains(header, strings.ToLower(text)) {
			return reason
		}
	}
	return ReleasedUnexplained
}
