package client

import (
	"context"
	"sync/atomic"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

// subscription is the subscriber's side of RFC 6665.
type subscription struct {
	dialog *sipua.Dialog
	apply  func(body.Parts) error
	ended  atomic.Bool
}

func (c *Client) newSubscription(l *link, to sipua.Address, apply func(body.Parts) error) *subscription {
	s := &subscription{apply: apply}
	s.dialog = c.sip.NewDialog(to, l.contact(), sipua.Owner{OnRequest: s.onRequest})
	return s
}

func (s *subscription) start(ctx context.Context, event string, accept body.Type, info body.Info) error {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	_, err := sipua.Succeeded(s.dialog.Do(ctx, sip.SUBSCRIBE, sipua.Content{
		Headers: sipua.FromClient(sipua.Event(event), sipua.Expires(sipua.Forever), sipua.Header{Name: "Accept", Value: string(accept)}),
		Parts:   body.Parts{info.Part()},
	}))
	if err != nil {
		s.end()
	}
	return err
}

func (s *subscription) onRequest(req *sipua.Request) {
	if req.Method != sip.NOTIFY {
		req.Unsupported()
		return
	}
	parts, err := req.Parts()
	if err == nil && len(parts) > 0 {
		err = s.apply(parts)
	}
	if err != nil {
		req.Refuse(mcptt.Malformed(err))
	} else {
		req.OK()
	}
	if err != nil || req.Token("Subscription-State") == "terminated" {
		s.end()
	}
}

func (s *subscription) end() {
	s.ended.Store(true)
	s.dialog.Close()
}
