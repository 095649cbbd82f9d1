package client

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt/floor/participant"
	"muster/internal/mcptt/sipua"
)

// A server that hangs, or a link that is cut, closes no connection. A console, and anyone who talks, must learn of it.
const (
	heartbeatInterval = time.Second
	stallTime         = 2 * time.Second
)

func (c *Client) needsHeartbeat() bool {
	return c.config.Observe || slices.ContainsFunc(c.Calls(), func(call *Call) bool { return call.published.Load().Floor.State == FloorTalking })
}

// heartbeat asks whether the server is there; any response will do. While none comes the user is told and stops
// talking, but the calls are kept, in case it is only a hiccup. The error says that it was not.
func (r *registration) heartbeat(ctx context.Context) error {
	c := r.client
	asking, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	outcome := make(chan error, 1)
	go func() {
		_, err := c.sip.Do(asking, r.link.service, sip.OPTIONS, sipua.Content{})
		outcome <- err
	}()
	var err error
	stalled := false
	select {
	case err = <-outcome:
	case <-time.After(stallTime):
		stalled = true
		c.setStatus(c.silentServer())
		for _, call := range c.Calls() {
			call.do(call.stall)
		}
		err = <-outcome
	}
	switch {
	case ctx.Err() != nil:
		return nil
	case err == nil:
		if stalled { // the server may have restarted meanwhile, which a renewal finds out
			signal(c.refresh)
		}
		return nil
	case asking.Err() != nil:
		return c.silentServer()
	default:
		return errConnectionClosed
	}
}

func (c *Client) silentServer() error {
	return fmt.Errorf("the server at %s does not answer", c.config.Server)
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
