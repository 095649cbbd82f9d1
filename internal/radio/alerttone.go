package radio

import (
	"errors"
	"time"

	"muster/audio"
	"muster/client"
)

// alertPatience is how long an alert tone waits for a floor. Nobody holds a button, so nobody would let go.
const alertPatience = 5 * time.Second

// ErrTransmitting is the error of an alert tone while PTT is held.
var ErrTransmitting = errors.New("an alert tone cannot be sent while PTT is held")

// SendAlertTone takes the floor in the calls and those patched to them, sends the whole tone in each from its grant,
// and gives the floor back. It returns at once, and replaces a tone that is being sent.
func (r *Radio) SendAlertTone(tone audio.AlertTone, calls ...*client.Call) error {
	if err := tone.Validate(); err != nil {
		return err
	}
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	if r.held != nil && r.held.tone == 0 {
		return ErrTransmitting
	}
	return r.begin(calls, tone)
}

// AlertTone returns the tone that is being sent or waits for a floor, or 0.
func (r *Radio) AlertTone() audio.AlertTone {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	if r.held == nil {
		return 0
	}
	return r.held.tone
}

// boundAlert gives up on a floor that does not come, and then on a tone that a dead input keeps from ending.
func (r *Radio) boundAlert(l *leg) {
	for i, wait := range []time.Duration{alertPatience, audio.AlertDuration + time.Second} {
		select {
		case <-l.ended:
			return
		case <-time.After(wait):
		}
		r.pttMu.Lock()
		if !l.over && (!l.granted || i > 0) {
			r.drop(l)
		}
		r.pttMu.Unlock()
	}
}
