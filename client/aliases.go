package client

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

// The reasons for which an alias that the user may have is not activated.
var (
	ErrAliasTaken = errors.New("someone else holds that alias, and it can be taken over")
	ErrAliasFull  = errors.New("that alias has all the holders that it may have")
)

// notifyTimeout bounds the wait for the notification that follows a request.
const notifyTimeout = 3 * time.Second

// aliasState is the user's functional aliases (TS 24.379 §9A.2.1).
type aliasState struct {
	// changing is held for the whole of a change, since each publishes the whole set. It guards subscription.
	changing     sync.Mutex
	subscription *subscription

	// The client's mutex guards the rest. notified is closed and replaced whenever status is.
	status   body.Aliases
	notified chan struct{}
	chosen   ID
}

// Aliases returns the functional aliases that the user has active. After a lost connection they are asked for again.
func (c *Client) Aliases() []ID {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.aliases.status.Active)
}

// Alias returns the alias under which the user calls, answers and talks, or "". Where a call reached the user through
// another alias, that one is used in it.
func (c *Client) Alias() ID {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.aliases.chosen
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
	c.aliases.chosen = alias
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
	c.aliases.changing.Lock()
	defer c.aliases.changing.Unlock()
	if err := c.watchAliases(ctx); err != nil {
		return err
	}
	asked := body.Aliases{RequestID: rand.Text(), TakeOver: takeOver, Wanted: slices.DeleteFunc(c.Aliases(), func(id ID) bool { return id == alias })}
	if want {
		asked.Wanted = append(asked.Wanted, alias)
	}
	if err := c.publishAliases(ctx, asked); err != nil {
		return err
	}
	status, answered := c.awaitAliases(ctx, func(status body.Aliases) bool { return status.RequestID == asked.RequestID })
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

func (c *Client) publishAliases(ctx context.Context, asked body.Aliases) error {
	asked.User, asked.ClientID = c.config.ID, c.clientID
	_, err := c.ask(ctx, sip.PUBLISH, sipua.Content{
		Headers: []sipua.Header{sipua.Event("presence"), sipua.Expires(sipua.Forever)},
		Parts:   body.Parts{body.Info{RequestURI: c.config.ID}.Part(), asked.Part()},
	})
	return err
}

// watchAliases makes sure of a subscription and its first notification. It needs aliases.changing.
func (c *Client) watchAliases(ctx context.Context) error {
	l, err := c.currentLink()
	if s := c.aliases.subscription; err != nil || (s != nil && !s.ended.Load()) {
		return err
	}
	c.mu.Lock()
	before := c.aliases.notified
	c.mu.Unlock()
	c.aliases.subscription = c.newSubscription(l, l.service, c.aliasesNotified)
	if err := c.aliases.subscription.start(ctx, "presence", body.TypePresence, body.Info{RequestURI: c.config.ID, RequestType: body.AliasStatusRequest}); err != nil {
		return publicError(err)
	}
	c.awaitAliases(ctx, func(body.Aliases) bool { return c.aliases.notified != before })
	return nil
}

// restoreAliases follows a fresh sign-in. It asks before it subscribes, so that no alias is shown as lost meanwhile.
func (c *Client) restoreAliases(ctx context.Context) {
	c.aliases.changing.Lock()
	defer c.aliases.changing.Unlock()
	if c.aliases.subscription != nil {
		c.aliases.subscription.end()
	}
	wanted := c.Aliases()
	var err error
	if len(wanted) > 0 {
		err = c.publishAliases(ctx, body.Aliases{RequestID: rand.Text(), Wanted: wanted})
	}
	if len(wanted) > 0 || c.config.Observe {
		err = errors.Join(err, c.watchAliases(ctx))
	}
	if err != nil {
		c.config.Logger.Info("aliases are not restored", "error", err)
	}
}

// awaitAliases waits for a status that is wanted, which it asks under the client's mutex, and returns the latest.
func (c *Client) awaitAliases(ctx context.Context, wanted func(body.Aliases) bool) (body.Aliases, bool) {
	ctx, cancel := context.WithTimeout(ctx, notifyTimeout)
	defer cancel()
	for {
		c.mu.Lock()
		status, next := c.aliases.status, c.aliases.notified
		found := wanted(status)
		c.mu.Unlock()
		if found || ctx.Err() != nil {
			return status, found
		}
		select {
		case <-next:
		case <-ctx.Done():
		}
	}
}

func (c *Client) aliasesNotified(parts body.Parts) error {
	status, err := parts.Aliases()
	if err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	a := &c.aliases
	changed := AliasesChanged{Gained: without(status.Active, a.status.Active), Lost: without(a.status.Active, status.Active)}
	if a.status = status; slices.Contains(changed.Lost, a.chosen) {
		a.chosen = ""
	}
	if len(changed.Gained)+len(changed.Lost) > 0 {
		c.events.put(changed)
	}
	close(a.notified)
	a.notified = make(chan struct{})
	return nil
}

func without(ids, others []ID) []ID {
	return slices.DeleteFunc(slices.Clone(ids), func(id ID) bool { return slices.Contains(others, id) })
}

// aliasIn returns the alias for a call in which one is preferred, if that is still the user's.
func (c *Client) aliasIn(preferred ID) ID {
	if slices.Contains(c.Aliases(), preferred) {
		return preferred
	}
	return c.Alias()
}
