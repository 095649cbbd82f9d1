package server

import (
	"context"
	"maps"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
	"muster/internal/server/alerts"
)

// declaration is a user's emergency in an ad hoc or private call. No group holds that state, and the call would not
// outlast the server, so it is stored as the alert that the next server is to open in its place.
type declaration struct {
	call *call
	user mcptt.ID
}

// storeEmergency takes the alias and position that came with the emergency, if any did.
func (c *call) storeEmergency(user, alias mcptt.ID, position *geo.Point) {
	if c.sessionType == mcptt.Prearranged {
		return
	}
	s, a := c.server, c.server.alerts
	if position == nil {
		position = s.users.Status(user).Position
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.declared[declaration{c, user}] = alerts.Alert{Group: a.newGroup(), User: user, Alias: alias, Raised: time.Now(), Position: position}
	a.saveSoon()
}

// dropEmergencies follows the end of a call or of its emergency. One that the server's stopping cuts short is not over.
func (c *call) dropEmergencies() {
	s, a := c.server, c.server.alerts
	s.mu.Lock()
	stopping := s.closed
	s.mu.Unlock()
	if stopping {
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	before := len(a.declared)
	if maps.DeleteFunc(a.declared, func(d declaration, _ alerts.Alert) bool { return d.call == c }); len(a.declared) < before {
		a.saveSoon()
	}
}

func (a *alerting) saveSoon() { a.server.sip.Owe(func(context.Context) { a.save() }) }

// openInterrupted opens an alert for each user whose emergency call ended with the last server, unless they have one.
func (a *alerting) openInterrupted(inCalls []alerts.Alert) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, alert := range inCalls {
		switch {
		case slices.ContainsFunc(a.book.Open, func(open alerts.Alert) bool { return open.User == alert.User }):
		case len(a.book.Recipients(alert)) == 1:
			a.server.log.Warn("an emergency call ended with the server, and there is no other dispatcher to alert", "user", alert.User, "raised", alert.Raised)
		default:
			a.book.Put(alert) // everyone is told as they sign in
			a.server.log.Warn("an emergency call ended with the server, and is now an alert", "group", alert.Group, "user", alert.User, "raised", alert.Raised)
		}
	}
}
