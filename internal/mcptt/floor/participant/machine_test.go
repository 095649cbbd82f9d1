package participant

import (
	"slices"
	"testing"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/geo"
)

const (
	ownSSRC, medicSSRC, engineSSRC = 10, 11, 12

	medic  mcptt.ID = "sip:medic@x.org"
	engine mcptt.ID = "sip:engine@x.org"
)

// radio drives one machine on a fake clock.
type radio struct {
	*testing.T
	*Machine
	now  time.Time
	sent []floor.Message
}

func ringing(t *testing.T) *radio {
	return &radio{T: t, Machine: New(Config{SSRC: 1, Priority: 100, Indicator: floor.Normal}), now: time.Unix(1e9, 0)}
}

func inCall(t *testing.T) *radio {
	r := ringing(t)
	r.do(Established{}, idle(1))
	return r
}

func talking(t *testing.T) *radio {
	r := inCall(t)
	r.do(Press{}, granted(2))
	r.want(Talking, floor.Request, floor.Ack)
	return r
}

func (r *radio) do(events ...Event) {
	for _, ev := range events {
		r.sent = append(r.sent, r.Step(r.now, ev)...)
	}
}

func (r *radio) wait(d time.Duration) {
	end := r.now.Add(d)
	for at := r.Machine.Deadline(); !at.IsZero() && !at.After(end); at = r.Machine.Deadline() {
		r.now = at
		r.do(Timeout{})
	}
	r.now = end
}

// want checks the state, and what was sent since the last check.
func (r *radio) want(state State, sent ...floor.Type) {
	r.Helper()
	var got []floor.Type
	for _, m := range r.sent {
		got = append(got, m.Type)
	}
	r.sent = nil
	if r.Status().State != state || !slices.Equal(got, sent) {
		r.Fatalf("%v after sending %v; want %v after %v", r.Status().State, got, state, sent)
	}
}

func (r *radio) wantTalker(id mcptt.ID) {
	r.Helper()
	if got := r.Status().Talker; got != id {
		r.Fatalf("the talker is %q, want %q", got, id)
	}
}

func (r *radio) wantRefusal(want Refusal) {
	r.Helper()
	if got := r.Status().Refusal; got != want {
		r.Fatalf("the refusal is %+v, want %+v", got, want)
	}
}

func idle(n uint16) Event { return Received{floor.Message{Type: floor.Idle, Sequence: floor.Some(n)}} }

func taken(n uint16, user mcptt.ID, ssrc uint32) Event {
	return Received{floor.Message{Type: floor.Taken, Sequence: floor.Some(n), GrantedParty: user, AudioSSRC: floor.Some(ssrc)}}
}

func granted(n uint16) Event {
	return Received{floor.Message{
		Type: floor.Granted, AckWanted: true, Sequence: floor.Some(n),
		Duration: floor.Some(30 * time.Second), AudioSSRC: floor.Some[uint32](ownSSRC),
	}}
}

func position(n uint8) Event {
	return Received{floor.Message{Type: floor.QueuePositionInfo, Queue: floor.Some(floor.QueueInfo{Position: n})}}
}

func revoke(cause floor.Cause) Event {
	return Received{floor.Message{Type: floor.Revoke, Cause: cause}}
}

func TestPressTalkRelease(t *testing.T) {
	r := inCall(t)
	here := geo.Point{Lat: 48, Lon: 8}
	r.do(Press{Alias: "sip:chief@x.org", Location: &here})
	want := floor.Message{
		Type: floor.Request, SSRC: 1, Priority: floor.Some[uint8](100), Indicator: floor.Normal,
		Alias: "sip:chief@x.org", Location: floor.Some(here),
	}
	if r.sent[0] != want {
		t.Errorf("sent %+v", r.sent[0])
	}
	r.want(Requesting, floor.Request)
	r.do(granted(2), Press{})
	r.want(Talking, floor.Ack)
	if s := r.Status(); s.AudioSSRC != ownSSRC || s.TalkUntil != r.now.Add(30*time.Second) {
		t.Errorf("the grant is %+v", s)
	}
	r.do(Release{})
	r.want(Releasing, floor.Release)
	r.do(idle(3))
	r.want(Idle)
	if s := r.Status(); s != (Status{MayRequest: true}) || !r.Machine.Deadline().IsZero() {
		t.Errorf("left with %+v until %v", s, r.Machine.Deadline())
	}
}

