package main

import (
	"encoding/json"
	"errors"
	"io"
	"time"

	"muster/client"
	"muster/internal/narrate"
)

type jsonPrinter struct {
	encoder   *json.Encoder
	directory narrate.Directory
	failure   error
}

// jsonEvent is any struct that begins with a header.
type jsonEvent interface{ isEvent() }

func (header) isEvent() {}

func newJSONPrinter(w io.Writer) *jsonPrinter {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return &jsonPrinter{encoder: encoder}
}

func (p *jsonPrinter) setDirectory(d narrate.Directory) { p.directory = d }

func (p *jsonPrinter) event(ev client.Event) {
	switch ev := ev.(type) {
	case client.Registered:
		p.write(registeredEvent{head("registered", nil), p.directory.ID(), jsonFormat})
	case client.Disconnected:
		p.write(disconnectedEvent{head("disconnected", nil), ev.Err.Error(), codesOf(ev.Err)})
	case client.DirectoryChanged:
		p.write(directoryEvent{head("directory", nil), ev.Full, p.users(ev.Users)})
	case client.CallIncoming:
		p.write(incomingEvent{head("incoming", ev.Call), ev.Kind, p.person(ev.Caller, ""), ev.Group, ev.Ringing})
	case client.CallAuthorised:
		p.write(authorisedEvent{head("authorised", ev.Call), ev.Group, ev.PreconfiguredGroup})
	case client.CallEstablished:
		p.write(establishedEvent{head("established", ev.Call), ev.Group})
	case client.RosterChanged:
		p.write(rosterEvent{head("roster", ev.Call), p.participants(ev.Changed)})
	case client.FloorChanged:
		f := ev.Floor
		p.write(floorEvent{head("floor", ev.Call), f.State, p.person(f.Talker, ""), f.QueuePosition, stamp(f.Until), f.MayRequest})
	case client.FloorRefused:
		p.write(floorRefusedEvent{head("floor-refused", ev.Call), ev.Reason, ev.Cause, ev.Sentence})
	case client.CallEnded:
		p.write(endedEvent{head("ended", ev.Call), ev.Reason, failureOf(ev.Ending) != nil, ev.Sentence(), codesOf(ev.Err)})
	case client.EventsLost:
		p.write(eventsLostEvent{head("events-lost", nil), ev.Count})
	}
}

func (p *jsonPrinter) calling(call *client.Call, invite []client.ID) {
	p.write(callingEvent{head("calling", call), call.State().Kind, invite})
}

func (p *jsonPrinter) speech(call *client.Call, heard transmission) {
	p.write(speechEvent{head("speech", call), p.person(heard.talker, ""), time.Since(heard.began).Milliseconds()})
}

func (p *jsonPrinter) badLine(number int, err error) {
	p.write(errorEvent{header: head("error", nil), Message: err.Error(), Line: number})
}

func (p *jsonPrinter) fatal(err error) {
	p.write(errorEvent{header: head("error", nil), Message: err.Error(), Fatal: true, codes: codesOf(err)})
}

func (p *jsonPrinter) err() error { return p.failure }

func (p *jsonPrinter) write(ev jsonEvent) {
	if p.failure == nil {
		p.failure = p.encoder.Encode(ev)
	}
}

func (p *jsonPrinter) person(id client.ID, name string) person {
	if name == "" && id != "" {
		name = p.directory.Name(id)
	}
	return person{id, name}
}

func (p *jsonPrinter) users(users []client.User) []directoryUser {
	out := make([]directoryUser, len(users))
	for i, u := range users {
		out[i] = directoryUser{p.person(u.ID, u.Name), append([]string{}, u.Tags...), u.Presence} // never null
	}
	return out
}

func (p *jsonPrinter) participants(changed []client.Participant) []participant {
	out := make([]participant, len(changed))
	for i, c := range changed {
		out[i] = participant{p.person(c.ID, c.Name), c.State}
	}
	return out
}

func head(name eventName, call *client.Call) header {
	h := header{Time: stamp(time.Now()), Event: name}
	if call != nil {
		h.Call = call.ID()
	}
	return h
}

func stamp(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format("2006-01-02T15:04:05.000Z")
}

func codesOf(err error) codes {
	if refused, ok := errors.AsType[*client.RefusedError](err); ok {
		return codes{refused.Status, refused.Warning}
	}
	return codes{}
}
