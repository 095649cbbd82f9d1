package debrief

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"muster/internal/drill"
)

// Verdict sums a drill up, as in "Passed: 5 of 5 expectations met".
func Verdict(r drill.Result) string {
	met := 0
	for _, e := range r.Expectations {
		if e.State == drill.Met {
			met++
		}
	}
	word := "Not passed"
	switch {
	case r.Passed():
		word = "Passed"
	case len(r.Faults) > 0:
		word = "Did not run as written"
	case !r.Finished:
		word = "Stopped early"
	}
	if len(r.Expectations) == 0 {
		return word
	}
	return fmt.Sprintf("%s: %d of %d expectations met", word, met, len(r.Expectations))
}

// Outcome says what came of an expectation, as in "done in 3.2 s, of 20 s allowed".
func Outcome(e drill.Expectation) string {
	switch {
	case e.State == drill.Met:
		return fmt.Sprintf("done in %s, of %s allowed", seconds(e.Took()), seconds(e.Within))
	case e.State == drill.Missed:
		return cmp.Or(e.Message, "not done within "+seconds(e.Within))
	case e.Open:
		return "still open"
	default:
		return "not reached"
	}
}

// Took words a reaction: "3.2 s", "Never", or "Not needed".
func Took(r drill.Reaction) string {
	switch {
	case !r.Due:
		return "Not needed"
	case !r.Done:
		return "Never"
	default:
		return seconds(r.Took)
	}
}

func talks(t drill.Transmission) string { return t.Name + " talks for " + seconds(t.Length()) }

func seconds(d time.Duration) string {
	return strings.TrimSuffix(fmt.Sprintf("%.1f", d.Seconds()), ".0") + " s"
}

func clock(d time.Duration) string {
	return fmt.Sprintf("%d:%02d", d/time.Minute, d%time.Minute/time.Second)
}