func TestPTTBeforeTheCallIsEstablished(t *testing.T) {
	implicit, inAnswer := Established{Implicit: true}, Established{Implicit: true, Granted: true, AudioSSRC: ownSSRC}
	for name, c := range map[string]struct {
		events []Event
		state  State
		sent   []floor.Type
	}{
		"granted in the answer":   {[]Event{Press{}, inAnswer}, Talking, nil},
		"grant overtakes answer":  {[]Event{Press{}, granted(1), implicit}, Talking, []floor.Type{floor.Ack}},
		"grant still to come":     {[]Event{Press{}, implicit}, Requesting, nil},
		"request not accepted":    {[]Event{Press{}, Established{}}, Requesting, []floor.Type{floor.Request}},
		"let go, granted":         {[]Event{Press{}, Release{}, inAnswer}, Releasing, []floor.Type{floor.Release}},
		"let go, grant to come":   {[]Event{Press{}, Release{}, implicit}, Releasing, []floor.Type{floor.Release}},
		"let go, nothing asked":   {[]Event{Press{}, Release{}, Established{}}, Idle, nil},
		"let go and pressed anew": {[]Event{Press{}, Release{}, Press{}, inAnswer}, Talking, nil},
		"late entry":              {[]Event{taken(7, medic, medicSSRC), Established{}}, Receiving, nil},
	} {
		t.Run(name, func(t *testing.T) {
			r := ringing(t)
			r.do(c.events...)
			r.want(c.state, c.sent...)
		})
	}
}

func TestUnansweredRequestIsRepeatedThenGivenUp(t *testing.T) {
	r := inCall(t)
	r.do(Press{})
	r.wait(3 * time.Second)
	r.want(Requesting, floor.Request, floor.Request, floor.Request, floor.Request)
	r.wait(time.Minute)
	r.want(Idle, floor.Release, floor.Release, floor.Release)
	r.wantRefusal(Refusal{Count: 1, Kind: NoAnswer})
}

func TestAfterADenyOnlyANewPressTalks(t *testing.T) {
	r := inCall(t)
	deny := Received{floor.Message{Type: floor.Deny, Cause: floor.DenyQueueFull, Text: "busy"}}
	r.do(Press{}, deny, deny)
	r.want(Idle, floor.Request)
	r.wantRefusal(Refusal{Count: 1, Kind: Denied, Cause: floor.DenyQueueFull, Text: "busy"})
	r.do(granted(2))
	r.want(Releasing, floor.Ack, floor.Release)
	r.do(idle(3), Release{}, Press{}, granted(4))
	r.want(Talking, floor.Request, floor.Ack)
}

func TestRevokeStopsTheTalkerOnce(t *testing.T) {
	r := talking(t)
	r.do(revoke(floor.RevokePreempted), revoke(floor.RevokePreempted))
	r.want(Releasing, floor.Release, floor.Release)
	r.do(taken(3, medic, medicSSRC), granted(2))
	r.want(Receiving, floor.Ack, floor.Release)
	r.wantTalker(medic)
	r.wantRefusal(Refusal{Count: 1, Kind: Revoked, Cause: floor.RevokePreempted})
}

func TestQueuedRequestTalksAsSoonAsItIsGranted(t *testing.T) {
	r := inCall(t)
	r.do(Press{}, taken(2, medic, medicSSRC), position(2), taken(3, engine, engineSSRC), position(1))
	r.want(Queued, floor.Request)
	r.wantTalker(engine)
	if got := r.Status().QueuePosition; got != 1 {
		t.Errorf("position %d", got)
	}
	r.do(granted(4))
	r.want(Talking, floor.Ack)
	r.wantTalker("")
}

func TestQueuedRequestChecksOnItsPlace(t *testing.T) {
	r := inCall(t)
	r.do(Press{}, position(1))
	r.wait(t104Position)
	r.want(Queued, floor.Request, floor.QueuePositionRequest)
	r.do(position(floor.NotQueued), position(1))
	r.want(Queued, floor.Request)
	r.wait(4 * t104Position)
	r.want(Releasing, floor.QueuePositionRequest, floor.QueuePositionRequest, floor.QueuePositionRequest, floor.Release)
	r.wantRefusal(Refusal{Count: 1, Kind: NoAnswer})
}

func TestEmergencyRenewsAWaitingRequest(t *testing.T) {
	r := inCall(t)
	r.do(Press{}, position(3), Configure{Priority: 255, Indicator: floor.Emergency})
	if m := r.sent[len(r.sent)-1]; m.Priority.Value != 255 || m.Indicator != floor.Emergency {
		t.Errorf("sent %+v", m)
	}
	r.want(Requesting, floor.Request, floor.Request)
}

