package server

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/criteria"
	"muster/internal/server/registry"
)

// watch gathers the users whose status has changed, for a goroutine that looks when it has time.
type watch struct {
	wake  chan struct{}
	users map[mcptt.ID]bool // guarded by the watchers' mutex
	// listed are those of whom it learns whatever concerns says. The same mutex guards it.
	listed map[mcptt.ID]bool
	// concerns is set once, by narrow.
	concerns func(*change) bool
}

// change is a user's new status.
type change struct {
	registry.Status
	// unit has all their aliases, and so matches at least what it would for any caller.
	unit *criteria.Newcomer
}

func (w *watch) mark(user mcptt.ID) {
	w.users[user] = true
	nudge(w.wake)
}

func nudge(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}

// watchers is every watch.
type watchers struct {
	mu             sync.Mutex
	wide, narrowed []*watch
	// listing finds the watches that list a user.
	listing map[mcptt.ID][]*watch
	// unsifted holds each user's latest status, until sift has offered it to the narrowed watches.
	unsifted map[mcptt.ID]registry.Status
	wake     chan struct{}
}

func newWatchers() *watchers {
	return &watchers{listing: map[mcptt.ID][]*watch{}, unsifted: map[mcptt.ID]registry.Status{}, wake: make(chan struct{}, 1)}
}

// add returns a watch that learns of every change.
func (ws *watchers) add() *watch {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	w := &watch{wake: make(chan struct{}, 1), users: map[mcptt.ID]bool{}, listed: map[mcptt.ID]bool{}}
	ws.wide = append(ws.wide, w)
	return w
}

// narrow spares a watch the changes that do not concern it, so that a report does not wake every call.
func (ws *watchers) narrow(w *watch, concerns func(*change) bool) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	w.concerns = concerns
	ws.wide, ws.narrowed = without(ws.wide, w), append(ws.narrowed, w)
}

// list has a watch learn of every change to a user, until it is removed.
func (ws *watchers) list(w *watch, user mcptt.ID) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	if !w.listed[user] {
		w.listed[user], ws.listing[user] = true, append(ws.listing[user], w)
	}
}

func (ws *watchers) remove(w *watch) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	ws.wide, ws.narrowed = without(ws.wide, w), without(ws.narrowed, w)
	for user := range w.listed {
		if ws.listing[user] = without(ws.listing[user], w); len(ws.listing[user]) == 0 {
			delete(ws.listing, user)
		}
	}
}

func without(watches []*watch, w *watch) []*watch {
	return slices.DeleteFunc(watches, func(other *watch) bool { return other == w })
}

// tell marks a user in every watch.
func (ws *watchers) tell(user mcptt.ID) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	for _, w := range slices.Concat(ws.wide, ws.narrowed) {
		w.mark(user)
	}
}

// changed marks a user in the watches that their new status concerns.
func (ws *watchers) changed(status registry.Status) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	for _, w := range ws.wide {
		w.mark(status.ID)
	}
	if len(ws.narrowed) > 0 {
		ws.unsifted[status.ID] = status
		nudge(ws.wake)
	}
}

// sift asks the narrowed watches about each change. It holds no lock meanwhile, as criteria can be long.
func (ws *watchers) sift(ctx context.Context) {
	var changes []change
	var watches []*watch
	for {
		select {
		case <-ws.wake:
		case <-ctx.Done():
			return
		}
		ws.mu.Lock()
		changes = changes[:0]
		for id, s := range ws.unsifted {
			unit := criteria.Unit{ID: id, Tags: s.Tags, Aliases: s.Aliases, Position: s.Position, Reported: s.Reported}
			changes = append(changes, change{s, unit.AsNewcomer(time.Now())})
			for _, w := range ws.listing[id] {
				w.mark(id)
			}
		}
		watches = append(watches, ws.narrowed...)
		clear(ws.unsifted)
		ws.mu.Unlock()
		for _, w := range watches {
			for i := range changes {
				if status := &changes[i]; w.concerns(status) {
					ws.mu.Lock()
					w.mark(status.ID)
					ws.mu.Unlock()
				}
			}
		}
		clear(watches) // or calls that have ended would stay in memory
		watches = watches[:0]
	}
}

// take returns the users who have changed since it was last called.
func (ws *watchers) take(w *watch) []mcptt.ID {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	users := slices.Collect(maps.Keys(w.users))
	clear(w.users)
	return users
}
