package ui

import (
	"fmt"
	"time"

	"muster/internal/view"
)

// From any of these on, a listener notices.
const (
	poorLoss      = 5
	poorJitter    = 30 * time.Millisecond
	poorRoundTrip = 300 * time.Millisecond
)

func qualityIsPoor(q view.Quality) bool {
	return q.LossPercent >= poorLoss || q.Jitter >= poorJitter || q.RoundTrip >= poorRoundTrip
}

func qualityInk(q view.Quality) ink {
	if qualityIsPoor(q) {
		return inkAmber
	}
	return inkMuted
}

// words takes the name for the round trip that there is room for.
func qualityWords(q view.Quality, roundTrip string) string {
	var parts []string
	if q.Heard {
		parts = append(parts, fmt.Sprintf("loss %d%%", q.LossPercent), fmt.Sprintf("jitter %d ms", q.Jitter.Milliseconds()))
	}
	if q.RoundTrip > 0 {
		parts = append(parts, fmt.Sprintf("%s %d ms", roundTrip, q.RoundTrip.Milliseconds()))
	}
	return joinWords(parts...)
}
