package client

import (
	"cmp"
	"errors"
	"fmt"

	"muster/internal/mcptt"
)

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
	mcptt.WarnAbandoned:           "The call was abandoned because not everyone acknowledged",
	mcptt.WarnNoHolder:            "Nobody holds that alias",
	mcptt.WarnNoSuchGroup:         "That alert is no longer open",
	mcptt.WarnPreconfiguredAlert:  "That group is a template and cannot be alerted",
	mcptt.WarnMayNotCallAlias:     "You are not allowed to call that alias",
	mcptt.WarnMayNotCallHolder:    "You are not allowed to call whoever holds that alias",
	mcptt.WarnMayNotModify:        "You are not allowed to change who is in the call",
	mcptt.WarnBadLocationTargets:  "The server cannot locate that",
	mcptt.WarnMayNotLocate:        "You are not allowed to see locations",
	mcptt.WarnMayNotActivate:      "You are not allowed to have that alias",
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
	491: "The call is being changed by someone else; try again",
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
