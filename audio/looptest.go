package audio

import "sync/atomic"

const (
	loopSamples = 3 * SampleRate
	// loopPatience is how many frames a loop test waits for an input that has stopped.
	loopPatience = 10 * SampleRate / frameSamples
)

// LoopState is how far a loop test has come.
type LoopState string

// The states, in order.
const (
	LoopRecording LoopState = "recording"
	LoopPlaying   LoopState = "playing"
	LoopDone      LoopState = "done"
)

// LoopTest lets users hear their own microphone. Nothing of it is transmitted.
type LoopTest struct {
	playback *Playback
	pcm      [loopSamples]int16
	recorded atomic.Int64 // samples; the output reads pcm only once it is full
	loudest  meter

	// The output's callback alone touches these.
	silence [frameSamples]int16
	waited  int
	played  bool
}

// StartLoopTest records the input for three seconds and then plays that on the main output. It
// stops any test before it.
func (e *Engine) StartLoopTest() (*LoopTest, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.closed {
		return nil, ErrClosed
	}
	t := &LoopTest{}
	t.playback = e.mixer.start(t.next)
	if old := e.loopTest.Swap(t); old != nil {
		old.Stop()
	}
	return t, nil
}

// State is cheap to poll.
func (t *LoopTest) State() LoopState {
	switch {
	case t.playback.over():
		return LoopDone
	case t.recorded.Load() < loopSamples:
		return LoopRecording
	default:
		return LoopPlaying
	}
}

// Peak is the loudest that was recorded, on the scale of [Engine.InputLevel]; 0 means silence.
func (t *LoopTest) Peak() float64 { return t.loudest.level() }

// Stop ends the test at once.
func (t *LoopTest) Stop() { t.playback.Stop() }

func (t *LoopTest) capture(pcm []int16) {
	if t.State() == LoopRecording {
		n := copy(t.pcm[t.recorded.Load():], pcm)
		t.loudest.update(peak(pcm[:n]), 0) // no time passes for it, so it never falls
		t.recorded.Add(int64(n))
	}
}

func (t *LoopTest) next() []int16 {
	switch {
	case t.played, t.waited == loopPatience:
		return nil
	case t.recorded.Load() < loopSamples:
		t.waited++
		return t.silence[:]
	default:
		t.played = true
		return t.pcm[:]
	}
}
