package audio

import (
	"fmt"
	"slices"
	"sync"
	"time"
)

// AlertTone is a signal that is transmitted, to call for the listeners' attention.
type AlertTone int

// What each means is the agency's choice.
const (
	AlertSteady AlertTone = iota + 1 // alert 1: 1,000 Hz
	AlertWarble                      // alert 2: 1,500 and 800 Hz in turn, 250 ms each
	AlertPulsed                      // alert 3: 1,000 Hz, 250 ms on and 250 ms off
)

// AlertDuration is the length of each alert tone.
const AlertDuration = 3 * time.Second

var alertSounds = sync.OnceValue(func() map[AlertTone][]int16 {
	const volume, millis = 0.35, int(AlertDuration / time.Millisecond)
	return map[AlertTone][]int16{
		AlertSteady: synthesise(volume, note{1000, millis}),
		AlertWarble: synthesise(volume, slices.Repeat([]note{{1500, 250}, {800, 250}}, millis/500)...),
		AlertPulsed: synthesise(volume, slices.Repeat([]note{{1000, 250}, {0, 250}}, millis/500)...),
	}
})

// Validate returns an error for a value that is none of the alert tones.
func (t AlertTone) Validate() error {
	if t < AlertSteady || t > AlertPulsed {
		return fmt.Errorf("there is no alert tone %d; they go from %d to %d", t, AlertSteady, AlertPulsed)
	}
	return nil
}

// TransmitAlert is [Engine.TransmitAs] with an alert tone in place of the input. The tone also sounds
// on the main output. Silence follows it until Stop; see [Transmission.Drained].
func (e *Engine) TransmitAlert(encoding func() Encoding, tone AlertTone, send func(frame []byte)) (*Transmission, error) {
	if err := tone.Validate(); err != nil {
		return nil, err
	}
	return e.transmit(encoding, alertSounds()[tone], send)
}

// startSidetone replaces the one before, so that a tone sent to several calls is heard once.
func (e *Engine) startSidetone(tone []int16) *Playback {
	if e.sidetone != nil {
		e.sidetone.Stop()
	}
	e.sidetone = e.mixer.start(func() (pcm []int16) {
		pcm, tone = tone, nil
		return pcm
	})
	return e.sidetone
}
