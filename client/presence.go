package client

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

// notifyTimeout bounds the wait for the notification that follows a request.
const notifyTimeout = 3 * time.Second

// standing is a set that the user asks for and the server grants: functional aliases (TS 24.379 §9A.2.1) or
// affiliations (§9.2.1).
type standing struct {
	client *Client
	topic  body.Topic
	// changed is told of a difference, under the client's mutex.
	changed func(gained, lost []ID)

	// changing is held for the whole of a change, since each publishes the whole set. It guards subscription and own.
	changing     sync.Mutex
	subscription *subscription
	// own says that the user has chosen the set, which then outranks what the server gives on signing in.
	own bool

	// The client's mutex guards the rest. notified is closed and replaced whenever status is.
	status   body.Presence
	notified chan struct{}
}

func (c *Client) newStanding(topic body.Topic, changed func(gained, lost []ID)) *standing {
	return &standing{client: c, topic: topic, changed: changed, notified: make(chan struct{})}
}

func (s *standing) active() []ID {
	s.client.mu.Lock()
	defer s.client.mu.Unlock()
	return slices.Clone(s.status.Active)
}

// change adds to the set or takes from it. It returns the status that followed, and whether that was the answer.
func (s *standing) change(ctx context.Context, id ID, want, takeOver bool) (status body.Presence, answered bool, err error) {
	s.changing.Lock()
	defer s.changing.Unlock()
	if err := s.watch(ctx); err != nil {
		return status, false, err
	}
	asked := body.Presence{RequestID: rand.Text(), TakeOver: takeOver, Wanted: without(s.active(), []ID{id})}
	if want {
		asked.Wanted = append(asked.Wanted, id)
	}
	if err := s.publish(ctx, asked); err != nil {
		return status, false, err
	}
	s.own = true
	status, answered = s.await(ctx, func() bool { return s.status.RequestID == asked.RequestID })
	return status, answered, nil
}

func (s *standing) publish(ctx context.Context, asked body.Presence) error {
	c := s.client
	asked.Topic, asked.User, asked.ClientID = s.topic, c.config.ID, c.clientID
	_, err := c.ask(ctx, sip.PUBLISH, sipua.Content{
		Headers: []sipua.Header{sipua.Event("presence"), sipua.Expires(sipua.Forever)},
		Parts:   body.Parts{body.Info{RequestURI: c.config.ID}.Part(), asked.Part()},
	})
	return err
}

// watch makes sure of a subscription and its first notification. It needs changing.
func (s *standing) watch(ctx context.Context) error {
	c := s.client
	l, err := c.currentLink()
	if err != nil || (s.subscription != nil && !s.subscription.ended.Load()) {
		return err
	}
	c.mu.Lock()
	before := s.notified
	c.mu.Unlock()
	info := body.Info{RequestURI: c.config.ID}
	if s.topic == body.AliasTopic {
		info.RequestType = body.AliasStatusRequest
	}
	s.subscription = c.newSubscription(l, l.service, s.notice)
	if err := s.subscription.start(ctx, "presence", body.TypePresence, info); err != nil {
		return publicError(err)
	}
	s.await(ctx, func() bool { return s.notified != before })
	return nil
}

// restore follows a fresh sign-in. It asks before it subscribes, so that nothing is shown as lost meanwhile.
func (s *standing) restore(ctx context.Context) {
	s.changing.Lock()
	defer s.changing.Unlock()
	if s.subscription != nil {
		s.subscription.end()
	}
	wanted := s.active()
	ask := s.own && s.topic == body.GroupTopic || len(wanted) > 0 && s.topic == body.AliasTopic
	var err error
	if ask {
		err = s.publish(ctx, body.Presence{RequestID: rand.Text(), Wanted: wanted})
	}
	if ask || s.client.config.Observe {
		err = errors.Join(err, s.watch(ctx))
	}
	if err != nil {
		s.client.config.Logger.Info("aliases or affiliations are not restored", "error", err)
	}
}

// await waits for a condition, which it asks under the client's mutex, and returns the latest status.
func (s *standing) await(ctx context.Context, holds func() bool) (body.Presence, bool) {
	ctx, cancel := context.WithTimeout(ctx, notifyTimeout)
	defer cancel()
	for {
		s.client.mu.Lock()
		status, next, found := s.status, s.notified, holds()
		s.client.mu.Unlock()
		if found || ctx.Err() != nil {
			return status, found
		}
		select {
		case <-next:
		case <-ctx.Done():
		}
	}
}

func (s *standing) notice(parts body.Parts) error {
	status, err := parts.Presence()
	if err != nil {
		return err
	}
	s.client.mu.Lock()
	defer s.client.mu.Unlock()
	gained, lost := without(status.Active, s.status.Active), without(s.status.Active, status.Active)
	if s.status = status; len(gained)+len(lost) > 0 {
		s.changed(gained, lost)
	}
	close(s.notified)
	s.notified = make(chan struct{})
	return nil
}

func without(ids, others []ID) []ID {
	return slices.DeleteFunc(slices.Clone(ids), func(id ID) bool { return slices.Contains(others, id) })
}
