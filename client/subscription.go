package client

import (
	"context"
	"strings"
	"sync/atomic"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

// subscription is the subscriber's side of RFC 6665.
type subscription struct {
	sip     *sipua.Endpoint
	dialog  *sipua.Dialog
	renewal atomic.Pointer[time.Timer]
	apply   func(body.Parts) error
	ended   atomic.Bool
	// deactivated, if set, is called when the server asks for a new subscription.
	deactivated func()
}

func (c *Client) newSubscription(l *link, to sipua.Address, apply func(body.Parts) error) *subscription {
	s := &subscription{sip: c.sip, apply: apply}
	s.dialog = c.sip.NewDialog(to, l.contact(), sipua.Owner{OnRequest: s.onRequest})
	return s
}

// start subscribes, and goes on renewing if the server grants less than for ever.
func (s *subscription) start(ctx context.Context, event string, accept body.Type, info body.Info) error {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	content := sipua.Content{
		Headers: sipua.FromClient(sipua.Event(event), sipua.Expires(sipua.Forever), sipua.Header{Name: "Accept", Value: string(accept)}),
		Parts:   body.Parts{info.Part()},
	}
	res, err := patiently(ctx, func() (*sipua.Response, error) { return sipua.Succeeded(s.dialog.Do(ctx, sip.SUBSCRIBE, content)) })
	if err != nil {
		s.end()
		return err
	}
	if granted, ok := res.Seconds("Expires"); ok && granted > 0 && granted < sipua.Forever {
		s.renewal.Store(time.AfterFunc(granted/2, func() {
			if !s.ended.Load() {
				s.sip.Go(func(ctx context.Context) { _ = s.start(ctx, event, accept, info) })
			}
		}))
	}
	return nil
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
		if s.deactivated != nil && strings.Contains(req.Header("Subscription-State"), "deactivated") {
			s.deactivated()
		}
	}
}

func (s *subscription) end() {
	s.ended.Store(true)
	s.dialog.Close()
	if renewal := s.renewal.Load(); renewal != nil {
		renewal.Stop()
	}
}
