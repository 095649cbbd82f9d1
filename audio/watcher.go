package audio

import (
	"sync"
	"sync/atomic"
	"time"
)

const scanInterval = time.Second

// watcher keeps an inventory of the sound system, from when an engine first uses a card. It is
// apart from the lines, since a scan can hang.
type watcher struct {
	latest     atomic.Pointer[inventory] // nil while there is none to be had
	starting   sync.Once
	quit, done chan struct{}
}

func (w *watcher) start() {
	w.starting.Do(func() {
		w.quit, w.done = make(chan struct{}), make(chan struct{})
		go w.run()
	})
}

func (w *watcher) run() {
	defer close(w.done)
	var s scanner
	defer s.close()
	for {
		select {
		case <-w.quit:
			return
		case <-time.After(scanInterval):
		}
		if found, err := s.scan(); err == nil {
			w.latest.Store(&found)
		} else {
			w.latest.Store(nil)
		}
	}
}

func (w *watcher) close() {
	w.starting.Do(func() {}) // it may not start from now on
	if w.quit != nil {
		close(w.quit)
		select {
		case <-w.done:
		case <-time.After(closeTimeout):
		}
	}
}
