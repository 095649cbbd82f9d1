package app

import (
	"slices"
	"sync"
)

// inbox carries intents to the desk, in order. It has no bound, because Fyne's goroutine may not wait and a release
// of PTT may not be dropped; it fills no faster than a person clicks.
type inbox struct {
	mu      sync.Mutex
	waiting []letter
	ready   chan struct{}
}

type letter struct {
	intent func()
	lasts  bool
}

func newInbox() *inbox { return &inbox{ready: make(chan struct{}, 1)} }

// put is for what belongs to the shift, and is dropped with it.
func (in *inbox) put(intent func()) { in.add(letter{intent, false}) }

// keep is for what holds on any system. It may run between shifts.
func (in *inbox) keep(intent func()) { in.add(letter{intent, true}) }

func (in *inbox) add(l letter) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.waiting = append(in.waiting, l)
	select {
	case in.ready <- struct{}{}:
	default:
	}
}

func (in *inbox) take() []func() { return in.takeUnless(func(letter) bool { return false }) }

// takeLasting drops the rest.
func (in *inbox) takeLasting() []func() {
	return in.takeUnless(func(l letter) bool { return !l.lasts })
}

func (in *inbox) takeUnless(dropped func(letter) bool) (taken []func()) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, l := range slices.DeleteFunc(in.waiting, dropped) {
		taken = append(taken, l.intent)
	}
	in.waiting = nil
	return taken
}

func queued(d *desk, act func()) func() { return func() { d.inbox.put(act) } }

func queued1[A any](d *desk, act func(A)) func(A) {
	return func(a A) { d.inbox.put(func() { act(a) }) }
}

func queued2[A, B any](d *desk, act func(A, B)) func(A, B) {
	return func(a A, b B) { d.inbox.put(func() { act(a, b) }) }
}

func lasting(d *desk, act func()) func() { return func() { d.inbox.keep(act) } }

func lasting1[A any](d *desk, act func(A)) func(A) {
	return func(a A) { d.inbox.keep(func() { act(a) }) }
}

func lasting2[A, B any](d *desk, act func(A, B)) func(A, B) {
	return func(a A, b B) { d.inbox.keep(func() { act(a, b) }) }
}
