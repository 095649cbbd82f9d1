package wideband

import (
	"math"
	"testing"
)

func TestAVoiceIsContinuedInPhase(t *testing.T) {
	for _, hertz := range []float64{100, 160, 250} {
		voice := func(i int) float64 {
			phase := 2 * math.Pi * hertz * float64(i) / Rate
			return 6000*math.Sin(phase) + 3000*math.Sin(3*phase)
		}
		var frame [Frame]int16
		for i := range frame {
			frame[i] = int16(voice(i))
		}
		Continue(&frame)
		for i, got := range frame {
			if want := voice(Frame + i); math.Abs(float64(got)-want) > 2 {
				t.Fatalf("%v Hz: sample %d is %d, want %.0f", hertz, i, got, want)
			}
		}
	}
}
