package radio

import (
	"errors"
	"fmt"

	"muster/audio"
	"muster/client"
)

// ErrCannotTalk is the error of a press on a call that is still ringing, or over.
var ErrCannotTalk = errors.New("that call is not running")

// press is PTT held on one call. The target is fixed for as long as it lasts.
type press struct {
	call         *client.Call
	transmission *audio.Transmission
	permitted    bool
	released     chan struct{}
}

// Press holds PTT on a call. While PTT is held, a further press does nothing, whatever its target.
func (r *Radio) Press(call *client.Call) error {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	if r.held != nil {
		return nil
	}
	if phase := call.State().Phase; phase == client.PhaseRinging || phase == client.PhaseEnded {
		r.sound.Play(audio.ToneDenied)
		return ErrCannotTalk
	}
	call.Press()
	return r.hold(call)
}

// CallAndPress places a call with PTT held on it, letting go of any other.
func (r *Radio) CallAndPress(request client.CallRequest) (*client.Call, error) {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	r.letGo()
	request.Talk = true
	call, err := r.Call(request)
	if err != nil {
		r.sound.Play(audio.ToneDenied)
		return nil, err
	}
	return call, r.hold(call)
}

// Release lets go of PTT: the last of the speech is sent, and then the floor is given back.
func (r *Radio) Release() {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	r.letGo()
}

// Held returns the call on which PTT is held, or nil. A refusal, or the call's end, lets go.
func (r *Radio) Held() *client.Call {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	if r.held == nil {
		return nil
	}
	return r.held.call
}

func (r *Radio) hold(call *client.Call) error {
	r.held = &press{call: call, released: make(chan struct{})}
	if r.recorded {
		return nil
	}
	return r.transmit()
}

func (r *Radio) transmit() (err error) {
	p := r.held
	if p.transmission, err = r.sound.Transmit(audio.Codec(p.call.State().Codec), p.call.Send); err != nil {
		// The floor is still held: a terminal without sound can signal.
		return fmt.Errorf("nothing will be heard: %w", err)
	}
	if r.recorded {
		go r.releaseAtEnd(p)
	}
	return nil
}

func (r *Radio) releaseAtEnd(p *press) {
	select {
	case <-p.transmission.Drained():
	case <-p.released:
		return
	}
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	if r.held == p {
		r.letGo()
	}
}

func (r *Radio) letGo() {
	p := r.held
	if p == nil {
		return
	}
	r.held = nil
	close(p.released)
	if p.transmission != nil {
		p.transmission.Stop()
	}
	p.call.Release()
}

// granted sounds the permit tone, unless the event is of a press that is already over.
func (r *Radio) granted(call *client.Call) {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	p := r.held
	if p == nil || p.call != call || p.permitted || call.State().Floor.State != client.FloorTalking {
		return
	}
	p.permitted = true
	r.sound.Play(audio.TonePermit)
	if r.recorded && r.transmit() != nil {
		r.letGo()
	}
}

// cutOff closes the microphone of a user who is not heard, and tells them so.
func (r *Radio) cutOff(call *client.Call) {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	if r.held == nil || r.held.call != call {
		return
	}
	switch call.State().Floor.State {
	case client.FloorRequesting, client.FloorQueued, client.FloorTalking: // pressed again since
	default:
		r.letGo()
		r.sound.Play(audio.ToneDenied)
	}
}
