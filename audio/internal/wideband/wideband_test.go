package wideband

import (
	"math"
	"testing"
)

// residue sends a tone down and up. It returns, in dB, what comes out beside the tone times gain, 3 ms later.
func residue(hertz, gain float64) float64 {
	const amplitude, frames, delay = 30000, 10, taps - 1
	tone := func(n int) float64 { return amplitude * math.Sin(2*math.Pi*hertz*float64(n)/(Ratio*Rate)) }
	var down Down
	var up Up
	var energy float64
	high, low := make([]int16, Ratio*Frame), make([]int16, Frame)
	for frame := range frames + 1 {
		for i := range high {
			high[i] = int16(math.Round(tone(frame*len(high) + i)))
		}
		down.Convert(high, low)
		up.Convert(low[:100], high)
		up.Convert(low[100:], high[Ratio*100:])
		for i, v := range high {
			if frame > 0 {
				energy += math.Pow(float64(v)-gain*tone(frame*len(high)+i-delay), 2)
			}
		}
	}
	return 10 * math.Log10(energy/(frames*Ratio*Frame)/(amplitude*amplitude/2))
}

func TestSpeechPassesAndNothingFoldsIntoIt(t *testing.T) {
	passed, stopped := math.Inf(-1), math.Inf(-1)
	for hertz := 50.0; hertz < 24000; hertz += 130 {
		if hertz <= 6200 {
			passed = max(passed, residue(hertz, 1))
		} else if hertz >= 8000 {
			stopped = max(stopped, residue(hertz, 0))
		}
	}
	if t.Logf("error up to 6.2 kHz: %.0f dB; left of sound above 8 kHz: %.0f dB", passed, stopped); passed > -55 || stopped > -70 {
		t.Fail()
	}
}
