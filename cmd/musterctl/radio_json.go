package main

import (
	"encoding/json"
	"errors"
	"io"
	"maps"
	"time"

	"muster/client"
)

type jsonPrinter struct {
	encoder   *json.Encoder
	directory directory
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

func (p *jsonPrinter) setDirectory(d directory) { p.directory = d }

func (p *jsonPrinter) event(ev client.Event) {
	switch ev := ev.(type) {
	case client.Registered:
		p.write(registeredEvent{head("registered", nil), p.directory.ID(), jsonFormat})
	case client.Disconnected:
		p.write(faultEvent{head("disconnected", nil), ev.Err.Error(), codesOf(ev.Err)})
	case client.DirectoryChanged:
		p.write(directoryEvent{head("directory", nil), ev.Full, p.users(ev.Users)})
		if ev.Full {
			p.write(describe(p.directory.System()))
		}
	case client.AliasesChanged:
		p.write(aliasesEvent{head("aliases", nil), list(ev.Gained), list(ev.Lost)})
	case client.AffiliationsChanged:
		p.write(aliasesEvent{head("affiliations", nil), list(ev.Gained), list(ev.Lost)})
	case client.ProfileUnavailable:
		p.write(faultEvent{header: head("profile-unavailable", nil), Message: ev.Err.Error()})
	case client.PositionReported:
		p.write(positionEvent{head("position", nil), p.located(ev.User, "", ev.Position)})
	case client.EmergencyChanged:
		p.write(emergencyEvent{head("emergency", nil), ev.Active, stamp(ev.Since), ev.AlertPending})
	case client.StateNotSaved:
		p.write(faultEvent{header: head("state-not-saved", nil), Message: ev.Err.Error()})
	case client.AlertRaised:
		p.write(alertRaisedEvent{head("alert-raised", nil), p.alert(ev.Alert), ev.Again})
	case client.AlertRefused:
		p.write(alertRefusedEvent{faultEvent{head("alert-refused", nil), ev.Err.Sentence(), codesOf(ev.Err)}, ev.Retrying})
	case client.AlertCleared:
		p.write(alertClearedEvent{head("alert-cleared", nil), p.alert(ev.Alert), p.person(ev.By, ""), ev.Outcome})
	case client.EventsLost:
		p.write(eventsLostEvent{head("events-lost", nil), ev.Count})
	default:
		p.callEvent(ev)
	}
}

func (p *jsonPrinter) callEvent(ev client.Event) {
	switch ev := ev.(type) {
	case client.CallIncoming:
		s := ev.Call.State()
		caller := p.located(ev.Caller, s.CallerAlias, s.CallerPosition)
		p.write(incomingEvent{head("incoming", ev.Call), ev.Kind, caller, ev.Group, ev.Ringing, s.CalledAlias, s.Criteria, s.Priority, unlessAdhoc(s.Session), s.Details.Name})
	case client.AcknowledgementChanged:
		p.write(acknowledgementEvent{head("acknowledgement", ev.Call), ev.State, stamp(ev.Deadline), p.persons(ev.Missing)})
	case client.CallUpgraded:
		p.write(upgradedEvent{head("upgraded", ev.Call), ev.Kind, p.person(ev.By, "")})
	case client.CallDowngraded:
		p.write(upgradedEvent{head("downgraded", ev.Call), client.Normal, p.person(ev.By, "")})
	case client.DetailsChanged:
		p.write(detailsEvent{head("details", ev.Call), ev.Now.Name, ev.Now.HeldOpen, ev.Now.Owner, ev.Now.OfferedTo, ev.Now.OfferedBy, ev.Now.PartnerTrouble})
	case client.CriteriaChanged:
		p.write(criteriaEvent{head("criteria", ev.Call), ev.Criteria})
	case client.FloorExpiring:
		p.write(floorExpiringEvent{head("floor-expiring", ev.Call), stamp(ev.Until)})
	case client.CallAuthorised:
		p.write(authorisedEvent{head("authorised", ev.Call), ev.Group, ev.PreconfiguredGroup})
	case client.CallEstablished:
		p.write(establishedEvent{head("established", ev.Call), ev.Group, ev.Call.State().Codec, ev.Call.State().Encryption})
	case client.KeysChanged:
		event := keysEvent{header: head("keys", nil), Ready: ev.Err == nil}
		if ev.Err != nil {
			event.Message = ev.Err.Error()
		}
		p.write(event)
	case client.LoginExpiring:
		p.write(expiringEvent{head("login-expiring", nil), stamp(ev.At)})
	case client.KeyRenewed:
		p.write(head("key-renewed", ev.Call))
	case client.KeyMissing:
		p.write(head("key-missing", ev.Call))
	case client.RosterChanged:
		p.write(rosterEvent{head("roster", ev.Call), p.participants(ev.Changed)})
	case client.RosterUnavailable:
		p.write(faultEvent{head("roster-unavailable", ev.Call), ev.Err.Error(), codesOf(ev.Err)})
	case client.FloorChanged:
		f := ev.Floor
		talker := p.located(f.Talker, f.TalkerAlias, f.TalkerPosition)
		p.write(floorEvent{head("floor", ev.Call), f.State, talker, f.QueuePosition, stamp(f.Until), f.MayRequest})
	case client.FloorRefused:
		p.write(floorRefusedEvent{head("floor-refused", ev.Call), ev.Reason, ev.Cause, ev.Sentence})
	case client.CallEnded:
		p.write(endedEvent{head("ended", ev.Call), ev.Reason, failureOf(ev.Ending) != nil, ev.Sentence(), codesOf(ev.Err)})
	}
}

func (p *jsonPrinter) calling(call *client.Call, r client.CallRequest) {
	s := call.State()
	p.write(callingEvent{head("calling", call), s.Kind, list(r.Invite), r.Required, r.Criteria, r.Alert, r.Priority, s.CallerAlias, 0, unlessAdhoc(s.Session)})
}

func (p *jsonPrinter) rejoining(call, old *client.Call) {
	p.write(callingEvent{header: head("calling", call), Kind: call.State().Kind, Invite: []client.ID{}, Rejoins: old.ID(), Session: unlessAdhoc(call.State().Session)})
}

func (p *jsonPrinter) done(c command, matches []client.ID) {
	ev := doneEvent{header: head("done", nil), Line: c.line, Command: c.Verb}
	if c.Verb == verbMatch {
		ev.Users = p.persons(matches)
	}
	p.write(ev)
}

func (p *jsonPrinter) speech(call *client.Call, heard transmission) {
	p.write(speechEvent{head("speech", call), p.located(heard.talker, heard.alias, nil), time.Since(heard.began).Milliseconds(), heard.packets})
}

func (p *jsonPrinter) badLine(number int, err error) {
	p.write(errorEvent{header: head("error", nil), Message: err.Error(), Line: number, codes: codesOf(err)})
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
	return person{ID: id, Name: name}
}

func (p *jsonPrinter) located(id, alias client.ID, at *client.Point) person {
	who := p.person(id, "")
	if id != "" {
		who.Alias, who.Position = alias, (*position)(at)
	}
	return who
}

func (p *jsonPrinter) persons(ids []client.ID) []person {
	out := make([]person, len(ids))
	for i, id := range ids {
		out[i] = p.person(id, "")
	}
	return out
}

func (p *jsonPrinter) alert(a client.Alert) alert {
	return alert{a.Group, p.located(a.User, a.Alias, a.Position), a.Criteria, stamp(a.Raised), a.Prearranged}
}

func describe(s client.System) systemEvent {
	ev := systemEvent{head("system", nil), list(s.Rights), s.MaxInvitees, s.MaxPriority, []systemAlias{}, map[string]string{}, []systemArea{}, []systemGroup{}}
	maps.Copy(ev.Labels, s.Labels)
	for _, a := range s.Aliases {
		ev.Aliases = append(ev.Aliases, systemAlias{a.ID, a.Name, a.MaxHolders, a.MayActivate, a.MayTakeOver, a.MayCall})
	}
	for _, g := range s.Groups {
		ev.Groups = append(ev.Groups, systemGroup{g.ID, g.Name})
	}
	for _, a := range s.Areas {
		ev.Areas = append(ev.Areas, systemArea{a.Name})
	}
	return ev
}

func unlessAdhoc(session client.Session) client.Session {
	if session == client.Adhoc {
		return ""
	}
	return session
}

// list keeps an empty list from being written as null.
func list[T any](items []T) []T { return append([]T{}, items...) }

func (p *jsonPrinter) users(users []client.User) []directoryUser {
	out := make([]directoryUser, len(users))
	for i, u := range users {
		out[i] = directoryUser{p.person(u.ID, u.Name), list(u.Tags), u.Presence, u.Aliases, stamp(u.Reported), u.Agency}
		out[i].Position = (*position)(u.Position)
	}
	return out
}

func (p *jsonPrinter) participants(changed []client.Participant) []participant {
	out := make([]participant, len(changed))
	for i, c := range changed {
		out[i] = participant{p.person(c.ID, c.Name), c.State, c.Entry, c.Required, c.Acknowledged, c.Agency, c.Reason}
		out[i].Alias = c.Alias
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
