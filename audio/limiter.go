package audio

import "math"

// limiterRelease is the share of its gain reduction that the limiter keeps from one sample to
// the next: a time constant of 100 ms.
const limiterRelease = 1 - 1.0/(100*samplesPerMilli)

type limiter struct {
	reduction float64 // 0 leaves the sound as it is
}

// limit turns an overloaded mix down at once and up again slowly, which keeps speech clearer
// than clipping does.
func (l *limiter) limit(pcm []int16, sum []int32) {
	if l.reduction < 1e-4 && peak(sum) <= math.MaxInt16 {
		l.reduction = 0
		for i, v := range sum {
			pcm[i] = int16(v)
		}
		return
	}
	for i, v := range sum {
		l.reduction *= limiterRelease
		if size := math.Abs(float64(v)); size > math.MaxInt16 {
			l.reduction = max(l.reduction, 1-math.MaxInt16/size)
		}
		pcm[i] = int16(float64(v) * (1 - l.reduction))
	}
}
