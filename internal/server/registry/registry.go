// Package registry knows the server's users and the devices on which each can be reached.
package registry

import (
	"net/netip"
	"slices"
	"sync"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/config"
)

// MaxDevices is how many devices one user may have registered at once.
const MaxDevices = 16

// Device is one registration.
type Device struct {
	Contact sipua.URI
	Peer    sipua.Peer
	Expires time.Time
	// ClientID is empty until the client has given it.
	ClientID string
	// AnswerMode is empty until the client has published it, and it cannot be invited until then.
	AnswerMode mcptt.AnswerMode
}

type binding struct {
	Device
	// tag is the entity tag of the published settings.
	tag    string
	expiry *time.Timer
}

type account struct {
	*config.User
	bindings []*binding
	calls    int
	// shown is the presence that the directory has.
	shown mcptt.Presence
}

// Registry is safe for concurrent use.
type Registry struct {
	accounts map[mcptt.ID]*account
	changed  func(body.DirectoryUser)

	mu sync.Mutex
}

// New returns a registry in which nobody is registered. changed gets every user's entry, now and on each change.
func New(users []*config.User, changed func(body.DirectoryUser)) *Registry {
	r := &Registry{accounts: make(map[mcptt.ID]*account, len(users)), changed: changed}
	for _, u := range users {
		r.accounts[u.ID] = &account{User: u}
		r.show(r.accounts[u.ID])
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

// update changes a configured user's account and tells the directory.
func (r *Registry) update(id mcptt.ID, change func(*account)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(r.accounts[id])
	r.show(r.accounts[id])
}

func (r *Registry) show(a *account) {
	presence := mcptt.Offline
	if slices.ContainsFunc(a.bindings, func(b *binding) bool { return b.AnswerMode != "" }) {
		presence = mcptt.Available
		if a.calls > 0 {
			presence = mcptt.InCall
		}
	}
	if presence != a.shown {
		a.shown = presence
		r.changed(body.DirectoryUser{ID: a.ID, Name: a.Name, Tags: a.Tags, Presence: presence})
	}
}

// Devices returns a user's registrations, oldest first.
func (r *Registry) Devices(id mcptt.ID) []Device {
	r.mu.Lock()
	defer r.mu.Unlock()
	var devices []Device
	if a := r.accounts[id]; a != nil {
		for _, b := range a.bindings {
			devices = append(devices, b.Device)
		}
	}
	return devices
}

// CountCall notes that a user has joined one more call, or one fewer.
func (r *Registry) CountCall(id mcptt.ID, delta int) {
	r.update(id, func(a *account) { a.calls += delta })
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
	for _, a := range r.accounts {
		if a.remove(match) {
			r.show(a)
		}
	}
}

func (a *account) remove(match func(*binding) bool) bool {
	before := len(a.bindings)
	a.bindings = slices.DeleteFunc(a.bindings, func(b *binding) bool {
		if !match(b) {
			return false
		}
		b.expiry.Stop()
		return true
	})
	return len(a.bindings) < before
}
