package client

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"muster/internal/mcptt"
)

// RefusedError is a server's refusal.
type RefusedError struct {
	// Status is the SIP status, and Warning the code of TS 24.379 §4.4, or zero.
	Status, Warning int
	// Detail is what the server said beyond the codes.
	Detail string
	// RetryAfter is how long the server asks to be left before the request is made again, or zero.
	RetryAfter time.Duration
}

// publicError replaces a refusal from the wire by the type that programs can ask for.
func publicError(err error) error {
	if r, ok := errors.AsType[*mcptt.Refusal](err); ok {
		return &RefusedError{Status: r.Status, Warning: int(r.Warning), Detail: r.Detail, RetryAfter: r.RetryAfter}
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
	mcptt.WarnAuthorisationFailed: "The server does not accept this sign-in",
	mcptt.WarnTooManyCalls:        "You are in as many calls as the server allows",
	mcptt.WarnNoPrivateCalls:      "You are not allowed to make private calls",
	mcptt.WarnNotMember:           "You are not a member of that group",
	mcptt.WarnNotAffiliated:       "You are not affiliated to that group",
	mcptt.WarnDeclined:            "The call was declined",
	mcptt.WarnAbandoned:           "The call was abandoned because not everyone acknowledged",
	mcptt.WarnNoHolder:            "Nobody holds that alias",
	mcptt.WarnNoSuchGroup:         "There is no such group, or its alert is no longer open",
	mcptt.WarnPreconfiguredAlert:  "That group is a template and cannot be alerted",
	mcptt.WarnMayNotCallAlias:     "You are not allowed to call that alias",
	mcptt.WarnMayNotCallHolder:    "You are not allowed to call whoever holds that alias",
	mcptt.WarnMayNotModify:        "You are not allowed to change who is in the call",
	mcptt.WarnBadLocationTargets:  "The server cannot locate that",
	mcptt.WarnMayNotLocate:        "You are not allowed to see locations",
	mcptt.WarnMayNotActivate:      "You are not allowed to have that alias",
	mcptt.WarnNoKey:               "There is no key in common",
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

const lacksFeature = "This server does not have that feature"

var statusSentences = map[int]string{
	400: "The server could not read the request",
	401: "The server wants a password, or another one",
	403: "The server does not allow that",
	405: lacksFeature,
	407: "The server wants a password, or another one",
	408: "Nobody answered",
	415: lacksFeature,
	420: lacksFeature,
	480: "Nobody answered",
	486: "No more calls can be taken",
	488: "The server cannot use this terminal's audio format",
	489: lacksFeature,
	491: "The call is being changed by someone else; try again",
	500: "The server could not handle the request",
	501: lacksFeature,
	503: "The server is not taking calls just now",
	513: "The request is too large for the server",
}

// Sentence says it to the user, without codes.
func (e *RefusedError) Sentence() string {
	sentence := cmp.Or(warningSentences[mcptt.Warning(e.Warning)], statusSentences[e.Status], "The server refused")
	busy := e.Status == 503 && e.Warning == 0 && e.RetryAfter > 0
	if busy {
		sentence = "The server is busy"
	}
	if e.Detail != "" {
		sentence += ": " + e.Detail
	}
	if busy {
		sentence += fmt.Sprintf("; try again in %d s", e.RetryAfter/time.Second)
	}
	return sentence
}
