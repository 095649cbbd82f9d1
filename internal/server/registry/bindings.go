package registry

import (
	"crypto/rand"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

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

// Publication is a PUBLISH of settings (RFC 3903).
type Publication struct {
	Peer sipua.Peer
	// Tag is that of the publication which this one refreshes, changes or withdraws.
	Tag string
	// Settings is nil in a refresh or a withdrawal.
	Settings *body.Settings
	Withdraw bool
}

// Publish applies a publication to the device that sent it and returns its new entity tag.
func (r *Registry) Publish(id mcptt.ID, p Publication) (tag string, refusal *mcptt.Refusal) {
	const conditionalRequestFailed = 412
	r.update(id, func(a *account) {
		b := a.publisher(p)
		switch {
		case b == nil && p.Tag != "":
			refusal = &mcptt.Refusal{Status: conditionalRequestFailed}
		case b == nil:
			refusal = mcptt.Refuse(mcptt.WarnUserUnknown).Because("register first")
		case p.Withdraw:
			tag, b.tag, b.AnswerMode = b.tag, "", ""
		default:
			if p.Settings != nil {
				b.AnswerMode = p.Settings.AnswerMode
			}
			b.tag = rand.Text()
			tag = b.tag
		}
	})
	return tag, refusal
}

// publisher finds the device by the best clue that a publication has.
func (a *account) publisher(p Publication) *binding {
	clues := []func(*binding) bool{
		func(b *binding) bool {
			return p.Settings != nil && b.ClientID != "" && b.ClientID == p.Settings.ClientID
		},
		func(b *binding) bool { return b.Peer.Addr == p.Peer.Addr },
		func(*binding) bool { return true },
	}
	if p.Tag != "" {
		clues = []func(*binding) bool{func(b *binding) bool { return b.tag == p.Tag }}
	}
	for _, clue := range clues {
		for _, b := range slices.Backward(a.bindings) {
			if clue(b) {
				return b
			}
		}
	}
	return nil
}
