package arbiter

import (
	"time"

	"muster/internal/mcptt/floor"
)

const (
	// lateMedia is how long RTP may lag behind the end of its sender's turn.
	lateMedia = 500 * time.Millisecond
	// dropAfter is how long a leg may go on sending without permission.
	dropAfter = 5 * time.Second
)

// stray follows RTP that a leg sends without permission (§6.3.5.7). The RTP itself paces the repeats of Floor
// Revoke, so no timer is kept for each leg, and a leg that has stopped is left in peace.
type stray struct {
	forgivenUntil time.Time
	since, last   time.Time // of the present run of packets
	revokedAt     time.Time
}

func (a *Arbiter) media(now time.Time, m *member) {
	if a.holds(m) {
		a.t20.Stop()
		if a.revoking == 0 {
			a.t1.Start(now, t1EndOfMedia)
		}
		return
	}
	s := &m.stray
	if now.Before(s.forgivenUntil) {
		return
	}
	if s.since.IsZero() || now.Sub(s.last) > t8Revoke {
		s.since = now
	}
	s.last = now
	switch {
	case now.Sub(s.since) >= dropAfter:
		s.since = time.Time{}
		a.out = append(a.out, Drop{Leg: m.leg})
	case now.Sub(s.revokedAt) >= t8Revoke:
		s.revokedAt = now
		a.send(m, floor.Message{Type: floor.Revoke, Cause: floor.RevokeNoPermission, Indicator: a.indicator(m)})
	}
}
