package client

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

// ErrNotRegistered is the error of a request made while the client is not registered.
var ErrNotRegistered = errors.New("not connected to the server")

var errConnectionClosed = errors.New("the server closed the connection")

const (
	firstRetry = 200 * time.Millisecond
	lastRetry  = 2 * time.Second
	// refusedRetry spares a server that has said no.
	refusedRetry = 30 * time.Second
	// registrationLifetime is short because, over UDP, only a refresh shows that either side has gone.
	registrationLifetime = 60 * time.Second
	requestTimeout       = 8 * time.Second
)

// registration is the state of one spell of being registered.
type registration struct {
	client    *Client
	link      *link
	registrar *sipua.Dialog
	// published is the entity tag of the settings on the server.
	published string
}

// WaitRegistered waits until the client is registered. It fails at once if the server refuses, with a
// [*RefusedError]; where the server cannot be reached, it says why when ctx ends.
func (c *Client) WaitRegistered(ctx context.Context) error {
	for {
		c.mu.Lock()
		status, changed := c.status, c.statusSet
		c.mu.Unlock()
		if status == nil || errors.Is(status, ErrClosed) || refusedForGood(status) {
			return status
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return fmt.Errorf("%w (%w)", status, ctx.Err())
		}
	}
}

func refusedForGood(err error) bool {
	refused, ok := errors.AsType[*RefusedError](err)
	return ok && refused.Status < 500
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
		case <-time.After(wait):
		case <-ctx.Done():
			return
		}
	}
}

// register connects, signs in and keeps the registration fresh. It returns when that fails, or signs off when ctx ends.
func (c *Client) register(ctx context.Context) error {
	l, err := c.connect(ctx)
	if err != nil {
		return fmt.Errorf("cannot reach the server at %s: %w", c.config.Server, sipua.Cause(err))
	}
	defer c.sip.Disconnect(l.peer.Addr)
	to := sipua.Address{Peer: l.peer, From: c.config.ID, To: c.config.ID, Target: sipua.DomainURI(c.config.ID.Domain())}
	r := &registration{client: c, link: l, registrar: c.sip.Sequence(to)}
	watch := &directoryWatch{client: c, link: l}
	defer watch.stop()
	for {
		lifetime, fresh, err := r.renew(ctx)
		if err != nil {
			return err
		}
		if fresh {
			c.restoreAliases(ctx)
		}
		c.setStatus(nil)
		signal(c.alerts.wake)
		if c.config.Observe {
			watch.keep(ctx, fresh)
		}
		if err := r.rest(ctx, max(lifetime/2, time.Second)); err != nil {
			return err
		}
	}
}

// rest watches the server until it is time to renew.
func (r *registration) rest(ctx context.Context, d time.Duration) error {
	c := r.client
	for due := time.After(d); ; {
		select {
		case <-time.After(heartbeatInterval):
			if !c.needsHeartbeat() {
				continue
			}
			if err := r.heartbeat(ctx); err != nil {
				return err
			}
		case <-due:
			return nil
		case <-c.refresh:
			return nil
		case <-c.dropped:
			if r.link.peer.Transport == sipua.TCP {
				return errConnectionClosed
			}
			return nil
		case <-ctx.Done():
			r.signOff(context.WithoutCancel(ctx))
			return ctx.Err()
		}
	}
}

// renew registers and publishes the answer mode. fresh says that the server did not know this client.
func (r *registration) renew(ctx context.Context) (lifetime time.Duration, fresh bool, err error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	res, err := r.register(ctx, registrationLifetime)
	if res != nil && res.Status == sip.StatusIntervalToBrief {
		least, _ := res.Seconds("Min-Expires")
		res, err = r.register(ctx, least)
	}
	if err != nil {
		return 0, false, r.failure(err)
	}
	lifetime, ok := res.Lifetime(r.link.uri)
	if !ok {
		lifetime = registrationLifetime
	}
	fresh = r.published == ""
	known := r.client.Alerts()
	res, err = r.publish(ctx)
	if res != nil && res.Status == 412 { // the server has restarted
		r.published, fresh = "", true
		r.client.loseCalls()
		res, err = r.publish(ctx)
	}
	if err != nil {
		return 0, false, r.failure(err)
	}
	r.published = res.Header("SIP-ETag")
	// Cancellations were missed while away. At other times their notices are on the way, and say who cancelled.
	if _, info, err := res.Bodies(); err == nil && fresh {
		r.client.reconcileAlerts(known, info.OpenAlerts)
	}
	return lifetime, fresh, nil
}

func (r *registration) failure(err error) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return r.client.silentServer()
	}
	return publicError(err)
}

func (r *registration) register(ctx context.Context, lifetime time.Duration) (*sipua.Response, error) {
	return sipua.Succeeded(r.registrar.Do(ctx, sip.REGISTER, sipua.Content{
		Headers: []sipua.Header{{Name: "Contact", Value: string(sipua.ClientContact(r.link.uri))}, sipua.Expires(lifetime)},
		Parts:   body.Parts{body.Info{ClientID: r.client.clientID}.Part()},
	}))
}

func (r *registration) publish(ctx context.Context) (*sipua.Response, error) {
	c := r.client
	c.mu.Lock()
	settings := body.Settings{ClientID: c.clientID, AnswerMode: c.answerMode}
	c.mu.Unlock()
	if settings.AnswerMode == DoNotDisturb {
		settings.AnswerMode = Manual
	}
	return r.sendSettings(ctx, sipua.Forever, body.Info{RequestURI: c.config.ID, ClientID: c.clientID}.Part(), settings.Part())
}

func (r *registration) sendSettings(ctx context.Context, lifetime time.Duration, parts ...body.Part) (*sipua.Response, error) {
	headers := sipua.FromClient(sipua.Event("poc-settings"), sipua.Expires(lifetime), sipua.Header{Name: "SIP-If-Match", Value: r.published})
	return sipua.Succeeded(r.client.sip.Do(ctx, r.link.service, sip.PUBLISH, sipua.Content{Headers: headers, Parts: parts}))
}

// signOff is a courtesy: the registration ends with the connection, or expires, whatever comes of it.
func (r *registration) signOff(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, farewell)
	defer cancel()
	_, _ = r.sendSettings(ctx, 0)
	_, _ = r.register(ctx, 0)
}
