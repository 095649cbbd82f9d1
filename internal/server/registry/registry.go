// Package registry knows the server's users: the devices on which each can be reached, their functional aliases
// and their positions.
package registry

import (
	"net/netip"
	"slices"
	"sync"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
	"muster/internal/server/config"
)

// Status is what is known of a user at one moment. Nothing in it changes afterwards.
type Status struct {
	*config.User
	Presence mcptt.Presence
	Aliases  []mcptt.ID
	Position *geo.Point
	Reported time.Time
	// Distress says that the last location report was an emergency one.
	Distress bool
}

func (s Status) equal(other Status) bool {
	return s.Presence == other.Presence && slices.Equal(s.Aliases, other.Aliases) && s.Position == other.Position && s.Distress == other.Distress
}

type account struct {
	Status
	// shown is the status that was last announced.
	shown    Status
	bindings []*binding
	calls    int
}

// Registry is safe for concurrent use.
type Registry struct {
	accounts map[mcptt.ID]*account
	order    []*account
	aliases  map[mcptt.ID]*alias
	changed  func(was, now Status)

	mu         sync.Mutex
	lastDevice DeviceID
}

// New returns a registry in which nobody is registered. changed gets every user's status, now and on each change; it
// may not call the registry.
func New(cfg *config.Config, changed func(was, now Status)) *Registry {
	r := &Registry{accounts: make(map[mcptt.ID]*account, len(cfg.Users)), aliases: map[mcptt.ID]*alias{}, changed: changed}
	for i := range cfg.Aliases {
		r.aliases[cfg.Aliases[i].ID] = &alias{Alias: &cfg.Aliases[i]}
	}
	for _, u := range cfg.Users {
		a := &account{Status: Status{User: u}}
		r.accounts[u.ID], r.order = a, append(r.order, a)
		r.show(a)
	}
	return r
}

// User returns a configured user, or nil.
func (r *Registry) User(id mcptt.ID) *config.User {
	if a := r.accounts[id]; a != nil {
		return a.User
	}
	return nil
}

// Status returns a user's status, which is the zero value for a stranger.
func (r *Registry) Status(id mcptt.ID) Status {
	r.mu.Lock()
	defer r.mu.Unlock()
	if a := r.accounts[id]; a != nil {
		return a.Status
	}
	return Status{}
}

// Everyone returns the status of every user.
func (r *Registry) Everyone() []Status {
	r.mu.Lock()
	defer r.mu.Unlock()
	all := make([]Status, len(r.order))
	for i, a := range r.order {
		all[i] = a.Status
	}
	return all
}

// update changes a configured user's account and announces the result.
func (r *Registry) update(id mcptt.ID, change func(*account)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(r.accounts[id])
	r.show(r.accounts[id])
}

func (r *Registry) show(a *account) {
	a.Presence = mcptt.Offline
	if slices.ContainsFunc(a.bindings, func(b *binding) bool { return b.AnswerMode != "" }) {
		a.Presence = mcptt.Available
		if a.calls > 0 {
			a.Presence = mcptt.InCall
		}
	}
	if len(a.bindings) == 0 { // a role must not stay with someone who cannot be reached
		r.deactivateExcept(a, nil)
		a.Distress = false // a client that returns says so again
	}
	if was := a.shown; !a.equal(was) {
		a.shown = a.Status
		r.changed(was, a.Status)
	}
}

// CountCall notes that a user has joined one more call, or one fewer.
func (r *Registry) CountCall(id mcptt.ID, delta int) {
	r.update(id, func(a *account) { a.calls += delta })
}

// Locate notes a location report. One without a point keeps the last position, which goes on ageing.
func (r *Registry) Locate(id mcptt.ID, point *geo.Point, at time.Time, distress bool) {
	r.update(id, func(a *account) {
		a.Distress = distress
		if point != nil {
			a.Position, a.Reported = point, at
		}
	})
}

// Disconnected removes the registrations that could be reached only through the connection with addr.
func (r *Registry) Disconnected(addr netip.AddrPort) {
	r.removeEverywhere(func(b *binding) bool { return b.Peer.DependsOn(addr) })
}

// Close removes every registration.
func (r *Registry) Close() {
	r.removeEverywhere(func(*binding) bool { return true })
}

func (r *Registry) removeEverywhere(match func(*binding) bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, a := range r.order {
		if a.remove(match) {
			r.show(a)
		}
	}
}
