//go:build interop && linux

package probe

import (
	"sync"
	"sync/atomic"
	"time"
)

// CanShiftClock says that [ShiftClock] works on this processor.
const CanShiftClock = true

var (
	shiftSeconds int64
	hookOnce     = sync.OnceFunc(hook)
)

// hook puts a function between Go's runtime and the kernel's clock_gettime. Go does not call the C library for the
// time, so libfaketime has no effect, and a time namespace has no wall clock of its own.
func hook()

// ShiftClock moves this process's wall clock by whole seconds. Its monotonic clock runs on, as in a real jump.
func ShiftClock(by time.Duration) {
	hookOnce()
	atomic.AddInt64(&shiftSeconds, int64(by/time.Second))
}
