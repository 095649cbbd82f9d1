package webradio

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"muster/client"
)

// colleaguesAlerted is how many of its own service a unit's alert asks for.
const colleaguesAlerted = 3

// verb is what a page asks for. Any message, such as "beat", also says that the page is alive.
type verb string

const (
	verbPress     verb = "press"
	verbRelease   verb = "release" // the finger was lifted
	verbDrop      verb = "drop"    // the press was broken off
	verbEmergency verb = "emergency"
	verbCancel    verb = "cancel-emergency"
	verbMove      verb = "move"
	verbLeave     verb = "leave-call"
	verbGiveBack  verb = "give-back"
)

// command is a message from the page. page/static/types.js has its other half.
type command struct {
	Verb verb `json:"verb"`
	// At is the page's clock, in milliseconds.
	At    float64 `json:"at"`
	Press int     `json:"press"`
	To    *place  `json:"to"`
}

func (p *phone) onMessage(data []byte, arrived time.Time) {
	var c command
	if err := json.Unmarshal(data, &c); err != nil {
		p.logger.Debug("a phone's message cannot be read", "error", err)
		return
	}
	at := time.Duration(c.At * float64(time.Millisecond))
	p.up.observe(at, arrived)
	p.answered, p.silence = true, 0
	switch c.Verb {
	case verbPress:
		p.onPress(c.Press, at)
	case verbRelease:
		p.onRelease()
	case verbDrop:
		p.letGo()
	case verbEmergency:
		p.client.RaiseAlert(p.colleagues())
	case verbCancel:
		p.cancelEmergency()
	case verbMove:
		p.move(c.To)
	case verbLeave:
		if p.letGo(); p.call != nil {
			p.call.Leave()
		}
	case verbGiveBack:
		p.stop()
	default:
		return
	}
	p.publish()
}

// colleagues are the criteria of the unit's alert. The dispatchers get it whatever they are.
func (p *phone) colleagues() string {
	at := p.client.Position()
	for _, user := range p.client.Directory() {
		if user.ID == p.unit.ID && len(user.Tags) > 0 && at != nil {
			return fmt.Sprintf("tag:%s, nearest:%d;%.5f;%.5f", user.Tags[0], colleaguesAlerted, at.Lat, at.Lon)
		}
	}
	return ""
}

func (p *phone) ownAlert() (client.Alert, bool) {
	for _, alert := range p.client.Alerts() {
		if alert.User == p.unit.ID {
			return alert, true
		}
	}
	return client.Alert{}, false
}

// cancelEmergency leaves an alert that the server has until the server has cleared it.
func (p *phone) cancelEmergency() {
	alert, open := p.ownAlert()
	if !open {
		p.client.CancelEmergency()
	}
	if !open || p.cancelling {
		return
	}
	p.cancelling = true
	p.helpers.Go(func() {
		ctx, cancel := context.WithTimeout(p.ctx, requestTimeout)
		defer cancel()
		err := p.client.CancelAlert(ctx, alert.Group, "")
		p.do(func() {
			if p.cancelling = false; err != nil {
				p.say("The emergency was not cancelled: " + err.Error() + ".")
			}
		})
	})
}

func (p *phone) move(to *place) {
	if to == nil {
		return
	}
	if err := p.client.SetPosition(client.Point{Lat: to.Lat, Lon: to.Lon}); err != nil {
		p.say("The position was not set: " + err.Error() + ".")
	}
}

func (p *phone) onEvent(ev client.Event) {
	switch ev := ev.(type) {
	case client.Registered:
		p.registered = true
	case client.Disconnected:
		p.registered = false
	case client.CallIncoming:
		ev.Call.Answer() // a private call may ring in spite of the answer mode
	case client.CallEstablished:
		p.turnTo(ev.Call)
	case client.FloorRefused:
		if ev.Call == p.call {
			p.cutOff(ev.Sentence)
		}
	case client.FloorExpiring:
		p.say("Your time to talk is nearly up.")
	case client.CallEnded:
		if ev.Call == p.call {
			p.cutOff(ev.Sentence())
		}
		if ev.Reason != client.EndLeft {
			p.say(ev.Sentence())
		}
	case client.AlertRefused:
		if !ev.Retrying {
			p.say("Nobody was alerted. " + ev.Err.Sentence())
		}
	case client.AlertCleared:
		if _, another := p.ownAlert(); ev.User == p.unit.ID && !another && !p.client.Emergency().AlertPending {
			p.client.CancelEmergency()
			p.say("Your emergency has been cleared.")
		}
	}
}

func (p *phone) say(sentence string) {
	p.notice = notice{Number: p.notice.Number + 1, Text: strings.TrimRight(sentence, ".") + "."}
}
