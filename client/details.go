package client

import (
	"context"
	"errors"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// Details are a call's Name, whether it is HeldOpen, its Owner, whom it is OfferedTo and OfferedBy, and any
// PartnerTrouble: a partner system that has not said who matches the criteria. Only the name reaches a participant who
// does not follow the roster.
type Details = mcptt.Details

// Rename gives the call a name of up to 80 characters, or takes it away. It is for the call's owner, and for those
// with [RightModify].
func (c *Call) Rename(ctx context.Context, name string) error {
	name, err := mcptt.CleanCallName(name)
	if err != nil {
		return err
	}
	return c.changeDetails(ctx, body.Info{Name: &name})
}

// HoldOpen keeps the call going through silence, and past the usual time limit, for as long as this user stays in it.
// It needs [RightModify].
func (c *Call) HoldOpen(ctx context.Context, hold bool) error {
	return c.changeDetails(ctx, body.Info{HoldOpen: map[bool]body.Flag{true: body.True, false: body.False}[hold]})
}

// HandOver invites another desk and offers it the call. Once it calls [Call.TakeOver] it is the owner, and holds the
// call open if it was held; this user can then leave without ending it. Both need [RightModify].
func (c *Call) HandOver(ctx context.Context, to ID) error {
	to, err := ParseID(string(to))
	if err != nil {
		return err
	}
	if to == c.client.config.ID {
		return errors.New("a call is handed over to another desk")
	}
	return c.changeDetails(ctx, body.Info{Owner: to})
}

// TakeOver accepts a call that is being offered to this user.
func (c *Call) TakeOver(ctx context.Context) error {
	return c.changeDetails(ctx, body.Info{Owner: c.client.config.ID})
}

// changeDetails leaves the news to the roster, which keeps everyone's changes in one order.
func (c *Call) changeDetails(ctx context.Context, info body.Info) error {
	answer, err := c.exchange(ctx, info)
	if err == nil && answer.Owner == "" {
		return ErrUnsupported
	}
	return misunderstood(err)
}

func (c *Call) setDetails(now Details) {
	if was := c.state.Details; now != was {
		c.state.Details = now
		c.report(DetailsChanged{Call: c, Was: was, Now: now})
	}
}
