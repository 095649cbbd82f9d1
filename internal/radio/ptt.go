package radio

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"muster/audio"
	"muster/client"
)

// ErrCannotTalk is the error of a press on a call that is still ringing, or over.
var ErrCannotTalk = errors.New("that call is not running")

// Target is one of the calls on which PTT is held or an alert tone is sent. With neither flag, it waits for the floor.
type Target struct {
	Call    *client.Call
	Granted bool // the user is heard there now
	Dropped bool // it refused, cut the user off or ended, or has had its whole tone
}

// press is PTT held, or an alert tone being sent. No target is added for as long as it lasts.
type press struct {
	legs      []*leg
	tone      audio.AlertTone // 0 for speech
	permitted bool            // the tone has sounded
	completed bool            // some leg has sent all that it had to
}

// leg is a press on one call, which has a floor and a codec of its own.
type leg struct {
	call         *client.Call
	transmission *audio.Transmission
	granted      bool
	over         bool
	ended        chan struct{}
}

// on returns the running leg on a call, or nil.
func (p *press) on(call *client.Call) *leg {
	if p != nil {
		for _, l := range p.legs {
			if l.call == call && !l.over {
				return l
			}
		}
	}
	return nil
}

func (p *press) first() *leg {
	if i := slices.IndexFunc(p.legs, func(l *leg) bool { return !l.over }); i >= 0 {
		return p.legs[i]
	}
	return nil
}

// Press holds PTT on a call, and on those patched to it. While PTT is held, a further press does nothing, whatever
// its target.
func (r *Radio) Press(call *client.Call) error { return r.PressAll(call) }

// PressAll is Press for several calls, and fails only if none is running. The permit tone sounds at the first grant,
// and the denied tone when no call is left. An alert tone stops, and hands over the floors that are still wanted.
func (r *Radio) PressAll(calls ...*client.Call) error {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	if r.held != nil && r.held.tone == 0 {
		return nil
	}
	return r.begin(calls, 0)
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
	l := &leg{call: call, ended: make(chan struct{})}
	r.held = &press{legs: []*leg{l}}
	if r.recorded {
		return call, nil
	}
	return call, r.transmit(l)
}

// Release lets go of PTT, or stops an alert tone: the last of the sound is sent, and then each floor is given back.
func (r *Radio) Release() {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	r.letGo()
}

// Held returns the first call on which PTT is still held, or nil. A refusal, or a call's end, lets go of that call.
func (r *Radio) Held() *client.Call {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	if r.held == nil || r.held.tone != 0 {
		return nil
	}
	return r.held.first().call
}

// Targets returns the calls of the press or alert tone in hand, patched ones included, or nothing once it is over.
func (r *Radio) Targets() (targets []Target) {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	if r.held != nil {
		for _, l := range r.held.legs {
			targets = append(targets, Target{Call: l.call, Granted: l.granted && !l.over, Dropped: l.over})
		}
	}
	return targets
}

func running(call *client.Call) bool {
	phase := call.State().Phase
	return phase != client.PhaseRinging && phase != client.PhaseEnded
}

// begin starts a press, in place of any alert tone.
func (r *Radio) begin(calls []*client.Call, tone audio.AlertTone) (err error) {
	p := &press{tone: tone}
	for _, call := range r.takeFromPatches(calls) {
		p.legs = append(p.legs, &leg{call: call, over: !running(call), ended: make(chan struct{})})
		if l := r.held.on(call); l != nil && p.on(call) != nil {
			l.stop() // and keep its floor
		}
	}
	r.letGo()
	if p.first() == nil {
		r.sound.Play(audio.ToneDenied)
		return ErrCannotTalk
	}
	r.held = p
	for _, l := range p.legs {
		if l.over {
			continue
		}
		l.call.Press()
		if tone != 0 {
			go r.boundAlert(l)
		} else if !r.recorded {
			err = cmp.Or(err, r.transmit(l))
		}
	}
	for _, l := range p.legs {
		r.noteGrant(l.call) // a floor that was handed over brings no event
	}
	return err
}

func (r *Radio) transmit(l *leg) (err error) {
	tone := r.held.tone
	encoding := func() audio.Encoding {
		now := l.call.Encoding()
		return audio.Encoding{Codec: audio.Codec(now.Codec), Mode: now.Mode}
	}
	send := func(frame []byte) {
		r.board.spoke(l.call, frame)
		l.call.Send(frame)
	}
	if tone != 0 {
		l.transmission, err = r.sound.TransmitAlert(encoding, tone, send)
	} else {
		l.transmission, err = r.sound.TransmitAs(encoding, send)
	}
	if err != nil {
		// The floor is still held: a terminal without sound can signal.
		return fmt.Errorf("nothing will be heard: %w", err)
	}
	if r.recorded || tone != 0 {
		go r.releaseAtEnd(l, l.transmission)
	}
	return nil
}

func (r *Radio) releaseAtEnd(l *leg, t *audio.Transmission) {
	select {
	case <-t.Drained():
	case <-l.ended:
		return
	}
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	if !l.over {
		r.held.completed = true
		r.drop(l)
	}
}

// stop ends the leg's sound, but leaves its floor.
func (l *leg) stop() {
	l.over = true
	close(l.ended)
	if l.transmission != nil {
		l.transmission.Stop()
	}
}

func (r *Radio) letGo() {
	if r.held == nil {
		return
	}
	for _, l := range r.held.legs {
		if !l.over {
			l.stop()
			l.call.Release()
		}
	}
	r.held = nil
}

// drop ends one leg. If it was the last, the press is over, and a user who was cut short is told so.
func (r *Radio) drop(l *leg) {
	l.stop()
	l.call.Release()
	if p := r.held; p.first() == nil {
		if r.held = nil; !p.completed {
			r.sound.Play(audio.ToneDenied)
		}
	}
}

func (r *Radio) granted(call *client.Call) {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	r.noteGrant(call)
}

// noteGrant sounds the permit tone and starts what waits for the floor, unless that press is already over.
func (r *Radio) noteGrant(call *client.Call) {
	p := r.held
	l := p.on(call)
	if l == nil || l.granted || call.State().Floor.State != client.FloorTalking {
		return
	}
	l.granted = true
	if p.tone == 0 && !p.permitted {
		p.permitted = true
		r.sound.Play(audio.TonePermit)
	}
	if (r.recorded || p.tone != 0) && r.transmit(l) != nil {
		r.drop(l)
	}
}

// cutOff closes the microphone to a call in which the user is not heard.
func (r *Radio) cutOff(call *client.Call) {
	r.pttMu.Lock()
	defer r.pttMu.Unlock()
	if l := r.held.on(call); l != nil && !pressed(call.State().Floor.State) { // or else pressed again since
		r.drop(l)
	}
}

func pressed(state client.FloorState) bool {
	return state == client.FloorRequesting || state == client.FloorQueued || state == client.FloorTalking
}
