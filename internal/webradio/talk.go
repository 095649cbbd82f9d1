package webradio

import (
	"errors"
	"time"

	"github.com/pion/rtp"

	"muster/client"
)

const (
	// tailTime is how long the floor is kept after a release, which overtakes the last word.
	tailTime = 250 * time.Millisecond
	// holdTime is how long a call must have been quiet before an equally urgent one takes the speaker.
	holdTime = 500 * time.Millisecond
)

// talk is the call that a phone is on, and its PTT. Speech is not decoded, so calls cannot be mixed: one is heard.
type talk struct {
	call *client.Call
	// pressed says that the microphone goes to that call, as it does until the tail ends.
	pressed bool
	tail    <-chan time.Time
	// press is the page's number for its last one, and refused that of the last which came to nothing.
	press, refused int
}

// choose moves to a more urgent call, or off one that has ended, but never in mid-sentence.
func (p *phone) choose() {
	if p.pressed {
		return
	}
	if p.call != nil && p.call.State().Phase == client.PhaseEnded {
		p.call = nil
	}
	for _, call := range p.client.Calls() {
		if p.call == nil || urgency(call) > urgency(p.call) {
			p.call = call
		}
	}
}

func urgency(call *client.Call) int { return call.State().Kind.Urgency() }

// turnTo makes a call the phone's own, unless that would interrupt something as urgent.
func (p *phone) turnTo(call *client.Call) {
	if p.pressed || call.State().Phase == client.PhaseEnded {
		return
	}
	if p.choose(); p.call == nil || urgency(call) == urgency(p.call) && time.Since(p.down.sent) > holdTime {
		p.call = call
	}
}

func (p *phone) play(h heard) {
	if h.call != p.call {
		p.turnTo(h.call)
	}
	if h.call == p.call {
		_ = p.link.speaker.WriteRTP(p.down.renumber(time.Now(), h.call.ID(), h.packet)) // the missing beats tell of a lost link
	}
}

func (p *phone) onMicrophone(packet *rtp.Packet, arrived time.Time) {
	for _, frame := range p.up.frames(packet) {
		if p.pressed {
			p.call.Send(frame)
		} else {
			p.up.keep(frame, arrived)
		}
	}
}

// onPress takes the floor, or calls the dispatchers if there is no call. at is by the page's clock.
func (p *phone) onPress(number int, at time.Duration) {
	p.press, p.tail = number, nil
	if p.pressed { // so soon after a release that the floor is still held
		return
	}
	if p.choose(); p.call != nil {
		p.call.Press()
	} else if err := p.callDesks(); err != nil {
		p.refused = number
		p.say("No call was made: " + err.Error() + ".")
		return
	}
	p.pressed = true
	for _, frame := range p.up.since(at) {
		p.call.Send(frame)
	}
}

func (p *phone) callDesks() (err error) {
	request := client.CallRequest{Talk: true}
	for _, user := range p.client.Directory() {
		if user.Desk && user.Presence != client.Offline && user.Agency == "" && user.ID != p.unit.ID {
			request.Invite = append(request.Invite, user.ID)
		}
	}
	switch {
	case !p.ready():
		return client.ErrNotRegistered
	case len(request.Invite) == 0:
		return errors.New("no dispatcher is signed in")
	}
	p.call, err = p.client.Call(request)
	return err
}

func (p *phone) ready() bool { return p.registered && p.client.System().Known }

func (p *phone) onRelease() {
	if p.pressed && p.tail == nil {
		p.tail = time.After(tailTime)
	}
}

// letGo gives the floor back at once. Only a new press takes it again.
func (p *phone) letGo() {
	if p.pressed {
		p.call.Release()
	}
	p.pressed, p.tail = false, nil
}

// cutOff is letGo for a finger that may still be down, and says why.
func (p *phone) cutOff(why string) {
	if p.pressed {
		p.letGo()
		p.refused = p.press
		p.say(why)
	}
}
