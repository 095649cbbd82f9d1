package client

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt/sipua"
)

// ErrNotRegistered is the error of a request made while the client is not registered.
var ErrNotRegistered = errors.New("not connected to the server")

var (
	errConnectionClosed = errors.New("the server closed the connection")
	errResting          = errors.New("stopped while registered")
)

const (
	firstRetry = 200 * time.Millisecond
	lastRetry  = 2 * time.Second
	// refusedRetry spares a server that has said no.
	refusedRetry = 30 * time.Second
	// registrationLifetime is short because, over UDP, only a refresh shows that either side has gone.
	registrationLifetime = 60 * time.Second
	requestTimeout       = 8 * time.Second
)

// WaitRegistered waits until the client is registered. It fails at once if the server refuses, with a
// [*RefusedError], or if its certificate is refused, with a [*SettingError]; where the server cannot be reached, it says why when ctx ends.
func (c *Client) WaitRegistered(ctx context.Context) error {
	for {
		c.mu.Lock()
		status, changed := c.status, c.statusSet
		c.mu.Unlock()
		if status == nil || errors.Is(status, ErrClosed) || needsMending(status) {
			return status
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return stillAwayError{status, ctx.Err()}
		}
	}
}

// stillAwayError says why the client was not registered when a wait ended. It also is the context's error.
type stillAwayError struct{ status, ended error }

func (e stillAwayError) Error() string   { return e.status.Error() }
func (e stillAwayError) Unwrap() []error { return []error{e.status, e.ended} }

func refusedForGood(err error) bool {
	refused, ok := errors.AsType[*RefusedError](err)
	return ok && (refused.Status < 500 || refused.Status == sip.StatusNotImplemented) && !outOfService(refused.Status) && refused.Status != sip.StatusTemporarilyUnavailable
}

// setStatus reports a change, but not each retry that fails in the same way.
func (c *Client) setStatus(status error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if fmt.Sprint(status) == fmt.Sprint(c.status) {
		return
	}
	c.status = status
	close(c.statusSet)
	c.statusSet = make(chan struct{})
	switch {
	case status == nil:
		c.events.put(Registered{})
	case !errors.Is(status, ErrClosed):
		c.events.put(Disconnected{Err: status})
	}
}

func (c *Client) stayRegistered(ctx context.Context) {
	for wait := firstRetry; ; wait = min(2*wait, lastRetry) {
		began := time.Now()
		err := c.register(ctx)
		if ctx.Err() != nil {
			return
		}
		c.config.Logger.Debug("not registered", "error", err)
		c.disconnect(err)
		if refusedForGood(err) {
			wait = refusedRetry
		} else if time.Since(began) > lastRetry {
			wait = firstRetry
		}
		select {
		case <-time.After(max(wait, min(retryAfter(err), longestSignInWait))):
		case <-ctx.Done():
			return
		}
	}
}

// register connects, signs in and keeps the registration fresh. It returns when that fails, or signs off when ctx ends.
func (c *Client) register(ctx context.Context) error {
	if c.offline.Load() {
		return errOffline
	}
	l, err := c.connect(ctx)
	if distrust := c.distrusted(err); distrust != nil {
		return distrust
	} else if err != nil {
		return fmt.Errorf("cannot reach the server at %s: %w", c.config.firstHop(), sipua.Cause(err))
	}
	defer c.sip.Disconnect(l.peer.Addr)
	r := c.newRegistration(l)
	alive, giveUp := context.WithCancelCause(ctx)
	var watching sync.WaitGroup
	err = r.keep(alive, sync.OnceFunc(func() { watching.Go(func() { giveUp(r.watchServer(alive)) }) }))
	giveUp(err)
	watching.Wait()
	if ctx.Err() != nil && errors.Is(err, errResting) {
		r.signOff(context.WithoutCancel(ctx))
	}
	return context.Cause(alive)
}
