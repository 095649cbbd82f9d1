package audio

import (
	"math"
	"slices"
	"sync/atomic"

	"muster/audio/internal/jitter"
)

// Levels are the RMS of a frame in dBFS, and rates are for each 20 ms.
const (
	levelTarget = -18.0 // for the loud parts of speech
	levelGate   = -50.0 // nothing below is taken for speech,
	levelSpan   = 15.0  // nor this far under the talker's voice
	maxBoost    = 18.0
	maxCut      = -12.0
	boostRate   = 1.5  // dB
	levelAttack = 0.4  // the share of a rise in the voice that is followed,
	levelDecay  = 0.02 // and of a fall
	voicedAbove = 0.7  // correlation
	pitchRate   = 8000 // Hz
)

// leveller brings one talk burst to a set level. It works on whole frames as they are decoded, so
// it sees a loud onset coming and adds no delay. Only voiced sound moves the gain: in a pause it
// stands still, and noise does not swell.
type leveller struct {
	jitter.Decoder
	on *atomic.Bool

	heard bool    // a voice has been
	voice float64 // its level
	pitch int     // its last period, in samples at pitchRate
	boost float64 // in dB, at the end of the last frame
}

func (l *leveller) Decode(payload []byte, pcm []int16) int {
	n := l.Decoder.Decode(payload, pcm)
	l.level(pcm[:n])
	return n
}

func (l *leveller) Recover(next []byte, pcm []int16) bool {
	ok := l.Decoder.Recover(next, pcm)
	if ok {
		l.level(pcm)
	}
	return ok
}

func (l *leveller) Conceal(pcm []int16) {
	l.Decoder.Conceal(pcm)
	l.level(pcm)
}

func (l *leveller) Stretch(pcm []int16) {
	l.Decoder.Stretch(pcm)
	l.level(pcm)
}

func (l *leveller) Paused() bool { return jitter.Paused(l.Decoder) }

func (l *leveller) level(pcm []int16) {
	on := l.on.Load()
	if !on && l.boost == 0 {
		return
	}
	for frame := range slices.Chunk(pcm, frameSamples) {
		from := l.boost
		if !on {
			l.boost -= min(max(l.boost, -boostRate), boostRate)
		} else if l.listen(frame) {
			l.boost = min(max(levelTarget-l.voice, maxCut), maxBoost, l.boost+boostRate)
		}
		headroom := math.MaxInt16 / float64(max(1, peak(frame)))
		first, last := min(math.Pow(10, from/20), headroom), min(math.Pow(10, l.boost/20), headroom)
		const unit = 1 << 32
		gain, step := int64(first*unit), int64((last-first)*unit)/int64(len(frame))
		for i, v := range frame {
			frame[i] = int16(int64(v) * gain >> 32)
			gain += step
		}
	}
}

// listen reports whether a frame is the talker's voice, and if so follows its level.
func (l *leveller) listen(frame []int16) bool {
	var energy int64
	for _, v := range frame {
		energy += int64(v) * int64(v)
	}
	level := 10 * math.Log10(float64(energy)/float64(len(frame))/(math.MaxInt16*math.MaxInt16))
	switch {
	case level < levelGate, l.heard && level < l.voice-levelSpan, !l.voiced(frame):
		return false
	case !l.heard:
		l.heard, l.voice = true, level
	case level > l.voice:
		l.voice += levelAttack * (level - l.voice)
	default:
		l.voice += levelDecay * (level - l.voice)
	}
	return true
}

// voiced reports whether a frame repeats itself at a pitch of 80 to 400 Hz, or a multiple.
func (l *leveller) voiced(frame []int16) bool {
	const step, shortest, longest = SampleRate / pitchRate, pitchRate / 400, pitchRate / 80
	var room [frameSamples / step]int64
	var energy [len(room) + 1]int64 // of all before each sample
	low := room[:len(frame)/step]
	for i := range low {
		var sum int64
		for _, v := range frame[i*step : (i+1)*step] {
			sum += int64(v)
		}
		low[i], energy[i+1] = sum, energy[i]+sum*sum
	}
	lags := min(longest, len(low)-len(low)/3-1) - shortest + 1
	first := max(0, l.pitch-shortest-1) // a voice keeps near its pitch, so the search is short from there
	for try := range lags {
		lag := shortest + (first+try)%lags
		var both int64
		for i, v := range low[lag:] {
			both += v * low[i]
		}
		early, late := energy[len(low)-lag], energy[len(low)]-energy[lag]
		if float64(both) > voicedAbove*math.Sqrt(float64(early)*float64(late)) {
			l.pitch = lag
			return true
		}
	}
	return false
}
