package client

import (
	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/sipua"
)

// onRequest handles a request outside any dialog.
func (c *Client) onRequest(req *sipua.Request) {
	c.mu.Lock()
	fromServer := c.link != nil && c.link.peer.Addr.Addr() == req.Peer.Addr.Addr()
	if fromServer { // it may have opened a connection for this request alone, and ours is the one that lasts
		req.Peer = c.link.peer
	}
	c.mu.Unlock()
	var refusal *mcptt.Refusal
	switch {
	case !fromServer:
		refusal = &mcptt.Refusal{Status: sip.StatusForbidden}
	case req.Method == sip.INVITE:
		refusal = c.invited(req)
	case req.Method == sip.MESSAGE:
		refusal = c.messaged(req)
	default:
		req.Unsupported()
	}
	if refusal != nil {
		req.Refuse(refusal)
	}
}
