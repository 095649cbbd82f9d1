package audio

import (
	"math"
	"time"
)

// Route is one of the two outputs.
type Route int

// The outputs.
const (
	RouteMain Route = iota
	RouteSecond
)

// Decibels is a volume, where 0 leaves the sound as it is.
type Decibels float64

// A volume is kept within these.
const (
	MinVolume Decibels = -40
	MaxVolume Decibels = 12
)

const duckedGain = 0.3548 // -9 dB

func (d Decibels) gain() float64 {
	if math.IsNaN(float64(d)) {
		return 1
	}
	return math.Pow(10, float64(min(max(d, MinVolume), MaxVolume))/20)
}

// Listening is how a call is heard. A receiver starts with the zero value.
type Listening struct {
	// Selected calls play on the main output. The others play on the second. Without one, and if
	// any call is selected, they are ducked by 9 dB while it sounds or the engine transmits.
	Selected bool
	Muted    bool
	Volume   Decibels
	// Emergency calls play on the main output at 0 dB or more, whatever is muted or selected.
	Emergency bool
}

func (l Listening) route(now conditions) Route {
	if now.secondWorks && !l.Selected && !l.Emergency {
		return RouteSecond
	}
	return RouteMain
}

func (l Listening) gain(volume float64, now conditions) float64 {
	switch {
	case l.Emergency:
		return max(1, volume)
	case l.Muted, now.allMuted:
		return 0
	case l.Selected:
		return volume
	default:
		return volume * now.unselected
	}
}

// Listen changes how the call is heard, without a click.
func (r *Receiver) Listen(l Listening) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.listening, r.volume = l, l.Volume.gain()
}

// SetSecondVolume sets the volume of the calls on the second output, on top of their own.
func (e *Engine) SetSecondVolume(volume Decibels) {
	e.mixer.secondGain.Store(math.Float64bits(volume.gain()))
}

// MuteAll silences every call but emergencies until a time. One that has passed ends the silence.
func (e *Engine) MuteAll(until time.Time) { e.mixer.mutedUntil.Store(&until) }

// MutedUntil returns when MuteAll ends, or the zero time if it has.
func (e *Engine) MutedUntil() time.Time { return e.mixer.muteEnd() }

// SetLevelControl says whether quiet and loud talkers are brought to one level. It starts off.
func (e *Engine) SetLevelControl(on bool) { e.levelling.Store(on) }
