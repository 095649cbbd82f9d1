package audio

import (
	"math"
	"slices"
	"sync/atomic"
	"time"
)

// These are in samples.
const (
	// duckHold bridges the gap between one talker and the next.
	duckHold = 300 * samplesPerMilli
	// secondPatience is how long the second output may be quiet before the main one takes its calls.
	secondPatience = 500 * samplesPerMilli
)

// mixer sums the calls and the tones. Each output's callback alone touches its bus.
type mixer struct {
	receivers    list[*Receiver]
	playbacks    list[*Playback]
	transmitting atomic.Int32
	mutedUntil   atomic.Pointer[time.Time]
	secondGain   atomic.Uint64 // the bits of a float
	secondIdle   atomic.Int64  // samples that the main output has played since the second did

	main, second bus
	// These belong to the main output's callback. The holds are in samples.
	selection                   bool
	selectedHold, emergencyHold int
}

// bus is the mix of one output.
type bus struct {
	tones     tonePlayer
	limiter   limiter
	meter     meter
	sum, part [frameSamples]int32
}

// conditions are what a call's route and gain depend on, for one block.
type conditions struct {
	route                 Route // being rendered
	secondWorks, allMuted bool
	unselected            float64 // the gain of such calls
}

// activity is what one block found.
type activity struct {
	selection           bool // a call is selected
	selected, emergency bool // such a call is sounding
}

func (m *mixer) bus(r Route) *bus {
	if r == RouteSecond {
		return &m.second
	}
	return &m.main
}

func (m *mixer) secondWorks() bool { return m.secondIdle.Load() < secondPatience }

func (m *mixer) muteEnd() time.Time {
	if until := m.mutedUntil.Load(); until != nil && time.Now().Before(*until) {
		return *until
	}
	return time.Time{}
}

// render is the main output's callback.
func (m *mixer) render(pcm []int16) {
	for block := range slices.Chunk(pcm, frameSamples) {
		n := len(block)
		now := conditions{route: RouteMain, secondWorks: m.secondWorks(), allMuted: !m.muteEnd().IsZero(), unselected: 1}
		if m.selection && (m.selectedHold > 0 || m.emergencyHold > 0 || m.transmitting.Load() > 0) {
			now.unselected = duckedGain
		}
		m.secondIdle.Add(int64(n))
		heard := m.main.addCalls(n, m.receivers.load(), now)
		m.selection = heard.selection
		m.selectedHold, m.emergencyHold = hold(m.selectedHold-n, heard.selected), hold(m.emergencyHold-n, heard.emergency)
		gain := 1.0
		if m.emergencyHold > 0 {
			gain = duckedGain
		}
		for _, p := range m.playbacks.load() {
			p.addTo(m.main.sum[:n], m.main.part[:n], gain)
		}
		m.main.finish(block)
	}
}

// renderSecond is the second output's callback.
func (m *mixer) renderSecond(pcm []int16) {
	m.secondIdle.Store(0)
	now := conditions{route: RouteSecond, secondWorks: true, allMuted: !m.muteEnd().IsZero(), unselected: math.Float64frombits(m.secondGain.Load())}
	for block := range slices.Chunk(pcm, frameSamples) {
		m.second.addCalls(len(block), m.receivers.load(), now)
		m.second.finish(block)
	}
}

func hold(left int, sounding bool) int {
	if sounding {
		return duckHold
	}
	return max(0, left)
}

// addCalls starts a block of n samples.
func (b *bus) addCalls(n int, calls []*Receiver, now conditions) (heard activity) {
	clear(b.sum[:n])
	for _, r := range calls {
		r.addTo(b.sum[:n], b.part[:n], now, &heard)
	}
	return heard
}

func (b *bus) finish(pcm []int16) {
	sum := b.sum[:len(pcm)]
	b.tones.addTo(sum)
	b.limiter.limit(pcm, sum)
	b.meter.update(peak(pcm), len(pcm))
}
