// Package quota counts what each user asks of the server and holds on it.
package quota

import (
	"maps"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"muster/internal/mcptt"
)

// Pace is an allowance of requests: Burst at once, and then PerSecond.
type Pace struct{ PerSecond, Burst int }

// Rates holds each user's allowance. The zero value is ready, and it is safe for concurrent use.
type Rates struct {
	mu      sync.Mutex
	buckets map[mcptt.ID]*rate.Limiter
	// sweepAt is the size at which idle users are forgotten, as a partner may name any number of them.
	sweepAt int
}

// Take counts a request and returns zero, or else how long it is until the user may make one.
func (r *Rates) Take(now time.Time, user mcptt.ID, pace Pace) time.Duration {
	r.mu.Lock()
	defer r.mu.Unlock()
	bucket := r.buckets[user]
	if bucket == nil || bucket.Limit() != rate.Limit(pace.PerSecond) || bucket.Burst() != pace.Burst {
		r.sweep(now)
		bucket = rate.NewLimiter(rate.Limit(pace.PerSecond), pace.Burst)
		r.buckets[user] = bucket
	}
	if bucket.AllowN(now, 1) {
		return 0
	}
	return max(1, time.Duration((1-bucket.TokensAt(now))/float64(pace.PerSecond)*float64(time.Second)))
}

func (r *Rates) sweep(now time.Time) {
	if r.buckets == nil {
		r.buckets = map[mcptt.ID]*rate.Limiter{}
	}
	if len(r.buckets) >= r.sweepAt {
		maps.DeleteFunc(r.buckets, func(_ mcptt.ID, b *rate.Limiter) bool { return b.TokensAt(now) >= float64(b.Burst()) })
		r.sweepAt = 2*len(r.buckets) + 100
	}
}

// Tally counts what each user holds. The zero value is ready, and it is safe for concurrent use.
type Tally struct {
	mu   sync.Mutex
	held map[mcptt.ID]int
}

// Take counts one more, unless the user has reached the limit.
func (t *Tally) Take(user mcptt.ID, limit int) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.held[user] >= limit {
		return false
	}
	if t.held == nil {
		t.held = map[mcptt.ID]int{}
	}
	t.held[user]++
	return true
}

// Return undoes a Take.
func (t *Tally) Return(user mcptt.ID) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.held[user]--; t.held[user] == 0 {
		delete(t.held, user)
	}
}
