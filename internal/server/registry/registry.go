// Package registry knows the server's users: the devices on which each can be reached, their functional aliases,
// their affiliations and their positions.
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
	// Groups are those to which the user is affiliated.
	Groups   []mcptt.ID
	Position *geo.Point
	Reported time.Time
	// Distress says that the last location report was an emergency one.
	Distress bool
}

func (s Status) equal(other Status) bool {
	return s.User == other.User && slices.Equal(s.Groups, other.Groups) &&
		s.Presence == other.Presence && slices.Equal(s.Aliases, other.Aliases) && s.Position == other.Position && s.Distress == other.Distress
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
	changed func(was, now Status)

	mu         sync.Mutex
	accounts   map[mcptt.ID]*account
	bySIPID    map[mcptt.ID]*config.User
	order      []*account
	aliases    map[mcptt.ID]*alias
	groups     []*config.Group
	lastDevice DeviceID
	// tied finds the registrations that end with a connection.
	tied map[netip.AddrPort][]*binding
}

// New returns a registry in which nobody is registered. changed gets every user's status, now and on each change; it
// may not call the registry.
func New(cfg *config.Config, changed func(was, now Status)) *Registry {
	r := &Registry{changed: changed, tied: map[netip.AddrPort][]*binding{}}
	r.Configure(cfg)
	return r
}

// User returns a configured user, or nil.
func (r *Registry) User(id mcptt.ID) *config.User { return r.Status(id).User }

// Identified returns the user who has a SIP identity, or nil.
func (r *Registry) Identified(sipID mcptt.ID) *config.User {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.bySIPID[sipID]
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

// Registered returns how many users are signed in.
func (r *Registry) Registered() (users int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, a := range r.order {
		if a.Presence != mcptt.Offline {
			users++
		}
	}
	return users
}

// update changes a configured user's account and announces the result.
func (r *Registry) update(id mcptt.ID, change func(*account)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if a := r.accounts[id]; a != nil { // a reload may have just removed them
		change(a)
		r.show(a)
	}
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
		a.Groups = nil
		a.Distress = false // a client that returns says so again
	}
	if was := a.shown; !a.equal(was) {
		a.shown = a.Status
		r.changed(was, a.Status)
	}
}

// CountCall notes that a user has joined one more call, or one fewer.
func (r *Registry) CountCall(id mcptt.ID, delta int) {
	r.update(id, func(a *account) { a.calls = max(a.calls+delta, 0) })
}

// InCall reports whether a user is counted in any call, registered or not.
func (r *Registry) InCall(id mcptt.ID) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	a := r.accounts[id]
	return a != nil && a.calls > 0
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
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, tied := range slices.Clone(r.tied[addr]) {
		if r.remove(tied.account, func(b *binding) bool { return b.Peer.DependsOn(addr) }) {
			r.show(tied.account)
		}
	}
}

// Close removes every registration.
func (r *Registry) Close() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, a := range r.order {
		if r.remove(a, func(*binding) bool { return true }) {
			r.show(a)
		}
	}
}
