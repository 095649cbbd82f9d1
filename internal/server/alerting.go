package server

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/criteria"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/alerts"
	"muster/internal/server/registry"
)

// alerting serves ad hoc emergency alerts: it checks requests, keeps the book, and has its notices delivered.
type alerting struct {
	server *Server
	store  alerts.Store
	// saving keeps writes in order, without holding up those who only read the book.
	saving sync.Mutex

	mu       sync.Mutex
	book     alerts.Book
	criteria map[mcptt.ID]*criteria.Criteria // by group, for the alerts that have any
	couriers map[registry.DeviceID]*courier
}

func (s *Server) loadAlerts(store alerts.Store) (*alerting, error) {
	open, setAside, err := store.Load()
	if err != nil {
		return nil, fmt.Errorf("reading the open alerts: %w", err)
	}
	if setAside != "" {
		s.log.Error("the file of open alerts is damaged, so any that were open are lost", "kept as", setAside)
	}
	a := &alerting{server: s, store: store, book: alerts.Book{Open: open}, criteria: map[mcptt.ID]*criteria.Criteria{}, couriers: map[registry.DeviceID]*courier{}}
	for _, u := range s.config.Users {
		if u.Profile.Allows(mcptt.RightCancelAnyAlert) {
			a.book.Desks = append(a.book.Desks, u.ID)
		}
	}
	for _, alert := range open {
		s.log.Warn("an alert is still open", "group", alert.Group, "user", alert.User, "raised", alert.Raised)
		if parsed, err := s.config.ParseCriteria(alert.Criteria); err == nil { // or else it keeps the recipients it had
			a.criteria[alert.Group] = parsed
		}
	}
	return a, nil
}

// raise serves TS 24.379 §12.1A.3.1. A user who raises an alert again keeps its group, and everyone is told again.
func (a *alerting) raise(r *request) *mcptt.Refusal {
	s := a.server
	alert := alerts.Alert{User: r.user.ID, Criteria: r.info.Criteria, Raised: time.Now()}
	var parsed *criteria.Criteria
	var refusal *mcptt.Refusal
	switch {
	case !r.user.Profile.Allows(mcptt.RightRaiseAlert):
		refusal = mcptt.Refuse(mcptt.WarnNotAllowed).Because("your profile has no emergency alerts")
	case s.isTemplate(r.info.RequestURI):
		refusal = mcptt.Refuse(mcptt.WarnPreconfiguredAlert)
	case alert.Criteria != "":
		parsed, refusal = s.parseCriteria(alert.Criteria)
	}
	if refusal == nil {
		if s.users.Holds(alert.User, r.info.Alias) { // a stale alias is no reason to lose an emergency
			alert.Alias = r.info.Alias
		}
		s.noteLocation(r)
		alert.Position = r.location.Position()
		alert, refusal = a.open(alert, parsed)
	}
	if refusal != nil {
		s.refuse(r.Request, refusal, sipua.Content{Parts: body.Parts{body.Info{Alert: body.False}.Part()}})
		return nil
	}
	s.log.Warn("emergency alert raised", "group", alert.Group, "user", alert.User)
	a.save()
	r.Respond(sip.StatusOK, sipua.Content{Parts: body.Parts{body.Info{CallingGroup: alert.Group, Criteria: alert.Criteria}.Part()}})
	return nil
}

func (a *alerting) open(alert alerts.Alert, parsed *criteria.Criteria) (alerts.Alert, *mcptt.Refusal) {
	a.mu.Lock()
	defer a.mu.Unlock()
	alert.Group = mcptt.ID("sip:alert-" + token()[:8] + "@" + a.server.config.Domain)
	if earlier, ok := a.book.ByUser(alert.User); ok {
		alert.Group = earlier.Group
	}
	if parsed != nil {
		alert.Matched = a.match(alert, parsed, a.server.users.Everyone())
	}
	if len(a.book.Recipients(alert)) == 1 {
		return alert, mcptt.Refuse(mcptt.WarnNoParticipants).Because("nobody would get the alert")
	}
	a.criteria[alert.Group] = parsed
	a.deliver(a.book.Put(alert))
	a.server.watchers.tell(alert.User)
	return alert, nil
}

