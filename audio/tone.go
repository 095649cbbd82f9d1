package audio

import (
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// Tone is a signal to the user. It is played locally and never transmitted.
type Tone int

// The tones differ in pitch and rhythm, so that none is taken for another.
const (
	TonePermit    Tone = iota + 1 // speak now: three chirps
	ToneDenied                    // you are not heard: one long, low tone
	ToneIncoming                  // a call has come: a short, soft, rising ring
	ToneFault                     // something has stopped working: three falling notes
	ToneEmergency                 // someone needs help: a loud, fast warble of one second
	ToneTalkLimit                 // you will be cut off soon: two short pips
	toneTest                      // see PlayTest

	toneCount = iota + 1
)

const toneFade = 3 * samplesPerMilli // avoids clicks

// note is a pitch held for a time; 0 Hz is a rest.
type note struct {
	hertz  float64
	millis int
}

var toneSounds = sync.OnceValue(func() *[toneCount][]int16 {
	return &[toneCount][]int16{
		TonePermit:    synthesise(0.25, note{1800, 24}, note{0, 24}, note{1800, 24}, note{0, 24}, note{1800, 48}),
		ToneDenied:    synthesise(0.25, note{900, 500}),
		ToneIncoming:  synthesise(0.12, note{660, 120}, note{0, 20}, note{990, 220}),
		ToneFault:     synthesise(0.25, note{620, 140}, note{0, 40}, note{470, 140}, note{0, 40}, note{350, 260}),
		ToneEmergency: synthesise(0.45, slices.Repeat([]note{{2200, 100}, {1400, 100}}, 5)...),
		ToneTalkLimit: synthesise(0.2, note{1200, 70}, note{0, 70}, note{1200, 70}),
		toneTest:      synthesise(0.25, note{440, 1000}),
	}
})

func synthesise(volume float64, notes ...note) []int16 {
	var pcm []int16
	for _, n := range notes {
		length := n.millis * samplesPerMilli
		for i := range length {
			fade := float64(min(i, length-1-i, toneFade)) / toneFade
			pcm = append(pcm, int16(volume*fade*math.MaxInt16*math.Sin(2*math.Pi*n.hertz*float64(i)/SampleRate)))
		}
	}
	return pcm
}

// Play mixes a tone into the main output and returns at once; the two alarms, ToneFault and
// ToneEmergency, also sound on the second. No tone is muted or ducked. One that is still sounding
// starts again, and an unknown one is ignored.
func (e *Engine) Play(t Tone) {
	if t <= 0 || t >= toneTest {
		return
	}
	e.mixer.main.tones.play(t)
	if (t == ToneFault || t == ToneEmergency) && e.mixer.secondWorks() {
		e.mixer.second.tones.play(t)
	}
}

// PlayTest sounds 440 Hz for a second on one output, and fails for a second one that is not running.
func (e *Engine) PlayTest(on Route) error {
	if on == RouteSecond && !e.mixer.secondWorks() {
		return errors.New("no second speaker is working")
	}
	e.mixer.bus(on).tones.play(toneTest)
	return nil
}

type tonePlayer struct {
	asked [toneCount]atomic.Pointer[[]int16]
	rest  [toneCount][]int16 // the callback's own
}

func (p *tonePlayer) play(t Tone) { p.asked[t].Store(&toneSounds()[t]) }

func (p *tonePlayer) addTo(sum []int32) {
	for t := range p.rest {
		if sound := p.asked[t].Swap(nil); sound != nil {
			p.rest[t] = *sound
		}
		n := min(len(sum), len(p.rest[t]))
		for i, v := range p.rest[t][:n] {
			sum[i] += int32(v)
		}
		p.rest[t] = p.rest[t][n:]
	}
}
