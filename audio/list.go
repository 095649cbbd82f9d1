package audio

import (
	"slices"
	"sync"
	"sync/atomic"
)

// list is copied on every change, so that a device callback reads it without waiting.
type list[T any] struct {
	changing sync.Mutex
	items    atomic.Pointer[[]T]
}

func (l *list[T]) load() []T {
	if items := l.items.Load(); items != nil {
		return *items
	}
	return nil
}

func (l *list[T]) add(item T) {
	l.changing.Lock()
	defer l.changing.Unlock()
	items := append(slices.Clone(l.load()), item)
	l.items.Store(&items)
}

func (l *list[T]) remove(gone func(T) bool) {
	l.changing.Lock()
	defer l.changing.Unlock()
	items := slices.DeleteFunc(slices.Clone(l.load()), gone)
	l.items.Store(&items)
}
