package audio

import (
	"math"
	"sync/atomic"
)

const (
	meterRange = 60.0  // dB below full scale at which the meter rests
	meterFall  = 100.0 // dB a second: slow enough for a screen that looks ten times a second
)

// meter is a peak meter with one writer and any number of readers.
type meter struct{ bits atomic.Uint64 }

func (m *meter) level() float64 { return math.Float64frombits(m.bits.Load()) }

// update takes the peak of the latest block of the given length.
func (m *meter) update(peak int32, samples int) {
	level := max(0, m.level()-meterFall/meterRange*float64(samples)/SampleRate)
	if peak > 0 {
		level = max(level, min(1, 1+20*math.Log10(float64(peak)/math.MaxInt16)/meterRange))
	}
	m.bits.Store(math.Float64bits(level))
}

func peak[T int16 | int32](pcm []T) int32 {
	var highest, lowest int32
	for ; len(pcm) >= 4; pcm = pcm[4:] { // by fours, so that each comparison need not wait for the last
		a, b, c, d := int32(pcm[0]), int32(pcm[1]), int32(pcm[2]), int32(pcm[3])
		highest, lowest = max(highest, max(max(a, b), max(c, d))), min(lowest, min(min(a, b), min(c, d)))
	}
	for _, v := range pcm {
		highest, lowest = max(highest, int32(v)), min(lowest, int32(v))
	}
	return max(highest, -lowest)
}
