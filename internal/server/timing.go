package server

import (
	"time"

	"muster/internal/mcptt"
)

// Timing names the server's share of one of the times of TS 22.179 §6.15.
type Timing int

// The timings.
const (
	// FloorAccess (KPI 1) runs from a Floor Request to its Floor Granted, where the floor was free.
	FloorAccess Timing = iota
	// CallSetUp (KPI 2) runs from the caller's INVITE to its 200, which waits for the first invitee.
	CallSetUp
	// Relaying (KPI 3) runs from reading a packet of speech to sending its last copy.
	Relaying
	// LateEntry (KPI 4) runs from an INVITE for a running call, sent or received, until speech is relayed to that
	// device. A device that rang is not counted.
	LateEntry
)

// Timer is given each timing, with the kind of its call, from any goroutine. It may not wait.
type Timer func(Timing, mcptt.Kind, time.Duration)

// timed reports a timing that ends now.
func (c *call) timed(what Timing, began time.Time) {
	if c.server.timer != nil && !began.IsZero() {
		c.server.timer(what, c.kind, time.Since(began))
	}
}
