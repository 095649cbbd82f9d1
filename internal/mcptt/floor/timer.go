package floor

import "time"

// Timer is the moment at which one of the timers of §11 expires. The zero Timer is stopped.
type Timer struct{ at time.Time }

// Start sets the timer to expire d after now.
func (t *Timer) Start(now time.Time, d time.Duration) { t.at = now.Add(d) }

// Stop keeps the timer from expiring.
func (t *Timer) Stop() { t.at = time.Time{} }

// Running reports whether the timer was started and has neither been stopped nor fired.
func (t *Timer) Running() bool { return !t.at.IsZero() }

// Left returns the time until a running timer expires.
func (t *Timer) Left(now time.Time) time.Duration { return t.at.Sub(now) }

// Fire reports whether the timer has expired, and stops it if so.
func (t *Timer) Fire(now time.Time) bool {
	if !t.Running() || now.Before(t.at) {
		return false
	}
	t.Stop()
	return true
}

// Earliest returns when the first of the timers expires, or the zero time if none runs.
func Earliest(timers ...Timer) time.Time {
	var first time.Time
	for _, t := range timers {
		if t.Running() && (first.IsZero() || t.at.Before(first)) {
			first = t.at
		}
	}
	return first
}
