// Package audiotest makes and recognises test sounds, and has in-memory sound devices. All sound
// is mono at 48 kHz, as in package audio, which this package does not import.
package audiotest

import (
	"math"
	"time"
)

const (
	sampleRate = 48000
	window     = sampleRate / 50 // 20 ms
	audible    = 0.01            // of full scale
)

// Samples is the number of samples in d.
func Samples(d time.Duration) int { return int(d * sampleRate / time.Second) }

// Tone returns a sine wave at 0.3 of full scale.
func Tone(hertz float64, d time.Duration) []int16 {
	pcm := make([]int16, Samples(d))
	for i := range pcm {
		pcm[i] = int16(0.3 * math.MaxInt16 * math.Sin(2*math.Pi*hertz*float64(i)/sampleRate))
	}
	return pcm
}

// Amplitude is the strength of one frequency over all of pcm, as a share of full scale, by
// Goertzel's algorithm. It is 0.3 for a Tone of that frequency.
func Amplitude(pcm []int16, hertz float64) float64 {
	if len(pcm) == 0 {
		return 0
	}
	k := 2 * math.Cos(2*math.Pi*hertz/sampleRate)
	var a, b float64
	for _, v := range pcm {
		a, b = float64(v)+k*a-b, a
	}
	return 2 * math.Sqrt(max(0, a*a+b*b-k*a*b)) / float64(len(pcm)) / math.MaxInt16
}

// Frequency finds the strongest frequency from 100 to 4,000 Hz, to the nearest 10 Hz, or 0 in
// silence. It sums short windows, so gaps and jumps in phase do not mislead it.
func Frequency(pcm []int16) float64 {
	var power [401]float64
	for ; len(pcm) > 0; pcm = pcm[min(window, len(pcm)):] {
		part := pcm[:min(window, len(pcm))]
		if rms(part) < audible {
			continue
		}
		for step := 10; step < len(power); step++ {
			a := Amplitude(part, float64(10*step)) * float64(len(part))
			power[step] += a * a
		}
	}
	best := 0
	for step, p := range power {
		if p > power[best] {
			best = step
		}
	}
	return float64(10 * best)
}

// Heard is for how long a frequency sounds in pcm at a third of Tone's strength or more, to about
// 10 ms. Frequencies must be 200 Hz apart to be told apart.
func Heard(pcm []int16, hertz float64) time.Duration {
	const hop = 5 * time.Millisecond
	var total time.Duration
	for ; len(pcm) >= window/2; pcm = pcm[Samples(hop):] {
		if Amplitude(pcm[:window/2], hertz) >= 0.1 {
			total += hop
		}
	}
	return total
}

func rms(pcm []int16) float64 {
	var sum float64
	for _, v := range pcm {
		sum += float64(v) * float64(v)
	}
	return math.Sqrt(sum/float64(len(pcm))) / math.MaxInt16
}
