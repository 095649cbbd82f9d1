package client

import (
	"cmp"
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
	EndServerStopped  = EndReason(mcptt.ReleasedShutdown)
	EndMediaFault     = EndReason(mcptt.ReleasedMisbehaviour)
	EndSessionExpired = EndReason(mcptt.ReleasedExpired)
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
	EndServerStopped:  "The call ended because the server is stopping",
	EndMediaFault:     "The server could not use this terminal's audio",
	EndSessionExpired: "The call ended because the server stopped hearing from this terminal",
	EndReleased:       "The server released the call",
}

// Ending is how a call ended.
type Ending struct {
	Reason EndReason
	// Err is the cause of EndRefused (a [*RefusedError]), EndFailed and EndConnectionLost.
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
	return endSentences[e.Reason]
}

// RefusedError is a server's refusal.
type RefusedError struct {
	// Status is the SIP status, and Warning the code of TS 24.379 §4.4, or zero.
	Status, Warning int
	// Detail is what the server said beyond the codes.
	Detail string
}

// publicError replaces a refusal from the wire by the type that programs can ask for.
func publicError(err error) error {
	if r, ok := errors.AsType[*mcptt.Refusal](err); ok {
		return &RefusedError{Status: r.Status, Warning: int(r.Warning), Detail: r.Detail}
	}
	return err
}

// Error gives the sentence and the codes.
func (e *RefusedError) Error() string {
	if e.Warning == 0 {
		return fmt.Sprintf("%s (SIP %d)", e.Sentence(), e.Status)
	}
	return fmt.Sprintf("%s (SIP %d, warning %d)", e.Sentence(), e.Status, e.Warning)
}

var warningSentences = map[mcptt.Warning]string{
	mcptt.WarnNotAllowed:          "You are not allowed to do that",
	mcptt.WarnAuthorisationFailed: "The server does not accept this MCPTT ID",
	mcptt.WarnTooManyCalls:        "You are in as many calls as the server allows",
	mcptt.WarnDeclined:            "The call was declined",
	mcptt.WarnNoSuchCall:          "That call has ended",
	mcptt.WarnUserUnknown:         "The server does not have you signed in",
	mcptt.WarnNoController:        "The server does not serve this service identity (PSI)",
	mcptt.WarnNoSettings:          "Nobody you called is online",
	mcptt.WarnBadCombination:      "A call can be only one of broadcast, imminent peril and emergency",
	mcptt.WarnTooManyDevices:      "You are signed in on too many devices",
	mcptt.WarnPreconfiguredGroup:  "That group is a template and cannot be called",
	mcptt.WarnAdhocPolicy:         "You are not allowed to start ad hoc calls",
	mcptt.WarnAdhocNotAllowed:     "You are not allowed to start ad hoc calls",
	mcptt.WarnAdhocOff:            "Ad hoc calls are turned off on this system",
	mcptt.WarnNoParticipants:      "The server found nobody to call",
	mcptt.WarnMayNotParticipate:   "You are not allowed to take part in this call",
	mcptt.WarnTooManyParticipants: "That is more people than one call may invite",
}

var statusSentences = map[int]string{
	400: "The server could not read the request",
	401: "The server asks for a password",
	403: "The server does not allow that",
	407: "The server asks for a password",
	408: "Nobody answered",
	480: "Nobody answered",
	488: "The server cannot use this terminal's audio format",
	500: "The server could not handle the request",
	503: "The server is not taking calls just now",
}

// Sentence says it to the user, without codes.
func (e *RefusedError) Sentence() string {
	sentence := cmp.Or(warningSentences[mcptt.Warning(e.Warning)], statusSentences[e.Status], "The server refused")
	if e.Detail != "" {
		sentence += ": " + e.Detail
	}
	return sentence
}
