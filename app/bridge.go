package app

import (
	"sync"
	"sync/atomic"

	"muster/ui"
)

// bridge carries snapshots to Fyne's goroutine. At most one post is waiting, and it draws the newest snapshot.
type bridge struct {
	post   func(func())
	views  *ui.Console
	newest atomic.Pointer[ui.View]
	closed atomic.Bool
}

func (b *bridge) publish(view ui.View) {
	if b.newest.Swap(&view) == nil && !b.closed.Load() {
		b.post(b.draw)
	}
}

func (b *bridge) draw() {
	if view := b.newest.Swap(nil); !b.closed.Load() {
		b.views.Update(*view)
	}
}

// inbox carries intents the other way, in order. It has no bound, because Fyne's goroutine may not wait and a release
// of PTT may not be dropped; it fills no faster than a person clicks.
type inbox struct {
	mu      sync.Mutex
	waiting []func()
	ready   chan struct{}
}

func newInbox() *inbox { return &inbox{ready: make(chan struct{}, 1)} }

func (in *inbox) put(intent func()) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.waiting = append(in.waiting, intent)
	select {
	case in.ready <- struct{}{}:
	default:
	}
}

func (in *inbox) take() []func() {
	in.mu.Lock()
	defer in.mu.Unlock()
	taken := in.waiting
	in.waiting = nil
	return taken
}