func (a *alerting) match(alert alerts.Alert, parsed *criteria.Criteria, everyone []registry.Status) []mcptt.ID {
	members := make(map[mcptt.ID]bool, len(alert.Matched))
	for _, id := range alert.Matched {
		members[id] = true
	}
	var units []criteria.Unit
	for _, status := range everyone {
		if status.ID != alert.User && (members[status.ID] || status.Presence != mcptt.Offline) {
			units = append(units, a.server.unit(alert.User, status, members[status.ID]))
		}
	}
	return parsed.Select(time.Now(), units)
}

// cancel serves §12.1A.3.2.
func (a *alerting) cancel(r *request) *mcptt.Refusal {
	s, profile := a.server, r.user.Profile
	outcome := r.info.AlertOutcome
	if outcome != mcptt.AlertReal && outcome != mcptt.AlertFalse {
		outcome = ""
	}
	a.mu.Lock()
	alert, open := a.book.ByGroup(r.info.RequestURI)
	allowed := open && (profile.Allows(mcptt.RightCancelAnyAlert) || (alert.User == r.user.ID && profile.Allows(mcptt.RightCancelAlert)))
	if allowed {
		delete(a.criteria, alert.Group)
		a.deliver(a.book.Cancel(alert, r.user.ID, outcome))
	}
	a.mu.Unlock()
	switch {
	case !open:
		return mcptt.Refuse(mcptt.WarnNoSuchGroup)
	case !allowed:
		s.refuse(r.Request, mcptt.Refuse(mcptt.WarnNotAllowed).Because("your profile cannot cancel this alert"),
			sipua.Content{Parts: body.Parts{body.Info{Alert: body.True}.Part()}})
		return nil
	}
	s.log.Warn("emergency alert cancelled", "group", alert.Group, "user", alert.User, "by", r.user.ID, "outcome", outcome)
	s.watchers.tell(alert.User)
	a.save()
	r.OK()
	return nil
}

// save comes after delivery has begun: a slow or full disk must not hold up an emergency.
func (a *alerting) save() {
	a.saving.Lock()
	defer a.saving.Unlock()
	a.mu.Lock()
	open := slices.Clone(a.book.Open)
	a.mu.Unlock()
	if err := a.store.Save(open); err != nil {
		a.server.log.Error("open alerts will not survive a restart", "error", err)
	}
}

// follow keeps the recipients of every alert in step with its criteria.
func (a *alerting) follow(ctx context.Context, w *watch) {
	const pause = 100 * time.Millisecond // every user is judged each time, so changes are left to gather
	for {
		select {
		case <-w.wake:
		case <-ctx.Done():
			return
		}
		a.server.watchers.take(w)
		if a.rematch() {
			a.save()
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
		}
	}
}

func (a *alerting) rematch() (changed bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	everyone := sync.OnceValue(a.server.users.Everyone)
	for _, alert := range a.book.Open {
		if parsed := a.criteria[alert.Group]; parsed != nil {
			if matched := a.match(alert, parsed, everyone()); !slices.Equal(matched, alert.Matched) {
				alert.Matched, changed = matched, true
				a.deliver(a.book.Put(alert))
			}
		}
	}
	return changed
}

// openFor returns the groups of a user's open alerts. A device that has just signed in is sent each of them.
func (a *alerting) openFor(user mcptt.ID, device registry.Device, fresh bool) []mcptt.ID {
	a.mu.Lock()
	defer a.mu.Unlock()
	groups := []mcptt.ID{}
	for _, alert := range a.book.For(user) {
		groups = append(groups, alert.Group)
		if fresh {
			a.enqueue(device, alerts.Notice{To: user, Alert: alert})
		}
	}
	return groups
}

// recipients returns who was alerted with a group, or nil if it is no open alert's.
func (a *alerting) recipients(group mcptt.ID) []mcptt.ID {
	a.mu.Lock()
	defer a.mu.Unlock()
	if alert, ok := a.book.ByGroup(group); ok {
		return a.book.Recipients(alert)
	}
	return nil
}

func (a *alerting) raisedBy(user mcptt.ID) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	_, ok := a.book.ByUser(user)
	return ok
}
