package drill

import (
	"errors"
	"fmt"
	"slices"

	"muster/client"
)

var errTooManyOrders = errors.New("too much is waiting to be said")

// talkable returns the unit's newest call in which it may talk, or nil.
func (u *unit) talkable() *client.Call {
	for _, call := range slices.Backward(u.client.Calls()) {
		if state := call.State(); state.Phase == client.PhaseActive && (state.Kind != client.Broadcast || !state.Incoming) {
			return call
		}
	}
	return nil
}

// say has a unit speak in a call once the floor is free. Without words it says its next reply. The channel is closed
// when it has, or never will.
func (d *director) say(u *unit, call *client.Call, words clip) (<-chan struct{}, error) {
	said := &utterance{words: words, done: make(chan struct{})}
	return d.order(said, func() {
		if said.words == nil && u.raised(call.State().Group) {
			said.words = u.line(mayday)
		} else if said.words == nil {
			said.words = u.replyTo(nil)
		}
		if s := d.scenes[call.State().Group]; s != nil {
			if i := slices.IndexFunc(s.parts, func(p *part) bool { return p.call == call }); i >= 0 && len(s.ordered) < maxOrders {
				said.part, s.ordered = s.parts[i], append(s.ordered, said)
				return
			}
		}
		if call.State().Phase == client.PhaseEnded || d.openings[call] != nil {
			said.over()
		} else {
			d.openings[call] = said // the news of its joining is on the way
		}
	})
}

// ring has a unit call the desk, and speak once that is answered.
func (d *director) ring(u *unit, desk client.ID, words clip) (<-chan struct{}, error) {
	if words == nil {
		words = u.line(calling)
	}
	said := &utterance{words: words, done: make(chan struct{})}
	return d.order(said, func() {
		if call, err := u.client.Call(client.CallRequest{Invite: []client.ID{desk}}); err != nil {
			u.logger.Warn("the desk was not called", "error", err)
			said.over()
		} else {
			d.openings[call] = said
		}
	})
}

func (d *director) order(said *utterance, work func()) (<-chan struct{}, error) {
	done := said.done
	select {
	case d.orders <- work:
		return done, nil
	default:
		return nil, fmt.Errorf("%w; try again in a moment", errTooManyOrders)
	}
}
