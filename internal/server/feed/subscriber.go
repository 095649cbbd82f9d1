package feed

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

const (
	// gap is the least time between two notifications, in which changes gather.
	gap, promptGap  = 40 * time.Millisecond, 10 * time.Millisecond
	defaultLifetime = time.Hour
)

// Terms say who subscribes and what they are sent.
type Terms[Row any] struct {
	User    mcptt.ID
	Contact sipua.Contact
	// OwnRow limits the subscription to the row whose key is User.
	OwnRow bool
	// Prompt shortens the gap, for the one subscriber who is waiting on the changes.
	Prompt bool
	Render func(Page[Row]) body.Part
}

// subscriber is one subscription. The feed's mutex guards what changes.
type subscriber[Row any] struct {
	Terms[Row]
	feed   *Feed[Row]
	event  string
	dialog *sipua.Dialog
	wake   chan struct{}

	pending   []mcptt.ID
	isPending map[mcptt.ID]bool
	version   int
	full      bool
	expiry    time.Time
	ending    string // the reason, once the next notification is to be the last
}

// Subscribe accepts a SUBSCRIBE that has been authorised, and notifies until it ends.
func (f *Feed[Row]) Subscribe(endpoint *sipua.Endpoint, req *sipua.Request, terms Terms[Row]) {
	s := &subscriber[Row]{Terms: terms, feed: f, event: req.Header("Event"), wake: make(chan struct{}, 1), isPending: map[mcptt.ID]bool{}}
	s.dialog = req.Dialog(terms.Contact, sipua.Owner{OnRequest: s.renew, OnLost: func(error) {
		f.mu.Lock()
		defer f.mu.Unlock()
		s.terminate("timeout")
	}})
	f.mu.Lock()
	f.subscribers[s] = true
	f.mu.Unlock()
	s.renew(req)
	endpoint.Go(s.run)
}

// renew answers the first SUBSCRIBE and each refresh, which is owed the whole table again.
func (s *subscriber[Row]) renew(req *sipua.Request) {
	if req.Method != sip.SUBSCRIBE {
		req.Unsupported()
		return
	}
	lifetime, ok := req.Seconds("Expires")
	if !ok {
		lifetime = defaultLifetime
	}
	req.Respond(sip.StatusOK, sipua.Content{Headers: []sipua.Header{sipua.Expires(lifetime)}})
	s.feed.mu.Lock()
	defer s.feed.mu.Unlock()
	s.expiry, s.full = time.Now().Add(lifetime), true
	for _, key := range s.feed.order {
		s.mark(key)
	}
	s.signal()
}

func (s *subscriber[Row]) mark(key mcptt.ID) {
	if !s.isPending[key] && s.ending == "" && (!s.OwnRow || key == s.User) {
		s.isPending[key], s.pending = true, append(s.pending, key)
		s.signal()
	}
}

// terminate keeps the first reason, so that one who has been rejected is not then asked to subscribe anew.
func (s *subscriber[Row]) terminate(reason string) {
	s.ending = cmp.Or(s.ending, reason)
	s.signal()
}

func (s *subscriber[Row]) signal() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

func (s *subscriber[Row]) run(ctx context.Context) {
	defer func() {
		s.dialog.Close()
		s.feed.mu.Lock()
		defer s.feed.mu.Unlock()
		delete(s.feed.subscribers, s)
	}()
	for left := defaultLifetime; ; {
		select {
		case <-s.wake:
		case <-time.After(left):
		case <-ctx.Done():
			return
		}
		var page Page[Row]
		var ending string
		page, left, ending = s.next()
		state := fmt.Sprintf("active;expires=%d", max(left, 0)/time.Second)
		if ending != "" {
			state = "terminated;reason=" + ending
		}
		_, err := sipua.Succeeded(s.dialog.Do(ctx, sip.NOTIFY, sipua.Content{
			Headers: []sipua.Header{sipua.Event(s.event), {Name: "Subscription-State", Value: state}},
			Parts:   body.Parts{s.Render(page)},
		}))
		if err != nil || ending != "" {
			return
		}
		switch {
		case page.More:
		case s.Prompt:
			time.Sleep(promptGap)
		default:
			time.Sleep(gap)
		}
	}
}

// next takes the next page, with the time that the subscription has left and, if the page is its last, the reason.
func (s *subscriber[Row]) next() (page Page[Row], left time.Duration, ending string) {
	s.feed.mu.Lock()
	defer s.feed.mu.Unlock()
	if left = time.Until(s.expiry); left <= 0 && s.ending == "" {
		s.ending = "timeout"
	}
	select {
	case <-s.wake: // this page answers it
	default:
	}
	s.version++
	keys := s.pending[:min(len(s.pending), pageSize(s.dialog.Peer()))]
	s.pending = s.pending[len(keys):]
	page = Page[Row]{Version: s.version, Full: s.full, More: len(s.pending) > 0}
	s.full = false
	for _, key := range keys {
		delete(s.isPending, key)
		if row, ok := s.feed.rows[key]; ok {
			page.Rows = append(page.Rows, row)
		}
	}
	if page.More {
		s.signal()
		return page, left, ""
	}
	return page, left, s.ending
}
