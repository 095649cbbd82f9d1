package client

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt/floor/participant"
	"muster/internal/mcptt/sipua"
)

// A server that hangs, or a link that is cut, closes no connection. A console, and anyone who talks, must learn of it
// within three seconds.
const (
	heartbeatInterval = 500 * time.Millisecond
	stallTime         = 2 * time.Second
)

var errAddressChanged = errors.New("this computer's network address has changed")

func (c *Client) needsHeartbeat() bool {
	return c.config.Observe || slices.ContainsFunc(c.Calls(), func(call *Call) bool { return call.published.Load().Floor.State == FloorTalking })
}

// watchServer runs beside the registration's own requests, and says why once the server must be given up.
func (r *registration) watchServer(ctx context.Context) error {
	for {
		select {
		case <-time.After(heartbeatInterval):
		case <-ctx.Done():
			return nil
		}
		if r.client.needsHeartbeat() {
			if err := r.heartbeat(ctx); err != nil {
				return err
			}
		}
	}
}

// heartbeat asks whether the server is there; any response of its own will do. While none comes the user is told and stops
// talking, but the calls are kept, in case it is only a hiccup. The error says that it was not.
func (r *registration) heartbeat(ctx context.Context) error {
	c := r.client
	asking, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	outcome := make(chan error, 1)
	go func() { outcome <- r.ask(asking) }()
	for stalled, wait := false, stallTime; ; stalled, wait = true, heartbeatInterval {
		select {
		case <-time.After(wait):
			if !stalled {
				r.stall()
			}
			if source, err := sourceTowards(r.link.peer.Addr); err == nil && source != r.link.local.Addr() {
				return errAddressChanged
			}
		case err := <-outcome:
			switch {
			case ctx.Err() != nil:
				return nil
			case err == nil && stalled:
				r.resume()
				return nil
			case err == nil, errors.As(err, new(*RefusedError)):
				return err
			case asking.Err() != nil:
				return c.silentServer()
			default:
				return errConnectionClosed
			}
		}
	}
}

func (r *registration) ask(ctx context.Context) error {
	c, began := r.client, time.Now()
	res, err := c.sip.Do(ctx, r.link.service, sip.OPTIONS, sipua.Content{})
	switch {
	case err != nil:
		return err
	case outOfService(res.Status):
		return publicError(res.Refusal())
	}
	if took := time.Since(began); took < stallTime {
		r.link.roundTrip.Store(int64(took))
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.link.peer.Transport == sipua.UDP && res.SeenAs() != r.seenAs { // a NAT has given us another mapping
		signal(c.refresh)
	}
	return nil
}

func (r *registration) stall() {
	c := r.client
	r.mu.Lock()
	r.stalled = true
	c.setStatus(c.silentServer())
	r.mu.Unlock()
	for _, call := range c.Calls() {
		call.do(call.stall)
	}
}

// resume leaves the good news to a renewal, which finds out whether the server has restarted meanwhile.
func (r *registration) resume() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stalled = false
	signal(r.client.refresh)
}

// announce says that the client is registered, unless the server has fallen silent since.
func (r *registration) announce() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.stalled {
		r.client.setStatus(nil)
	}
}

func (c *Client) silentServer() error {
	return fmt.Errorf("the server at %s does not answer", c.config.firstHop())
}

// stall lets go of PTT for a user who may not be heard.
func (c *Call) stall() {
	if state := c.state.Floor.State; state == FloorIdle || state == FloorReceiving {
		return
	}
	c.stepFloor(participant.Release{})
	refused := floorRefusals[participant.NoAnswer]
	refused.Call = c
	c.report(refused)
}
