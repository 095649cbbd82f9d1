package load

import (
	"math"
	"sync/atomic"
	"time"
)

// Times sums up some durations, in milliseconds. Each figure is at most 1% too high.
type Times struct {
	Count  int64   `json:"count"`
	Median float64 `json:"median_ms"`
	P95    float64 `json:"p95_ms"`
	P99    float64 `json:"p99_ms"`
	Max    float64 `json:"max_ms"`
}

const bucketRatio = 1.01

// Histogram gathers durations from any goroutine, in constant memory. Its buckets reach from 1 µs to an hour.
type Histogram struct {
	buckets [2212]atomic.Int64
}

// Add counts one duration.
func (h *Histogram) Add(d time.Duration) {
	micros := max(float64(d)/float64(time.Microsecond), 1)
	h.buckets[min(int(math.Ceil(math.Log(micros)/math.Log(bucketRatio))), len(h.buckets)-1)].Add(1)
}

// Times sums up what has been added.
func (h *Histogram) Times() Times {
	var count int64
	for i := range h.buckets {
		count += h.buckets[i].Load()
	}
	if count == 0 {
		return Times{}
	}
	percentile := func(percent int64) float64 {
		i := 0
		for left := (count*percent+99)/100 - h.buckets[0].Load(); left > 0; left -= h.buckets[i].Load() {
			i++
		}
		return math.Ceil(math.Pow(bucketRatio, float64(i))) / 1000
	}
	return Times{Count: count, Median: percentile(50), P95: percentile(95), P99: percentile(99), Max: percentile(100)}
}
