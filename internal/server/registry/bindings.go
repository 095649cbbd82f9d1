package registry

import (
	"cmp"
	"slices"
	"time"

	"muster/internal/keys/protect"
	"muster/internal/mcptt"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/config"
)

// MaxDevices is how many devices one user may have registered at once.
const MaxDevices = 16

// DeviceID numbers registrations. A client that comes back with another contact gets a new one.
type DeviceID uint64

// Device is one registration.
type Device struct {
	ID      DeviceID
	Contact sipua.URI
	Peer    sipua.Peer
	// Identity is the SIP identity that was registered, and Route the way back through a core.
	Identity mcptt.ID
	Route    *sipua.Route
	Expires  time.Time
	// ClientID is empty until the client has given it.
	ClientID string
	// AnswerMode is empty until the client has published it, and it cannot be invited until then.
	AnswerMode mcptt.AnswerMode
	// FloorKey is nil for a client that has sent none.
	FloorKey *protect.FloorKey
}

type binding struct {
	Device
	account *account
	// tag is the entity tag of the published settings.
	tag    string
	expiry *time.Timer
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

// HasDevice reports whether a user has a registration that matches, without copying any. match may not call the registry.
func (r *Registry) HasDevice(id mcptt.ID, match func(*Device) bool) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	a := r.accounts[id]
	return a != nil && slices.ContainsFunc(a.bindings, func(b *binding) bool { return match(&b.Device) })
}

// IsRegistered reports whether a user has any registration.
func (r *Registry) IsRegistered(id mcptt.ID) bool {
	return r.HasDevice(id, func(*Device) bool { return true })
}

// Ready returns the devices of a user that have published their settings, and so can be sent requests.
func (r *Registry) Ready(id mcptt.ID) []Device {
	return slices.DeleteFunc(r.Devices(id), func(d Device) bool { return d.AnswerMode == "" })
}

func (r *Registry) remove(a *account, match func(*binding) bool) bool {
	before := len(a.bindings)
	a.bindings = slices.DeleteFunc(a.bindings, func(b *binding) bool {
		if !match(b) {
			return false
		}
		b.expiry.Stop()
		r.untie(b)
		return true
	})
	return len(a.bindings) < before
}

func (r *Registry) tie(b *binding) {
	if addr := b.Peer.Addr; b.Peer.DependsOn(addr) {
		r.tied[addr] = append(r.tied[addr], b)
	}
}

func (r *Registry) untie(b *binding) {
	addr := b.Peer.Addr
	if rest := slices.DeleteFunc(r.tied[addr], func(other *binding) bool { return other == b }); len(rest) > 0 {
		r.tied[addr] = rest
	} else {
		delete(r.tied, addr)
	}
}

// Bind registers a device, or refreshes it. A client that comes back from another address replaces itself.
func (r *Registry) Bind(id mcptt.ID, device Device, lifetime time.Duration) (refusal *mcptt.Refusal) {
	r.update(id, func(a *account) {
		i := slices.IndexFunc(a.bindings, func(b *binding) bool {
			return b.Contact.Equal(device.Contact) || (device.ClientID != "" && b.ClientID == device.ClientID)
		})
		if i < 0 && len(a.bindings) == MaxDevices {
			refusal = mcptt.Refuse(mcptt.WarnTooManyDevices)
			return
		}
		if len(a.bindings) == 0 {
			a.Groups = r.groupsOf(id, func(g *config.Group) bool { return g.AutoAffiliate })
		}
		if i < 0 {
			i, a.bindings = len(a.bindings), append(a.bindings, &binding{account: a, expiry: time.AfterFunc(lifetime, func() { r.expire(id) })})
		}
		b := a.bindings[i]
		if b.ID == 0 || !b.Contact.Equal(device.Contact) {
			r.lastDevice++
			b.ID = r.lastDevice
		}
		if device.Peer.Proxied { // a third-party refresh need not say again where the client is
			device.Peer.Origin = cmp.Or(device.Peer.Origin, b.Peer.Origin)
		}
		r.untie(b)
		b.Contact, b.Peer, b.Expires = device.Contact, device.Peer, time.Now().Add(lifetime)
		r.tie(b)
		b.Identity, b.Route = device.Identity, device.Route
		if device.ClientID != "" {
			b.ClientID = device.ClientID
		}
		b.expiry.Reset(lifetime)
	})
	return refusal
}

func (r *Registry) expire(id mcptt.ID) {
	r.update(id, func(a *account) { r.remove(a, func(b *binding) bool { return !time.Now().Before(b.Expires) }) })
}

// Unbind removes the registration of a contact or, for the zero URI, all of a user's.
func (r *Registry) Unbind(id mcptt.ID, contact sipua.URI) {
	r.update(id, func(a *account) {
		r.remove(a, func(b *binding) bool { return contact.IsZero() || b.Contact.Equal(contact) })
	})
}
