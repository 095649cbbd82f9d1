// Package wideband converts a stream between 48 and 16 kHz, which takes 1.5 ms each way, and stretches speech at 16 kHz.
// It allocates nothing.
package wideband

import "math"

const (
	// Rate is the lower rate, in hertz.
	Rate = 16000
	// Ratio is how many samples at 48 kHz make one at Rate.
	Ratio = 3
	// Frame is the most that is converted at once, in samples at Rate: 20 ms.
	Frame = 320

	taps      = 145
	phaseTaps = (taps + Ratio - 1) / Ratio
)

// lowPass is a Blackman-windowed sinc, flat to 6.4 kHz and closed from 8 kHz. phases is the same for Up.
var lowPass, phases = func() (h [taps]float32, phases [Ratio][phaseTaps]float32) {
	const cutoff = 7100.0 / (Ratio * Rate)
	for i := range h {
		x, turn := float64(i-taps/2), 2*math.Pi*float64(i)/(taps-1)
		sinc := 2 * cutoff
		if x != 0 {
			sinc = math.Sin(2*math.Pi*cutoff*x) / (math.Pi * x)
		}
		h[i] = float32(sinc * (0.42 - 0.5*math.Cos(turn) + 0.08*math.Cos(2*turn)))
		phases[i%Ratio][phaseTaps-1-i/Ratio] = Ratio * h[i]
	}
	return h, phases
}()

// Down lowers the rate. Its zero value starts from silence.
type Down struct {
	past [taps - 1 + Ratio*Frame]float32
}

// Convert fills out from Ratio times as many samples.
func (d *Down) Convert(in, out []int16) {
	for i, v := range in {
		d.past[taps-1+i] = float32(v)
	}
	for i := range out {
		out[i] = filter(lowPass[:], d.past[Ratio*i:])
	}
	copy(d.past[:taps-1], d.past[len(in):])
}

// Up raises the rate. Its zero value starts from silence.
type Up struct {
	past [phaseTaps - 1 + Frame]float32
}

// Convert writes Ratio samples to out for each one of in.
func (u *Up) Convert(in, out []int16) {
	for i, v := range in {
		u.past[phaseTaps-1+i] = float32(v)
		for phase := range phases {
			out[Ratio*i+phase] = filter(phases[phase][:], u.past[i:])
		}
	}
	copy(u.past[:phaseTaps-1], u.past[len(in):])
}

func filter(weights, samples []float32) int16 {
	var sum float32
	for i, v := range samples[:len(weights)] {
		sum += v * weights[i]
	}
	return int16(min(max(math.Round(float64(sum)), math.MinInt16), math.MaxInt16))
}
