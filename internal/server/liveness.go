package server

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
)

// A device that is cut off, hangs or moves closes no connection, and would show as joined long after it has gone.
const (
	// returnGrace lets a client that has signed in anew rejoin its calls, before losing its old legs can end them.
	returnGrace = 3 * time.Second
	// probeTimeout outlasts a cut of 5 s, with the time that TCP then takes to try again.
	probeTimeout = 8 * time.Second
)

// doubt checks on the legs of a user who has signed in anew, or whose registration has ended.
func (s *Server) doubt(user mcptt.ID) {
	time.AfterFunc(returnGrace, func() {
		if !s.users.InCall(user) {
			return
		}
		s.mu.Lock()
		calls := slices.Collect(maps.Values(s.groups))
		s.mu.Unlock()
		for _, c := range calls {
			c.do(func() {
				for _, l := range c.plane.byUser[user] {
					c.probe(l)
				}
			})
		}
	})
}

// probe asks whether a leg's device is there and knows of the call (RFC 3261 §12.2.1.2).
func (c *call) probe(l *leg) {
	if l == nil || l.probed {
		return
	}
	l.probed = true
	c.server.sip.Go(func(ctx context.Context) {
		asking, cancel := context.WithTimeout(ctx, probeTimeout)
		defer cancel()
		res, err := l.dialog.Do(asking, sip.OPTIONS, sipua.Content{})
		if err == nil && (res.Status == sip.StatusCallTransactionDoesNotExists || res.Status == sip.StatusRequestTimeout) {
			err = res.Refusal()
		}
		// That also signs it off, so that it is invited again when it is back, and no sooner.
		if peer := l.dialog.Peer(); errors.Is(err, context.DeadlineExceeded) && peer.DependsOn(peer.Addr) {
			c.server.sip.Disconnect(peer.Addr)
		}
		c.do(func() {
			if l.probed = false; err != nil {
				c.lost(l, err)
			}
		})
	})
}

// enter brings a leg in. One that rejoins replaces what is left of its client's earlier stay, which loses the floor
// first, or the user would be shown their own ghost, and its place last, or the call could end for being too few.
func (c *call) enter(l *leg, r *request) {
	var earlier []*leg
	if isSession(r.Target()) && l.clientID != "" {
		earlier = slices.DeleteFunc(slices.Clone(c.plane.byUser[l.user.ID]), func(other *leg) bool { return other.clientID != l.clientID })
	}
	for _, other := range earlier {
		c.withdraw(other)
	}
	c.raise(adhoc.Enter{User: l.user.ID, Alias: r.info.Alias, Leg: l.id})
	for _, other := range earlier {
		c.raise(adhoc.Expel{Leg: other.id, Reason: mcptt.ReleasedUnexplained})
	}
}
