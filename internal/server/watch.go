package server

import (
	"slices"
	"sync"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/criteria"
	"muster/internal/server/registry"
)

// reviewInterval is how often criteria are judged again without news, for what time alone changes.
const reviewInterval = 500 * time.Millisecond

// watch gathers the users whose status has changed, for a goroutine that looks when it has time.
type watch struct {
	wake  chan struct{}
	users map[mcptt.ID]bool // guarded by the watchers' mutex
}

// watchers is every watch.
type watchers struct {
	mu  sync.Mutex
	all []*watch
}

func (ws *watchers) add() *watch {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	w := &watch{wake: make(chan struct{}, 1), users: map[mcptt.ID]bool{}}
	ws.all = append(ws.all, w)
	return w
}

func (ws *watchers) remove(w *watch) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	ws.all = slices.DeleteFunc(ws.all, func(other *watch) bool { return other == w })
}

func (ws *watchers) tell(user mcptt.ID) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	for _, w := range ws.all {
		w.users[user] = true
		select {
		case w.wake <- struct{}{}:
		default:
		}
	}
}

// take returns the users who have changed since it was last called.
func (ws *watchers) take(w *watch) []mcptt.ID {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	users := make([]mcptt.ID, 0, len(w.users))
	for id := range w.users {
		users = append(users, id)
	}
	clear(w.users)
	return users
}

// statusChanged is the registry's news. It runs under the registry's lock.
func (s *Server) statusChanged(was, now registry.Status) {
	s.directory.setUser(was, now)
	if was.User == nil || !slices.Equal(was.Aliases, now.Aliases) {
		s.aliasStatus.Set(now.ID, aliasStatusOf(now))
	}
	s.watchers.tell(now.ID)
}

// statuses returns the status of those of some IDs that are users.
func (s *Server) statuses(ids []mcptt.ID) []registry.Status {
	var found []registry.Status
	for _, id := range ids {
		if status := s.users.Status(id); status.User != nil {
			found = append(found, status)
		}
	}
	return found
}

// unit returns a user as a caller's criteria see them: with only the aliases that this caller may call.
func (s *Server) unit(caller mcptt.ID, status registry.Status, member bool) criteria.Unit {
	unit := criteria.Unit{ID: status.ID, Tags: status.Tags, Position: status.Position, Reported: status.Reported, Member: member}
	for _, alias := range status.Aliases {
		if s.users.Alias(alias).MayCall(caller) && status.Profile.Reachable(caller) {
			unit.Aliases = append(unit.Aliases, alias)
		}
	}
	return unit
}

// callable reports whether criteria may choose a user for a call.
func callable(status registry.Status) bool {
	return status.Presence != mcptt.Offline && status.Profile.Allows(mcptt.RightParticipate)
}
