package client

import (
	"context"
	"iter"
	"sync"
)

// maxEvents bounds what a program that never reads its events can cost. Past it, the oldest are dropped and counted.
const maxEvents = 1 << 14

// eventQueue lets calls report without ever waiting for the program, which could leave a microphone open.
type eventQueue struct {
	ready chan struct{}

	mu     sync.Mutex
	events []Event
	lost   int
	closed bool
}

func newEventQueue() *eventQueue {
	return &eventQueue{ready: make(chan struct{}, 1)}
}

// Events yields events in order until ctx ends, or the client is closed and none is left. Each is yielded once, so
// there should be one reader at a time; a loop that breaks off loses nothing.
func (c *Client) Events(ctx context.Context) iter.Seq[Event] {
	return func(yield func(Event) bool) {
		for ctx.Err() == nil {
			ev, closed := c.events.take()
			switch {
			case ev != nil:
				if !yield(ev) {
					return
				}
			case closed:
				return
			default:
				select {
				case <-c.events.ready:
				case <-ctx.Done():
				}
			}
		}
	}
}

func (q *eventQueue) put(ev Event) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.events) == maxEvents {
		q.events, q.lost = q.events[1:], q.lost+1
	}
	q.events = append(q.events, ev)
	signal(q.ready)
}

func (q *eventQueue) take() (ev Event, closed bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	switch {
	case q.lost > 0:
		ev, q.lost = EventsLost{Count: q.lost}, 0
	case len(q.events) > 0:
		ev, q.events[0] = q.events[0], nil
		q.events = q.events[1:]
	}
	return ev, q.closed
}

func (q *eventQueue) close() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.closed = true
	signal(q.ready)
}
