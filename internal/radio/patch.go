package radio

import (
	"errors"
	"maps"
	"slices"
	"sync"

	"muster/client"
)

// The reasons for which calls cannot be patched, besides [ErrCannotTalk].
var (
	ErrPatchTooSmall = errors.New("a patch needs two calls or more")
	ErrPatched       = errors.New("one of those calls is already in a patch")
	ErrPatchCodecs   = errors.New("those calls use different codecs")
	ErrPatchEarly    = errors.New("one of those calls has not been answered yet, so its codec is not known")
)

// PatchID numbers a radio's patches from 1.
type PatchID int

// Patch is a set of calls that hear each other through this radio, at one moment.
type Patch struct {
	ID    PatchID
	Calls []*client.Call
	// Source is the call whose talker is being forwarded, or nil.
	Source *client.Call
	// Unreached are the calls that do not hear that talker: they have one of their own, or refused the floor.
	Unreached []*client.Call
}

// switchboard knows the patches. A change needs the radio's pttMu too. Its own lock is never held over a use of a
// call, so the client's callbacks may ask it.
type switchboard struct {
	running sync.WaitGroup

	mu      sync.Mutex
	closed  bool
	last    PatchID
	patches map[*client.Call]*patch
	// pressed has the calls whose latest press was a patch's, and says whether that still holds.
	pressed map[*client.Call]bool
}

// Patch joins calls until Unpatch. A call that ends leaves the patch, and a patch of one call ends.
func (r *Radio) Patch(calls ...*client.Call) (PatchID, error) {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	b := &r.board
	b.mu.Lock()
	defer b.mu.Unlock()
	calls = distinct(calls)
	for _, call := range calls {
		switch {
		case b.closed || !running(call):
			return 0, ErrCannotTalk
		case b.patches[call] != nil:
			return 0, ErrPatched
		case call.State().Codec == "":
			return 0, ErrPatchEarly
		case call.State().Codec != calls[0].State().Codec:
			return 0, ErrPatchCodecs
		}
	}
	if len(calls) < 2 {
		return 0, ErrPatchTooSmall
	}
	if b.last++; b.patches == nil {
		b.patches, b.pressed = map[*client.Call]*patch{}, map[*client.Call]bool{}
	}
	p := newPatch(r, Patch{ID: b.last, Calls: calls})
	for _, call := range calls {
		b.patches[call] = p
	}
	b.running.Go(p.run)
	return b.last, nil
}

// Unpatch ends a patch and gives back its floors. An unknown ID is ignored.
func (r *Radio) Unpatch(id PatchID) {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	for _, p := range r.board.all() {
		if p.shown.ID == id {
			p.dissolve()
		}
	}
}

// Patches returns the patches, oldest first.
func (r *Radio) Patches() (patches []Patch) {
	all := r.board.all()
	r.board.mu.Lock()
	defer r.board.mu.Unlock()
	for _, p := range all {
		shown := p.shown
		shown.Calls, shown.Unreached = slices.Clone(shown.Calls), slices.Clone(shown.Unreached)
		if len(shown.Calls) > 0 { // or else it has just ended
			patches = append(patches, shown)
		}
	}
	return patches
}

// HeldByPatch reports whether it is a patch, and not the user, that has or awaits a call's floor. OnSent may ask.
func (r *Radio) HeldByPatch(call *client.Call) bool {
	r.board.mu.Lock()
	defer r.board.mu.Unlock()
	return r.board.pressed[call]
}

// PressedByPatch is HeldByPatch, but stays true until the user next presses on the call. It suits a floor event,
// which may be read after the patch has let go.
func (r *Radio) PressedByPatch(call *client.Call) bool { return r.board.pressedLast(call) }

// Overlap returns the other users who have joined more than one of the calls. In a patch they hear things twice.
func (r *Radio) Overlap(calls ...*client.Call) (users []client.ID) {
	count := map[client.ID]int{}
	for _, call := range distinct(calls) {
		for id := range joined(call) {
			if count[id]++; count[id] == 2 && id != r.ID() {
				users = append(users, id)
			}
		}
	}
	slices.Sort(users)
	return users
}

// takeFromPatches adds the calls patched to those given, and stops the forwarding among them.
func (r *Radio) takeFromPatches(calls []*client.Call) []*client.Call {
	all := slices.Clone(calls)
	for _, call := range calls {
		if p := r.board.of(call); p != nil {
			p.stop()
			all = append(all, p.shown.Calls...)
		}
	}
	r.board.mu.Lock()
	defer r.board.mu.Unlock()
	for _, call := range all {
		delete(r.board.pressed, call)
	}
	return distinct(all)
}

func (r *Radio) leavePatch(call *client.Call) {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	if p := r.board.of(call); p != nil {
		p.remove(call)
	}
	r.board.mu.Lock()
	defer r.board.mu.Unlock()
	delete(r.board.pressed, call)
}

func (r *Radio) closePatches() {
	r.pttMu.Lock()
	r.board.mu.Lock()
	r.board.closed = true
	r.board.mu.Unlock()
	for _, p := range r.board.all() {
		p.dissolve()
	}
	r.pttMu.Unlock()
	r.board.running.Wait()
}

func (b *switchboard) of(call *client.Call) *patch {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.patches[call]
}

func (b *switchboard) all() []*patch {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Compact(slices.SortedFunc(maps.Values(b.patches), func(p, q *patch) int { return int(p.shown.ID - q.shown.ID) }))
}

func (b *switchboard) pressedLast(call *client.Call) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	_, ok := b.pressed[call]
	return ok
}

func (b *switchboard) answersPatch(ev client.Event) bool {
	switch ev := ev.(type) {
	case client.FloorRefused:
		return b.pressedLast(ev.Call)
	case client.FloorExpiring:
		return b.pressedLast(ev.Call)
	}
	return false
}

// hear hands a call's speech to its patch. A patch that is five seconds behind loses it.
func (b *switchboard) hear(call *client.Call, packet client.Packet) {
	if p := b.of(call); p != nil && len(packet.Payload) > 0 {
		packet.Payload = slices.Clone(packet.Payload)
		select {
		case p.inbox <- speech{call, packet}:
		default:
		}
	}
}

// spoke notes a frame of the user's own, which another console's patch may send back.
func (b *switchboard) spoke(call *client.Call, frame []byte) {
	if p := b.of(call); p != nil {
		p.echoes.note(nil, frame)
	}
}

func distinct(calls []*client.Call) (each []*client.Call) {
	for _, call := range calls {
		if call != nil && !slices.Contains(each, call) {
			each = append(each, call)
		}
	}
	return each
}

func joined(call *client.Call) map[client.ID]bool {
	ids := map[client.ID]bool{}
	for _, p := range call.State().Participants {
		if p.State == client.Joined {
			ids[p.ID] = true
		}
	}
	return ids
}
