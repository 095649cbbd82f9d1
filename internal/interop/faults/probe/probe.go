//go:build interop && linux

// Package probe is linked into a program under test. It moves the wall clock as that process alone sees it, and tells
// what the process holds.
package probe

import (
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"
)

// Jump is how far [Forward] and [Back] move the clock. It is past the journal's default retention.
const Jump = 40 * 24 * time.Hour

// The signals that [Serve] obeys.
const (
	Forward = syscall.SIGUSR1
	Back    = syscall.SIGUSR2
	Report  = syscall.SIGWINCH
)

// The lines with which it answers on standard error.
const (
	Jumped      = "probe: the clock has jumped\n"
	UsageFormat = "probe: heap %d goroutines %d\n"
)

// Serve obeys the signals for as long as the program runs.
func Serve() {
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, Forward, Back, Report)
	go func() {
		for s := range signals {
			switch s {
			case Forward:
				ShiftClock(Jump)
				fmt.Fprint(os.Stderr, Jumped)
			case Back:
				ShiftClock(-Jump)
				fmt.Fprint(os.Stderr, Jumped)
			default:
				var memory runtime.MemStats
				runtime.GC()
				runtime.GC() // pools are emptied in two steps
				runtime.ReadMemStats(&memory)
				fmt.Fprintf(os.Stderr, UsageFormat, memory.HeapAlloc, runtime.NumGoroutine())
			}
		}
	}()
}
