package client

import (
	"context"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

// currentLink returns the way to the server, or why there is none. Signing in may not have finished yet.
func (c *Client) currentLink() (*link, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.closed:
		return nil, ErrClosed
	case c.link == nil:
		return nil, ErrNotRegistered
	default:
		return c.link, nil
	}
}

// ask sends a request to the participating function. A refusal is a [*RefusedError].
func (c *Client) ask(ctx context.Context, method sipua.Method, content sipua.Content) (*sipua.Response, error) {
	l, err := c.currentLink()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	content.Headers = sipua.FromClient(content.Headers...)
	res, err := sipua.Succeeded(c.sip.Do(ctx, l.service, method, content))
	return res, publicError(err)
}

func (c *Client) message(ctx context.Context, parts ...body.Part) (*sipua.Response, error) {
	return c.ask(ctx, sip.MESSAGE, sipua.Content{Parts: parts})
}

// messaged takes the server's MESSAGE: an alert, or something about locations.
func (c *Client) messaged(req *sipua.Request) *mcptt.Refusal {
	parts, info, err := req.Bodies()
	if err != nil {
		return mcptt.Malformed(err)
	}
	location, err := parts.Location()
	switch {
	case info.Alert != body.Absent, info.GroupAlert != body.Absent: // even if its position cannot be read
		c.alertNotice(info, location.Position())
	case err != nil:
		return mcptt.Malformed(err)
	default:
		c.locationNotice(location)
	}
	req.OK()
	return nil
}
