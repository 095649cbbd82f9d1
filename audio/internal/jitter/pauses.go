package jitter

import "math"

const (
	alwaysQuiet = 100     // RMS: -50 dBFS
	neverQuiet  = 1000    // RMS: -30 dBFS
	keptPause   = 60 * ms // shorter gaps belong to words, and words must stay apart
)

// pauses tells the pauses of one talker from their speech, over steady background noise too.
type pauses struct {
	speech, noise float64 // recent highest and lowest RMS
	quietFor      int
}

// newPauses starts in a pause, so that silence before the first word can go whole.
func newPauses() pauses { return pauses{noise: neverQuiet, quietFor: keptPause} }

// inPause takes each frame in turn and reports whether nobody would miss it.
func (p *pauses) inPause(pcm []int16) bool {
	var energy int64
	for _, v := range pcm {
		energy += int64(v) * int64(v)
	}
	rms := math.Sqrt(float64(energy) / float64(len(pcm)))
	p.speech = max(rms, p.speech*0.995)
	p.noise = min(rms, p.noise*1.02+1)

	if rms > max(alwaysQuiet, min(2*p.noise, p.speech/6, neverQuiet)) {
		p.quietFor = 0
		return false
	}
	p.quietFor += len(pcm)
	return p.quietFor > keptPause
}
