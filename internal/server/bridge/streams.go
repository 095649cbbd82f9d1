package bridge

import (
	"cmp"
	"slices"

	"muster/internal/keys/protect"
	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/media"
)

// describe returns one end's offer or answer as the other is to see it: at the bridge's ports, with the formats of
// the offer that can be carried, and with no more priority than the user has.
func (b *bridge) describe(d, offer media.Description) media.Description {
	d.Audio, d.Floor, d.Priority = b.speech.Addr, b.floor.Addr, min(d.Priority, b.User.Profile.FloorPriority)
	d.FloorKey = 0 // a client-server key goes no further
	formats := d.Formats
	d.Formats = nil
	for _, f := range formats {
		i := slices.IndexFunc(offer.Formats, func(offered media.Format) bool { return offered.PayloadType == f.PayloadType })
		if i >= 0 && f.Codec == "" {
			f.Codec = offer.Formats[i].Codec
		}
		if known, err := (media.Description{Formats: []media.Format{f}}).Choose(mcptt.Opus, mcptt.AMRWB); err == nil && i >= 0 {
			d.Formats = append(d.Formats, known)
		}
	}
	return d
}

// offerFloorKey has a device's description name its key, if it has one.
func (e *end) offerFloorKey(key *protect.FloorKey) {
	if e.floorKey = key; key != nil {
		e.local.FloorKey, e.local.FloorSSRC = key.ID(), cmp.Or(e.local.FloorSSRC, media.NewSSRC())
	}
}

// floorLock returns the protection that both of a device's descriptions name, or nil.
func (e *end) floorLock() *protect.Floor {
	if e.floorKey == nil || e.remote.FloorKey != e.floorKey.ID() {
		return nil
	}
	return e.floorKey.Leg(e.local.FloorSSRC, e.remote.FloorSSRC)
}

// vetFloor holds the device to its user's rights, which another vendor's server cannot know. A packet that keeps to
// them passes unchanged.
func (b *bridge) vetFloor(packet []byte, err error) []byte {
	var messages []floor.Message
	if err == nil {
		messages, err = floor.Parse(packet)
	}
	if err != nil {
		b.Counters.Malformed.Add(1)
		return nil
	}
	profile, vetted, changed := b.User.Profile, []byte(nil), false
	for _, sent := range messages {
		m := sent
		m.Priority.Value = min(m.Priority.Value, profile.FloorPriority)
		if !profile.Allows(mcptt.RightShareLocation) {
			m.Location = floor.Message{}.Location
		}
		allowed := m.Type != floor.RevokeRequest || profile.Allows(mcptt.RightModify)
		if changed = changed || m != sent || !allowed; allowed {
			vetted = m.Append(vetted)
		}
	}
	if changed {
		return vetted
	}
	return packet
}
