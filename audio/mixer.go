package audio

import "math"

// limiterRelease is the share of its gain reduction that the limiter keeps from one sample to
// the next: a time constant of 100 ms.
const limiterRelease = 1 - 1.0/(100*samplesPerMilli)

// mixer sums the calls and the tones. Only the output's callback calls render.
type mixer struct {
	receivers list[*Receiver]
	tones     tonePlayer

	sum, part [frameSamples]int32
	reduction float64 // 0 leaves the sound as it is
}

func (m *mixer) render(pcm []int16) {
	for len(pcm) > 0 {
		n := min(len(pcm), len(m.sum))
		sum := m.sum[:n]
		clear(sum)
		for _, r := range m.receivers.load() {
			r.addTo(sum, m.part[:n])
		}
		m.tones.addTo(sum)
		m.limit(pcm[:n], sum)
		pcm = pcm[n:]
	}
}

// limit turns an overloaded mix down at once and up again slowly, which keeps speech clearer
// than clipping does.
func (m *mixer) limit(pcm []int16, sum []int32) {
	if m.reduction < 1e-4 && peak(sum) <= math.MaxInt16 {
		m.reduction = 0
		for i, v := range sum {
			pcm[i] = int16(v)
		}
		return
	}
	for i, v := range sum {
		m.reduction *= limiterRelease
		if size := math.Abs(float64(v)); size > math.MaxInt16 {
			m.reduction = max(m.reduction, 1-math.MaxInt16/size)
		}
		pcm[i] = int16(float64(v) * (1 - m.reduction))
	}
}