func TestPressWhileReleasing(t *testing.T) {
	for name, answers := range map[string][]Event{
		"in order":                    {idle(3), granted(4)},
		"the idle comes late":         {granted(4), idle(3)},
		"the release was lost":        {granted(2)},
		"the request overtook":        {granted(2), idle(3), granted(4)},
		"the server is still at stop": {revoke(floor.RevokeTooLong), idle(3), granted(4)},
	} {
		r := talking(t)
		r.do(Release{}, Press{})
		r.want(Requesting, floor.Release, floor.Request)
		r.do(answers...)
		if s := r.Status(); s.State != Talking || s.Refusal.Count != 0 {
			t.Errorf("%s: %+v", name, s)
		}
	}
}

func TestTalkingEndsWhenTheServerIsSilent(t *testing.T) {
	r := talking(t)
	r.wait(30*time.Second + talkGrace - 1)
	r.want(Talking)
	r.wait(1)
	r.want(Releasing, floor.Release)
	r.wantRefusal(Refusal{Count: 1, Kind: Lost, Cause: floor.RevokeTooLong})
}

func TestOnlyANewerAnnouncementCutsATalkerOff(t *testing.T) {
	r := ringing(t)
	r.do(Established{}, idle(65533), Press{}, granted(0)) // the counter wraps
	r.do(idle(65533), taken(65534, medic, medicSSRC), idle(65535))
	r.want(Talking, floor.Request, floor.Ack)
	r.do(taken(1, engine, engineSSRC), taken(65534, medic, medicSSRC))
	r.want(Receiving)
	r.wantTalker(engine)
	r.wantRefusal(Refusal{Count: 1, Kind: Lost})
}

func TestTrailingRTPShowsNoPhantom(t *testing.T) {
	r := talking(t)
	r.do(Release{}, idle(3), Media{ownSSRC})
	r.want(Idle, floor.Release)
	r.do(taken(4, medic, medicSSRC), taken(5, engine, engineSSRC), Media{medicSSRC})
	r.wantTalker(engine)
	r.wait(time.Minute)
	r.do(idle(6))
	r.wait(trailTime - 1)
	r.do(Media{engineSSRC})
	r.want(Idle)
	r.do(Media{medicSSRC}) // a new burst whose Floor Taken is lost
	r.want(Receiving)
	r.wantTalker("")
}

func TestABurstThatEndedBeforeJoiningShowsNoPhantom(t *testing.T) {
	r := inCall(t)
	r.do(Media{engineSSRC})
	r.want(Idle)
	r.wait(trailTime)
	r.do(Media{engineSSRC})
	r.want(Receiving)
}

func TestSilentHolderIsShownAgainByName(t *testing.T) {
	withoutSSRC := Received{floor.Message{Type: floor.Taken, GrantedParty: medic}}
	for _, announcement := range []Event{taken(2, medic, medicSSRC), withoutSSRC} {
		r := inCall(t)
		r.do(announcement)
		r.wait(t103EndOfMedia)
		r.want(Idle)
		r.wantTalker("")
		r.do(Media{medicSSRC})
		r.want(Receiving)
		r.wantTalker(medic)
	}
}

func TestTakenShowsAliasLocationAndPermission(t *testing.T) {
	r := inCall(t)
	there := geo.Point{Lat: 1, Lon: 2}
	r.do(Received{floor.Message{
		Type: floor.Taken, GrantedParty: medic, Alias: "sip:chief@x.org", Location: floor.Some(there), MayRequest: floor.Some(false),
	}})
	want := Status{State: Receiving, Talker: medic, TalkerAlias: "sip:chief@x.org", TalkerLocation: there, HasLocation: true}
	if got := r.Status(); got != want {
		t.Errorf("shows %+v", got)
	}
}

func TestRevokeRequestIsRepeatedOnlyForTheSameBurst(t *testing.T) {
	r := inCall(t)
	r.do(RevokeTalker{})
	r.want(Idle)
	r.do(taken(2, medic, medicSSRC), RevokeTalker{})
	if r.sent[0].RevokeUser != medic {
		t.Errorf("sent %+v", r.sent[0])
	}
	r.wait(revokeInterval)
	r.do(taken(4, medic, medicSSRC))
	r.wait(2 * revokeInterval)
	r.want(Receiving, floor.RevokeRequest, floor.RevokeRequest)
}

func TestRequestThatOvertookTheAnswerIsRepeatedOnTheServersFirstWord(t *testing.T) {
	r := ringing(t)
	r.do(Established{}, Press{}, idle(1))
	r.want(Requesting, floor.Request, floor.Request)
}
