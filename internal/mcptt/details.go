package mcptt

import (
	"crypto/sha256"
	"fmt"
	"unicode/utf8"

	"muster/internal/textfile"
)

// Session is how a call's participants come together.
type Session string

// The sessions, as TS 24.379 annex F.1 spells them.
const (
	Adhoc       Session = "adhoc"
	Prearranged Session = "prearranged"
	Private     Session = "private"
)

// Details are what dispatchers and the server say about a running call. They are Muster's extension.
type Details struct {
	Name string
	// HeldOpen says that silence does not end the call.
	HeldOpen bool
	// Owner answers for the call: its caller, until it is handed over. OfferedTo has been asked to take it over, by
	// OfferedBy: a desk in the call, which need not be its owner.
	Owner, OfferedTo, OfferedBy ID
	// PartnerTrouble says which partners have not said who matches the criteria, and why.
	PartnerTrouble string
}

// MaxCallName is the length of the longest name of a call, in characters.
const MaxCallName = 80

// CleanCallName returns a name as one line.
func CleanCallName(name string) (string, error) {
	name = textfile.OneLine(name)
	if utf8.RuneCountInString(name) > MaxCallName {
		return "", fmt.Errorf("a call's name has at most %d characters", MaxCallName)
	}
	return name, nil
}

// GroupAlertID names one user's alert on a prearranged group, which the wire tells apart only by that pair.
func GroupAlertID(group, user ID) ID {
	digest := sha256.Sum256([]byte(group + " " + user))
	return ID(fmt.Sprintf("sip:alert-%x@%s", digest[:8], group.Domain()))
}
