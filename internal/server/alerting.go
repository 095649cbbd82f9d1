package server

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/criteria"
	"muster/internal/server/alerts"
	"muster/internal/server/registry"
)

// alerting serves emergency alerts: it checks requests, keeps the book, and has its notices delivered.
type alerting struct {
	server *Server
	store  alerts.Store
	// saving keeps writes in order, without holding up those who only read the book.
	saving sync.Mutex

	mu       sync.Mutex
	book     alerts.Book
	criteria map[mcptt.ID]*criteria.Criteria // by group, for the alerts that have any
	couriers map[registry.DeviceID]*courier
	declared map[declaration]alerts.Alert
}

func (s *Server) loadAlerts(store alerts.Store) (*alerting, error) {
	kept, setAside, err := store.Load()
	if err != nil {
		return nil, fmt.Errorf("reading the open alerts: %w", err)
	}
	if setAside != "" {
		s.log.Error("the file of open alerts is damaged, so any that were open are lost", "kept_as", setAside)
	}
	a := &alerting{
		server: s, store: store, book: alerts.Book{Open: kept.Open},
		criteria: map[mcptt.ID]*criteria.Criteria{}, couriers: map[registry.DeviceID]*courier{}, declared: map[declaration]alerts.Alert{},
	}
	for _, alert := range kept.Open {
		s.log.Warn("an alert is still open", "group", alert.Group, "user", alert.User, "raised", alert.Raised)
	}
	a.configure()
	a.openInterrupted(kept.InCalls)
	return a, nil
}

// configure follows the configuration. Someone whom it makes a dispatcher is sent the open alerts.
func (a *alerting) configure() {
	a.mu.Lock()
	defer a.mu.Unlock()
	cfg, before := a.server.config(), a.book.Desks
	a.book.Desks = nil
	for _, u := range cfg.Users {
		if !u.Profile.Allows(mcptt.RightCancelAnyAlert) {
			continue
		}
		if a.book.Desks = append(a.book.Desks, u.ID); !slices.Contains(before, u.ID) {
			for _, alert := range a.book.Open {
				a.deliver([]alerts.Notice{{To: u.ID, Alert: alert}})
			}
		}
	}
	for _, alert := range a.book.Open {
		if parsed, err := cfg.ParseCriteria(alert.Criteria); err == nil { // or else it keeps the recipients it had
			a.criteria[alert.Group] = parsed
		}
	}
}

func (a *alerting) open(alert alerts.Alert, parsed *criteria.Criteria) (alerts.Alert, *mcptt.Refusal) {
	a.mu.Lock()
	defer a.mu.Unlock()
	switch earlier, again := a.book.AdhocBy(alert.User); {
	case alert.Prearranged != "":
		alert.Group = mcptt.GroupAlertID(alert.Prearranged, alert.User)
	case again:
		alert.Group = earlier.Group
	default:
		alert.Group = a.newGroup()
	}
	alert.Matched = a.match(alert, parsed, a.server.users.Everyone)
	if len(a.book.Recipients(alert)) == 1 {
		return alert, mcptt.Refuse(mcptt.WarnNoParticipants).Because("nobody would get the alert")
	}
	a.criteria[alert.Group] = parsed
	a.deliver(a.book.Put(alert))
	a.server.watchers.tell(alert.User)
	a.server.log.Warn("emergency alert raised", "group", cmp.Or(alert.Prearranged, alert.Group), "user", alert.User)
	return alert, nil
}

func (a *alerting) newGroup() mcptt.ID {
	return mcptt.ID("sip:alert-" + randomName()[:8] + "@" + a.server.config().Domain)
}

// match returns who should have an alert now, apart from the dispatchers. One who has it keeps it while offline.
func (a *alerting) match(alert alerts.Alert, parsed *criteria.Criteria, everyone func() []registry.Status) (matched []mcptt.ID) {
	if parsed == nil && alert.Prearranged == "" {
		return alert.Matched
	}
	members := make(map[mcptt.ID]bool, len(alert.Matched))
	for _, id := range alert.Matched {
		members[id] = true
	}
	var units []criteria.Unit
	for _, status := range everyone() {
		switch offline := status.Presence == mcptt.Offline; {
		case status.ID == alert.User, offline && !members[status.ID]:
		case alert.Prearranged == "":
			units = append(units, a.server.unit(alert.User, status, members[status.ID]))
		case offline || slices.Contains(status.Groups, alert.Prearranged):
			matched = append(matched, status.ID)
		}
	}
	if alert.Prearranged == "" {
		return parsed.Select(time.Now(), units)
	}
	return matched
}

// save comes after delivery has begun: a slow or full disk must not hold up an emergency.
func (a *alerting) save() {
	a.saving.Lock()
	defer a.saving.Unlock()
	a.mu.Lock()
	kept := alerts.Kept{Open: slices.Clone(a.book.Open), InCalls: slices.Collect(maps.Values(a.declared))}
	a.mu.Unlock()
	slices.SortFunc(kept.InCalls, func(x, y alerts.Alert) int { return x.Raised.Compare(y.Raised) })
	if err := a.store.Save(kept); err != nil {
		a.server.log.Error("open alerts will not survive a restart", "error", err)
	}
}

// follow keeps the recipients of every alert in step with its criteria or its group.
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
		if matched := a.match(alert, a.criteria[alert.Group], everyone); !slices.Equal(matched, alert.Matched) {
			alert.Matched, changed = matched, true
			a.deliver(a.book.Put(alert))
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
	return slices.ContainsFunc(a.book.Open, func(open alerts.Alert) bool { return open.User == user })
}
