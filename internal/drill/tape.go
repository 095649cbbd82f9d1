package drill

import (
	"cmp"
	"slices"
	"sync"

	"muster/client"
)

// tape is the last transmission heard in a call.
type tape struct {
	ssrc   uint32
	talker client.ID // empty if the floor never named one while packets came
	speech clip
}

// tapes holds a unit's tape of each call. It is safe for concurrent use.
type tapes struct {
	keep int // frames of a transmission; later ones are dropped

	mu     sync.Mutex
	byCall map[*client.Call]tape
}

func newTapes(keep int) *tapes { return &tapes{keep: keep, byCall: map[*client.Call]tape{}} }

// record tells transmissions apart by their packets, which can come before Floor Taken and after Floor Idle.
func (t *tapes) record(call *client.Call, p client.Packet) {
	talker := call.State().Floor.Talker
	t.mu.Lock()
	defer t.mu.Unlock()
	now := t.byCall[call]
	if p.Marker || p.SSRC != now.ssrc {
		now = tape{ssrc: p.SSRC}
	}
	now.talker = cmp.Or(talker, now.talker)
	if len(now.speech) < t.keep {
		now.speech = append(now.speech, slices.Clone(p.Payload))
	}
	t.byCall[call] = now
}

// take returns a call's tape and forgets it.
func (t *tapes) take(call *client.Call) tape {
	t.mu.Lock()
	defer t.mu.Unlock()
	last := t.byCall[call]
	delete(t.byCall, call)
	return last
}
