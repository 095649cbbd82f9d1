package app

import (
	"context"
	"sync"
	"sync/atomic"

	"muster/internal/view"
	"muster/ui"
)

// bridge carries snapshots and orders to Fyne's goroutine. At most one post is waiting. It draws the newest snapshot,
// and then carries out every order in turn.
type bridge struct {
	post   func(func())
	views  *ui.Console
	frame  *frame
	closed atomic.Bool

	mu     sync.Mutex
	newest *view.Snapshot
	orders []func(*ui.Console)
}

func (b *bridge) publish(snapshot view.Snapshot) { b.send(func() { b.newest = &snapshot }) }

// order never drops or reorders, so it can carry the release of a pedal.
func (b *bridge) order(do func(*ui.Console)) { b.send(func() { b.orders = append(b.orders, do) }) }

func (b *bridge) send(add func()) {
	if b.closed.Load() {
		return
	}
	b.mu.Lock()
	posted := b.newest != nil || len(b.orders) > 0
	add()
	b.mu.Unlock()
	if !posted {
		b.post(b.draw)
	}
}

// flush waits until the window has drawn what was published.
func (b *bridge) flush(ctx context.Context) {
	drawn := make(chan struct{})
	b.order(func(*ui.Console) { close(drawn) })
	select {
	case <-drawn:
	case <-ctx.Done():
	}
}

// preview draws the newest snapshot ahead of its post, so that the first frame need not be an old one.
func (b *bridge) preview() {
	b.mu.Lock()
	snapshot := b.newest
	b.mu.Unlock()
	if snapshot != nil {
		b.frame.dress(snapshot)
		b.views.Update(*snapshot)
	}
}

func (b *bridge) draw() {
	b.mu.Lock()
	snapshot, orders := b.newest, b.orders
	b.newest, b.orders = nil, nil
	b.mu.Unlock()
	if b.closed.Load() {
		return
	}
	if snapshot != nil {
		b.frame.follow(snapshot)
		b.views.Update(*snapshot)
	}
	for _, do := range orders {
		do(b.views)
	}
}
