package registry

import (
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/sipua"
)

// MaxDevices is how many devices one user may have registered at once.
const MaxDevices = 16

// DeviceID numbers registrations. A client that comes back from another address gets a new one.
type DeviceID uint64

// Device is one registration.
type Device struct {
	ID      DeviceID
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

// Ready returns the devices of a user that have published their settings, and so can be sent requests.
func (r *Registry) Ready(id mcptt.ID) []Device {
	return slices.DeleteFunc(r.Devices(id), func(d Device) bool { return d.AnswerMode == "" })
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
		if i < 0 {
			i, a.bindings = len(a.bindings), append(a.bindings, &binding{expiry: time.AfterFunc(lifetime, func() { r.expire(id) })})
		}
		b := a.bindings[i]
		if b.Peer.Addr != device.Peer.Addr {
			r.lastDevice++
			b.ID = r.lastDevice
		}
		b.Contact, b.Peer, b.Expires = device.Contact, device.Peer, time.Now().Add(lifetime)
		if device.ClientID != "" {
			b.ClientID = device.ClientID
		}
		b.expiry.Reset(lifetime)
	})
	return refusal
}

func (r *Registry) expire(id mcptt.ID) {
	r.update(id, func(a *account) { a.remove(func(b *binding) bool { return !time.Now().Before(b.Expires) }) })
}

// Unbind removes the registration of a contact or, for the zero URI, all of a user's.
func (r *Registry) Unbind(id mcptt.ID, contact sipua.URI) {
	r.update(id, func(a *account) {
		a.remove(func(b *binding) bool { return contact.IsZero() || b.Contact.Equal(contact) })
	})
}
