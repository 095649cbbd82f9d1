package client

import (
	"context"
	"errors"
	"slices"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// Group is a prearranged group of which the user is a member.
type Group struct {
	ID   ID
	Name string
	// Kind is Emergency or ImminentPeril while the group is in that state, and Running says that it has a call.
	// Only a live directory tells either.
	Kind    Kind
	Running bool
	// DeclaredBy last put the group in that state.
	DeclaredBy ID
}

// ErrNotMember is the error of affiliating to a group that the server does not have the user in.
var ErrNotMember = errors.New("you are not a member of that group")

// Affiliations returns the groups whose calls and alerts the user gets. The server's own choice at signing in is
// known with [Config.Observe], or after a change. After a lost connection the user's choice is asked for again.
func (c *Client) Affiliations() []ID { return c.groups.active() }

// Affiliate asks for a group's calls and alerts. It fails with [ErrNotMember] or a [*RefusedError].
func (c *Client) Affiliate(ctx context.Context, group ID) error {
	return c.changeGroup(ctx, group, true)
}

// Deaffiliate gives a group's calls and alerts up, and so leaves its running call.
func (c *Client) Deaffiliate(ctx context.Context, group ID) error {
	return c.changeGroup(ctx, group, false)
}

func (c *Client) changeGroup(ctx context.Context, group ID, want bool) error {
	group, err := ParseID(string(group))
	if err != nil {
		return err
	}
	status, answered, err := c.groups.change(ctx, group, want, false)
	switch {
	case err != nil || slices.Contains(status.Active, group) == want:
		return err
	case answered && want:
		return ErrNotMember
	default:
		return errors.New("the server did not confirm the change of group")
	}
}

// CancelGroupState ends a prearranged group's Emergency or ImminentPeril, in its running call too. It does nothing to
// a group that is not in that state. Alerts on the group, and the user's own emergency, stay as they are.
func (c *Client) CancelGroupState(ctx context.Context, group ID, kind Kind) error {
	group, err := ParseID(string(group))
	if err != nil {
		return err
	}
	if kind.Urgency() == 0 {
		return errors.New("only an emergency or an imminent peril can be cancelled")
	}
	info := body.Info{SessionType: mcptt.Prearranged, RequestURI: group, ClientID: c.clientID}
	_, err = c.message(ctx, info.WithKind(kind, body.False).Part())
	return err
}
