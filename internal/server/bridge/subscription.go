package bridge

import (
	"context"
	"sync"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/partner"
)

// subscription stands between a device and the roster of a call that the partner controls (TS 24.379 §10.1.3.3).
type subscription struct {
	Config
	device, server *sipua.Dialog
	end            func()
}

// Subscribe passes a device's SUBSCRIBE on to the partner, and its notifications back until they end.
func Subscribe(c Config, req *sipua.Request, contact sipua.Contact, to Target) {
	s := &subscription{Config: c}
	var untie func()
	var made sync.WaitGroup
	made.Add(1)
	s.end = sync.OnceFunc(func() {
		made.Wait()
		untie()
		s.device.Close()
		s.server.Close()
	})
	renew := func(req *sipua.Request) {
		made.Wait()
		parts, _ := req.Parts() // the partner needs only what Vouch adds
		s.pass(req, sip.SUBSCRIBE, s.server, sipua.Content{Headers: append(carriedHeaders(req), to.Headers...), Parts: c.Vouch(parts)})
	}
	s.device = req.Dialog(contact, sipua.Owner{OnRequest: renew, OnLost: func(error) { s.end() }})
	s.server = c.Endpoint.NewDialog(to.Address, to.Contact, sipua.Owner{OnRequest: s.notified})
	untie = c.Link.Tie(&partner.Tie{User: c.User.ID, End: func(mcptt.ReleaseReason) {
		c.Endpoint.Go(func(ctx context.Context) {
			s.end()
			_, _ = s.device.Do(ctx, sip.NOTIFY, sipua.Content{ // the call's BYE says the same
				Headers: []sipua.Header{sipua.Event(req.Header("Event")), {Name: "Subscription-State", Value: "terminated;reason=noresource"}},
			})
		})
	}})
	made.Done()
	renew(req)
}

func (s *subscription) notified(req *sipua.Request) {
	parts, err := req.Parts()
	if err != nil {
		req.Refuse(mcptt.Malformed(err))
	} else {
		s.pass(req, sip.NOTIFY, s.device, sipua.Content{Headers: carriedHeaders(req), Parts: parts})
	}
	if err != nil || req.Token("Subscription-State") == "terminated" {
		s.end()
	}
}

// pass carries a request of the one method that its sender may use. Any failure ends the subscription.
func (s *subscription) pass(req *sipua.Request, method sipua.Method, to *sipua.Dialog, content sipua.Content) {
	if req.Method != method {
		req.Unsupported()
		return
	}
	res, err := to.Do(context.Background(), method, content)
	switch {
	case err != nil:
		req.Refuse(&mcptt.Refusal{Status: sip.StatusServiceUnavailable})
	case challenge(s.Link, res) != nil:
		req.Refuse(challenge(s.Link, res))
	default:
		req.Respond(res.Status, sipua.Content{Headers: carriedHeaders(res)})
	}
	if err != nil || res.Refusal() != nil {
		s.end()
	}
}
