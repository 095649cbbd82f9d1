//go:build cgo

package audio

import (
	"sync/atomic"
	"syscall"
	"time"
)

// thread is the one on which miniaudio runs a device. Once PulseAudio has dropped the stream, it
// sleeps in poll for ever and closing hangs, which would cost one of the server's 64 connections
// for each unplugging. A signal ends the poll, and the Go runtime ignores a stray SIGURG.
type thread struct{ id atomic.Int64 }

// note runs on the thread.
func (t *thread) note() {
	if t.id.Load() == 0 {
		t.id.Store(int64(syscall.Gettid()))
	}
}

// nudgeDuring wakes the thread again and again while work waits for it.
func (t *thread) nudgeDuring(work func()) {
	done := make(chan struct{})
	defer close(done)
	go func() {
		for wait := 20 * time.Millisecond; wait < time.Minute; wait *= 2 {
			select {
			case <-done:
				return
			case <-time.After(wait):
			}
			if id := t.id.Load(); id != 0 {
				_ = syscall.Tgkill(syscall.Getpid(), int(id), syscall.SIGURG) // it may just have ended
			}
		}
	}()
	work()
}
