package client

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/criteria"
)

const (
	// maxInvitees is the most that any Muster server can be set to take, and about what one SIP message holds.
	maxInvitees = 5000
	maxPriority = 255
)

// CallRequest describes a call to place. An ad hoc call names its participants in exactly one way: by Invite and
// Required, by Criteria, or by Alert. A prearranged call has only a Group, and joins its running call if it has one. A
// private call has one user or alias in Invite.
type CallRequest struct {
	// Session is Adhoc by default.
	Session Session
	// Name is shown to the participants, on a Muster server.
	Name string
	// Invite lists users and functional aliases.
	Invite []ID
	// Required lists those for whose acknowledgement the call waits. They need not be in Invite too.
	Required []ID
	// Criteria lets the server choose, and keep choosing during the call. See docs/criteria.md.
	Criteria string
	// Alert is the Group of an open alert, whose sender and recipients are called. A running call on it is joined.
	Alert ID

	// Kind is Normal by default. It is always Emergency while the user is in emergency.
	Kind Kind
	// Priority, from 1 to 255, is shown to the invitees. Zero asks for none.
	Priority int
	// As is the functional alias to call under. The default is [Client.Alias].
	As ID
	// Group is the prearranged group. For an ad hoc call it proposes an ID, and the server may choose another.
	Group ID
	// PreconfiguredGroup proposes the group whose settings the call borrows. The server may choose another.
	PreconfiguredGroup ID
	// Encryption is Clear by default. CallKey is for a list of up to 100 of the user's own domain; any other call that
	// asks for it gets GroupKey. A call that cannot be encrypted fails.
	Encryption Encryption
	// Talk starts the call with PTT down, as an implicit floor request. It needs its [Call.Release].
	Talk bool

	// through is the alias whose holder a private call has been sent on to.
	through ID
	// adapted says that the offer has been changed after a 488.
	adapted bool
}

// complete checks a request, and returns it with its IDs in canonical form and all of them in Invite.
func (r CallRequest) complete(self ID) (CallRequest, error) {
	r.Kind, r.Criteria = cmp.Or(r.Kind, Normal), strings.TrimSpace(r.Criteria)
	r.Session = cmp.Or(r.Session, Adhoc)
	listed, otherwise := len(r.Invite)+len(r.Required) > 0, r.Criteria != "" || r.Alert != ""
	switch {
	case r.Session != Adhoc && r.Session != Prearranged && r.Session != Private:
		return r, fmt.Errorf("%q is not a session: choose adhoc, prearranged or private", r.Session)
	case r.Encryption != Clear && r.Encryption != GroupKey && r.Encryption != CallKey:
		return r, fmt.Errorf("%q is not a kind of encryption: choose %s or %s", r.Encryption, GroupKey, CallKey)
	case r.Session == Prearranged && (r.Group == "" || listed || otherwise):
		return r, errors.New("a prearranged call names its group and nobody else")
	case r.Session == Private && (len(r.Invite) != 1 || len(r.Required) > 0 || r.Group != "" || otherwise):
		return r, errors.New("a private call names exactly one user or alias")
	case r.Session == Private && r.Kind == Broadcast:
		return r, errors.New("a private call cannot be a broadcast")
	case !slices.Contains([]Kind{Normal, Broadcast, ImminentPeril, Emergency}, r.Kind):
		return r, fmt.Errorf("%q is not a kind of call", r.Kind)
	case r.Priority < 0 || r.Priority > maxPriority:
		return r, fmt.Errorf("the priority %d is not from 0 to %d", r.Priority, maxPriority)
	case (listed && r.Criteria != "") || (r.Alert != "" && (listed || r.Criteria != "" || r.Group != "")):
		return r, errors.New("a call names its participants by list, by criteria or by an alert, and in one way only")
	}
	err := checkCriteriaSize(r.Criteria)
	if err == nil {
		r.Name, err = mcptt.CleanCallName(r.Name)
	}
	for _, id := range []*ID{&r.Alert, &r.As, &r.Group, &r.PreconfiguredGroup} {
		if *id != "" && err == nil {
			*id, err = ParseID(string(*id))
		}
	}
	if err == nil {
		r.Required, err = canonical(r.Required, self)
	}
	if err == nil {
		r.Invite, err = canonical(r.Invite, self)
	}
	if err == nil {
		r.Invite = append(r.Invite, without(r.Required, r.Invite)...)
	}
	if err == nil && len(r.Invite) == 0 && !otherwise && r.Session != Prearranged {
		err = errors.New("a call needs somebody else to invite")
	}
	return r, err
}

func checkCriteriaSize(text string) error {
	if len(text) > criteria.MaxSize {
		return fmt.Errorf("the criteria take %d bytes and the limit is %d", len(text), criteria.MaxSize)
	}
	return nil
}

// canonical parses IDs as they were typed, and returns each once, less self.
func canonical(typed []ID, self ID) ([]ID, error) {
	if len(typed) > maxInvitees {
		return nil, fmt.Errorf("%d people cannot be named: the limit is %d", len(typed), maxInvitees)
	}
	var ids []ID
	seen := map[ID]bool{self: true}
	for _, text := range typed {
		id, err := ParseID(string(text))
		if err != nil {
			return nil, err
		}
		if !seen[id] {
			seen[id], ids = true, append(ids, id)
		}
	}
	return ids, nil
}

func listOf(typed []ID, method body.Method) (body.List, error) {
	ids, err := canonical(typed, "")
	if err == nil && len(ids) == 0 {
		err = errors.New("nobody is named")
	}
	list := make(body.List, len(ids))
	for i, id := range ids {
		list[i] = body.Entry{ID: id, Method: method}
	}
	return list, err
}
