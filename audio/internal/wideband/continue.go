package wideband

import "math"

// Continue replaces a frame with a guess at the next: its last pitch period, again and again.
func Continue(frame *[Frame]int16) {
	last, period := *frame, periodOf(frame)
	for i := range frame {
		frame[i] = last[Frame-period+i%period]
	}
}

// periodOf returns the distance, for a voice of 80 to 400 Hz, at which a frame's end is most like what came before.
func periodOf(frame *[Frame]int16) int {
	const shortest, longest = Rate / 400, Rate / 80
	period, best := longest, 0.0
	for lag := shortest; lag <= longest; lag++ {
		var both, energy int64
		for i := longest; i < Frame; i++ {
			before := int64(frame[i-lag])
			both, energy = both+int64(frame[i])*before, energy+before*before
		}
		if likeness := float64(both) / math.Sqrt(float64(energy+1)); likeness > best {
			period, best = lag, likeness
		}
	}
	return period
}
