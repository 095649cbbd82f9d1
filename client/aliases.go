package client

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// The reasons for which an alias that the user may have is not activated.
var (
	ErrAliasTaken = errors.New("someone else holds that alias, and it can be taken over")
	ErrAliasFull  = errors.New("that alias has all the holders that it may have")
)

// Aliases returns the functional aliases that the user has active. After a lost connection they are asked for again.
func (c *Client) Aliases() []ID { return c.aliases.active() }

// Alias returns the alias under which the user calls, answers and talks, or "". Where a call reached the user through
// another alias, that one is used in it.
func (c *Client) Alias() ID {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.alias
}

// UseAlias chooses which of the active aliases [Client.Alias] is; "" chooses none. Activating one chooses it too.
func (c *Client) UseAlias(alias ID) error {
	if alias != "" {
		var err error
		if alias, err = ParseID(string(alias)); err != nil {
			return err
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if alias != "" && !slices.Contains(c.aliases.status.Active, alias) {
		return fmt.Errorf("%s is not an active alias of yours", alias)
	}
	c.alias = alias
	return nil
}

// ActivateAlias takes on a functional alias. It fails with [ErrAliasTaken], [ErrAliasFull] or a [*RefusedError].
func (c *Client) ActivateAlias(ctx context.Context, alias ID) error {
	return c.changeAlias(ctx, alias, true, false)
}

// TakeOverAlias is ActivateAlias, displacing the longest holder if the alias is full.
func (c *Client) TakeOverAlias(ctx context.Context, alias ID) error {
	return c.changeAlias(ctx, alias, true, true)
}

// DeactivateAlias gives a functional alias up.
func (c *Client) DeactivateAlias(ctx context.Context, alias ID) error {
	return c.changeAlias(ctx, alias, false, false)
}

func (c *Client) changeAlias(ctx context.Context, alias ID, want, takeOver bool) error {
	alias, err := ParseID(string(alias))
	if err != nil {
		return err
	}
	status, answered, err := c.aliases.change(ctx, alias, want, takeOver)
	if err != nil {
		return err
	}
	active := slices.Contains(status.Active, alias)
	switch {
	case active && want:
		return c.UseAlias(alias)
	case !active && !want:
		return nil
	case !answered || !want:
		return errors.New("the server did not confirm the change of alias")
	case slices.Contains(status.Contested, alias):
		return ErrAliasTaken
	default:
		return ErrAliasFull
	}
}

// aliasesChanged needs the client's mutex.
func (c *Client) aliasesChanged(gained, lost []ID) {
	if slices.Contains(lost, c.alias) {
		c.alias = ""
	}
	c.events.put(AliasesChanged{Gained: gained, Lost: lost})
}

// aliasIn returns the alias for a call in which one is preferred, if that is still the user's.
func (c *Client) aliasIn(preferred ID) ID {
	if slices.Contains(c.Aliases(), preferred) {
		return preferred
	}
	return c.Alias()
}
