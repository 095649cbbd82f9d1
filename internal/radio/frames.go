package radio

import (
	"maps"
	"slices"
	"sync"
	"time"

	"muster/client"
)

const (
	// maxEarly is how many packets wait for one that is missing.
	maxEarly = 3
	// maxJump is the step in sequence numbers past which the sender has started afresh.
	maxJump = 100
	// echoMemory is twice the second for which another console keeps speech while it waits for a floor.
	echoMemory = 2 * time.Second
)

// reorderer puts a talker's frames back in order, since forwarding numbers them anew. Those in order do not wait.
type reorderer struct {
	started bool
	ssrc    uint32
	next    uint16
	early   map[uint16]client.Packet
}

func (o *reorderer) push(p client.Packet, send func(client.Packet)) {
	ahead := int(int16(p.Sequence - o.next))
	switch {
	case !o.started || p.SSRC != o.ssrc || max(ahead, -ahead) > maxJump:
		o.flush(send)
		*o = reorderer{started: true, ssrc: p.SSRC, next: p.Sequence, early: map[uint16]client.Packet{}}
	case ahead < 0:
		return // repeated, or too late
	}
	o.early[p.Sequence] = p
	o.drain(maxEarly, send)
}

// flush gives up on all that is missing.
func (o *reorderer) flush(send func(client.Packet)) { o.drain(0, send) }

func (o *reorderer) drain(keep int, send func(client.Packet)) {
	for ; len(o.early) > keep || o.early[o.next].Payload != nil; o.next++ {
		if p := o.early[o.next]; p.Payload != nil {
			delete(o.early, o.next)
			send(p)
		}
	}
}

// echoes spots speech that comes back through another console's patch, which leaves each frame as it was.
type echoes struct {
	mu     sync.Mutex
	swept  time.Time
	frames map[string][]hearing
}

// hearing is where and when a frame was last heard; no call means the microphone.
type hearing struct {
	call *client.Call
	at   time.Time
}

// note remembers a frame, and reports whether it has lately been heard somewhere else.
func (e *echoes) note(call *client.Call, frame []byte) (echo bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	now := time.Now()
	old := func(h hearing) bool { return now.Sub(h.at) > echoMemory }
	if e.frames == nil {
		e.frames = map[string][]hearing{}
	}
	if now.Sub(e.swept) > echoMemory {
		e.swept = now
		maps.DeleteFunc(e.frames, func(_ string, all []hearing) bool { return old(all[len(all)-1]) })
	}
	others := slices.DeleteFunc(e.frames[string(frame)], func(h hearing) bool { return h.call == call || old(h) })
	e.frames[string(frame)] = append(others, hearing{call, now})
	return len(others) > 0
}
