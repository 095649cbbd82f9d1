package client

import (
	"errors"
	"fmt"

	"muster/internal/mcptt"
)

// EndReason is why a call ended. Later versions may add values.
type EndReason string

// The reasons that arise here.
const (
	EndLeft           EndReason = "left"
	EndEndedHere      EndReason = "ended-here"
	EndDeclined       EndReason = "declined"
	EndCancelled      EndReason = "cancelled"
	EndMissed         EndReason = "missed"
	EndDoNotDisturb   EndReason = "do-not-disturb"
	EndRefused        EndReason = "refused"
	EndFailed         EndReason = "failed"
	EndConnectionLost EndReason = "connection-lost"
)

// The reasons that the server gives.
const (
	EndByParticipant  = EndReason(mcptt.ReleasedByUser)
	EndHangTime       = EndReason(mcptt.ReleasedHangTime)
	EndMaxDuration    = EndReason(mcptt.ReleasedMaxDuration)
	EndInitiatorLeft  = EndReason(mcptt.ReleasedInitiator)
	EndTooFew         = EndReason(mcptt.ReleasedTooFew)
	EndBroadcastOver  = EndReason(mcptt.ReleasedBroadcastOver)
	EndAbandoned      = EndReason(mcptt.ReleasedAbandoned)
	EndRemoved        = EndReason(mcptt.ReleasedRemoved)
	EndUnmatched      = EndReason(mcptt.ReleasedUnmatched)
	EndUnaffiliated   = EndReason(mcptt.ReleasedUnaffiliated)
	EndServerStopped  = EndReason(mcptt.ReleasedShutdown)
	EndMediaFault     = EndReason(mcptt.ReleasedMisbehaviour)
	EndSessionExpired = EndReason(mcptt.ReleasedExpired)
	EndPartnerLost    = EndReason(mcptt.ReleasedPartnerLost)
	EndNoKey          = EndReason(mcptt.ReleasedNoKey) // which also arises here
	EndReleased       = EndReason(mcptt.ReleasedUnexplained)
)

var endSentences = map[EndReason]string{
	EndLeft:           "You left the call",
	EndEndedHere:      "You ended the call",
	EndDeclined:       "You declined the call",
	EndCancelled:      "You cancelled the call",
	EndMissed:         "Missed call",
	EndConnectionLost: "The connection with the server was lost",
	EndByParticipant:  "The call was ended for everyone",
	EndHangTime:       "The call ended because nobody talked",
	EndMaxDuration:    "The call reached its time limit",
	EndInitiatorLeft:  "The call ended because its caller left",
	EndTooFew:         "The call ended because too few were left in it",
	EndBroadcastOver:  "The broadcast is over",
	EndDoNotDisturb:   "Turned away: you are on do not disturb",
	EndAbandoned:      "The call was abandoned because not everyone acknowledged",
	EndRemoved:        "You were removed from the call",
	EndUnmatched:      "You no longer match the call's criteria",
	EndUnaffiliated:   "You are no longer affiliated to the group",
	EndServerStopped:  "The call ended because the server is stopping",
	EndMediaFault:     "The server could not use this terminal's audio",
	EndSessionExpired: "The call ended because the server stopped hearing from this terminal",
	EndPartnerLost:    "The link with the other agency's system was lost",
	EndNoKey:          "The call is encrypted, and its key did not reach you",
	EndReleased:       "The server released the call",
}

// Ending is how a call ended.
type Ending struct {
	Reason EndReason
	// Err is the cause of EndRefused (a [*RefusedError]), EndFailed and EndConnectionLost, and may be of EndNoKey.
	Err error
}

// Sentence says it to the user.
func (e Ending) Sentence() string {
	if refused, ok := errors.AsType[*RefusedError](e.Err); ok {
		return refused.Sentence()
	}
	if e.Reason == EndFailed {
		return fmt.Sprintf("The call failed: %v", e.Err)
	}
	if e.Reason == EndNoKey && e.Err != nil {
		return fmt.Sprintf("You cannot take part in the encrypted call: %v", e.Err)
	}
	return endSentences[e.Reason]
}
