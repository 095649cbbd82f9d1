//go:build interop && linux && !amd64

package probe

import "time"

// CanShiftClock says that [ShiftClock] works on this processor.
const CanShiftClock = false

// ShiftClock must not be called here.
func ShiftClock(time.Duration) { panic("the clock can be shifted only on amd64") }
