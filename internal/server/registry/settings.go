package registry

import (
	"cmp"
	"crypto/rand"
	"slices"

	"muster/internal/keys/protect"
	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

// Publication is a PUBLISH of settings (RFC 3903).
type Publication struct {
	Peer sipua.Peer
	// Tag is that of the publication which this one refreshes, changes or withdraws.
	Tag string
	// Settings is nil in a refresh or a withdrawal.
	Settings *body.Settings
	Withdraw bool
	// FloorKey, unless nil, replaces the device's.
	FloorKey *protect.FloorKey
}

// Publish applies a publication to the device that sent it, and returns that device and its new entity tag.
func (r *Registry) Publish(id mcptt.ID, p Publication) (device Device, tag string, refusal *mcptt.Refusal) {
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
			if b.Peer.Proxied && p.Peer.Origin.IsValid() { // a third-party REGISTER may not have said
				b.Peer.Origin = p.Peer.Origin
			}
			b.tag, b.FloorKey = rand.Text(), cmp.Or(p.FloorKey, b.FloorKey)
			device, tag = b.Device, b.tag
		}
	})
	return device, tag, refusal
}

// publisher finds the device by the best clue that a publication has.
func (a *account) publisher(p Publication) *binding {
	clues := []func(*binding) bool{
		func(b *binding) bool {
			return p.Settings != nil && b.ClientID != "" && b.ClientID == p.Settings.ClientID
		},
		func(b *binding) bool { return b.Peer.Addr == p.Peer.Addr && b.Peer.Origin == p.Peer.Origin },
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
