package arbiter

import (
	"strings"
	"testing"
	"time"

	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/geo"
)

const allIdle = "desk Idle, medic Idle, engine Idle, police Idle"

var queueing = Config{QueueSize: 10}

func inEmergency(m *Member) { m.Emergency = true }

func TestImplicitRequestIsGrantedToASoleMember(t *testing.T) {
	c := emptyCall(t, Config{SSRC: 9})
	c.do(Join{Leg: desk, Member: memberOf(desk), Implicit: true}, Join{Leg: medic, Member: memberOf(medic)})
	want := floor.Message{
		Type: floor.Granted, AckWanted: true, SSRC: 9, Duration: floor.Some(30 * time.Second), Priority: floor.Some[uint8](200),
		AudioSSRC: floor.Some[uint32](101), Indicator: floor.Normal, Sequence: c.last(medic).Sequence,
	}
	if got := c.last(desk); got != want {
		t.Errorf("granted with %+v", got)
	}
	c.want(desk, "desk Granted, medic Taken")
	c.do(Join{Leg: engine, Member: memberOf(engine), Implicit: true})
	c.want(desk, "engine Taken, engine Deny 1")
	c.do(Received{desk, floor.Message{Type: floor.Release, AckWanted: true}})
	c.want(nobody, "desk Ack, desk Idle, medic Idle, engine Idle")
}

func TestRequestsThatAreDenied(t *testing.T) {
	c := emptyCall(t, Config{QueueSize: 1})
	c.do(Join{Leg: medic, Member: memberOf(medic)}, from(medic, floor.Request))
	c.want(nobody, "medic Idle, medic Deny 3")

	c = newCall(t, Config{QueueSize: 1}, true)
	c.do(from(engine, floor.Request), from(police, floor.Request))
	c.want(medic, "engine #1, police Deny 7")
	c.do(changed(police, func(m *Member) { m.Queueing = false }), from(police, floor.Request))
	c.want(medic, "police Deny 1")
	c.do(changed(desk, func(m *Member) { m.ReceiveOnly = true }), from(desk, floor.Request))
	c.want(medic, "desk Deny 5")
}

func TestGrantIsRepeatedUntilAckOrMedia(t *testing.T) {
	ack := Received{medic, floor.Message{Type: floor.Granted}.Acknowledgement(floor.FromParticipant)}
	for _, sign := range []Event{ack, Media{medic}} {
		c := newCall(t, queueing, false)
		c.do(from(medic, floor.Request))
		c.wait(time.Second)
		c.want(medic, "medic Granted, desk Taken, engine Taken, police Taken, medic Granted")
		c.do(sign)
		c.wait(2 * time.Second)
		c.want(medic, "")
	}
}

func TestSilenceFreesTheFloorAndEndsTheCall(t *testing.T) {
	c := newCall(t, Config{HangTime: 30 * time.Second}, true)
	c.wait(t1EndOfMedia)
	c.want(nobody, allIdle)
	c.wait(30 * time.Second)
	c.want(nobody, strings.Repeat(allIdle+", ", c7Idle-1)+"Inactive{}")
}

func TestTalkLimitRevokesThenCutsOff(t *testing.T) {
	c := newCall(t, Config{TalkLimit: 10 * time.Second, HangTime: time.Second}, true)
	c.wait(10*time.Second, Media{medic})
	c.want(medic, "medic Revoke 2")
	c.wait(t3Grace, Media{medic})
	c.want(nobody, "medic Revoke 2, medic Revoke 2, "+allIdle)
}

func TestRepeatedRequestsDoNotOutlastTheTalkLimit(t *testing.T) {
	c := newCall(t, Config{TalkLimit: 10 * time.Second, QueueSize: 1}, true)
	c.do(from(engine, floor.Request))
	c.wait(6*time.Second, from(medic, floor.Request))
	if left := c.last(medic).Duration.Value; left != 4*time.Second {
		t.Errorf("granted %v more", left)
	}
	c.wait(4*time.Second+t3Grace, from(medic, floor.Request))
	if talker, _ := c.Talker(); talker != engine {
		t.Errorf("%s talks", names[talker])
	}
}

func TestQueueIsByPriorityThenArrival(t *testing.T) {
	c := newCall(t, queueing, true)
	c.do(asking(engine, 50), asking(police, 50), asking(engine, 50))
	c.want(medic, "engine #1, police #2, engine #1")
	c.do(asking(desk, 199))
	c.want(medic, "desk #1, engine #2, police #3")
	c.do(from(engine, floor.Release), from(engine, floor.QueuePositionRequest), from(police, floor.QueuePositionRequest))
	c.want(medic, "police #2, engine Taken, engine #254, police #2")
	c.do(from(medic, floor.Release))
	c.want(desk, "desk Granted, medic Taken, engine Taken, police Taken, police #1")
	c.do(Leave{desk})
	c.want(police, "police Granted, medic Taken, engine Taken")
}

func TestDispatcherPreemptsWithoutAQueue(t *testing.T) {
	c := newCall(t, Config{}, true)
	c.do(from(desk, floor.Request))
	c.want(medic, "medic Revoke 4, desk #1")
	c.do(from(medic, floor.Release))
	c.want(desk, "desk Granted, medic Taken, engine Taken, police Taken")
}

func TestNobodyPreemptsByClaimingMoreThanTheyHave(t *testing.T) {
	c := newCall(t, queueing, true)
	c.do(asking(engine, 255), Received{police, floor.Message{Type: floor.Request, Indicator: floor.Emergency}})
	c.want(medic, "engine #1, police #2")
}

func TestEmergencyPreemptsAllButAnotherEmergency(t *testing.T) {
	c := newCall(t, Config{QueueSize: 1}, true)
	c.do(from(police, floor.Request), changed(engine, inEmergency), asking(engine, 1))
	c.want(medic, "police #1, medic Revoke 4, engine #1, police #2")
	c.do(from(medic, floor.Release))
	c.want(engine, "engine Granted, desk Taken, medic Taken, police Taken, police #1")
	c.do(changed(medic, inEmergency), from(medic, floor.Request)) // a full queue takes it all the same
	c.want(engine, "medic #1, police #2")
}

func TestQueuedMemberWhoFallsIntoEmergencyPreempts(t *testing.T) {
	c := newCall(t, queueing, true)
	c.do(from(engine, floor.Request), changed(engine, inEmergency))
	c.want(medic, "engine #1, medic Revoke 4, engine #1")
}

func TestSecondPreemptorIsDeniedIfItCannotQueue(t *testing.T) {
	c := newCall(t, Config{}, true)
	c.do(from(desk, floor.Request), changed(engine, inEmergency), from(engine, floor.Request))
	c.want(medic, "medic Revoke 4, desk #1, engine #1, desk #2")
	c.do(from(medic, floor.Release))
	c.want(engine, "engine Granted, desk Taken, medic Taken, police Taken, desk Deny 1")
}

func TestRevokeRequestNeedsTheRightAndTheRightName(t *testing.T) {
	stop := func(by, whom Leg) Event {
		return Received{by, floor.Message{Type: floor.RevokeRequest, RevokeUser: memberOf(whom).User}}
	}
	c := newCall(t, queueing, true)
	c.do(stop(engine, medic), stop(desk, police))
	c.want(medic, "")
	c.do(stop(desk, medic), stop(desk, medic))
	c.want(medic, "medic Revoke 7")
}

func TestLosingTheRightToTalk(t *testing.T) {
	mute := func(m *Member) { m.ReceiveOnly = true }
	c := newCall(t, queueing, true)
	c.do(from(engine, floor.Request), changed(engine, mute), changed(medic, mute))
	c.want(medic, "engine #1, engine Deny 5, medic Revoke 3")
}

func TestOnlyTheOriginatorTalksInABroadcast(t *testing.T) {
	c := newCall(t, Config{Indicator: floor.Broadcast}, false)
	c.do(from(medic, floor.Request), from(desk, floor.Request))
	if m := c.last(engine); m.MayRequest != floor.Some(false) || m.Indicator != floor.Broadcast {
		t.Errorf("announced with %+v", m)
	}
	c.want(desk, "medic Deny 5, desk Granted, medic Taken, engine Taken, police Taken")
	c.do(from(desk, floor.Release))
	c.want(nobody, allIdle+", BroadcastEnded{}")
}

func TestUpgradeIsAnnounced(t *testing.T) {
	c := newCall(t, queueing, true)
	c.do(Indicate{floor.Emergency})
	if got := c.last(desk).Indicator; got != floor.Emergency|floor.Queueing {
		t.Errorf("indicator %04x", got)
	}
	c.want(medic, "medic Granted, desk Taken, engine Taken, police Taken")
}

func TestTakenShowsOnlyTheCheckedAliasAndASharedLocation(t *testing.T) {
	here := floor.Some(geo.Point{Lat: 48, Lon: 8})
	request := Received{medic, floor.Message{Type: floor.Request, Alias: "sip:mayor@x.org", Location: here}}
	c := newCall(t, queueing, false)
	c.do(request)
	if m := c.last(desk); m.GrantedParty != "sip:medic@x.org" || m.Alias != "" || m.Location.Set {
		t.Errorf("announced with %+v", m)
	}
	c.do(changed(medic, func(m *Member) { m.Alias, m.SharesLocation = "sip:chief@x.org", true }))
	if m := c.last(desk); m.Alias != "sip:chief@x.org" || m.Location != here {
		t.Errorf("announced with %+v", m)
	}
}

func TestLateRTPIsForgivenButEndlessRTPIsDropped(t *testing.T) {
	c := newCall(t, queueing, true)
	c.do(from(engine, floor.Request), from(medic, floor.Release), Media{engine})
	c.actions = nil
	c.wait(400*time.Millisecond, Media{medic}, Media{engine})
	c.want(engine, "")
	c.wait(100*time.Millisecond+dropAfter, Media{medic}, Media{engine})
	c.want(engine, strings.Repeat("medic Revoke 3, ", 5)+"Drop{2}")
}

func TestStrayPacketsFarApartDropNobody(t *testing.T) {
	c := newCall(t, queueing, false)
	c.do(Media{engine})
	c.wait(time.Minute)
	c.do(Media{engine})
	c.want(nobody, "engine Revoke 3, engine Revoke 3")
}

func TestEventsOfALegThatLeftAreIgnored(t *testing.T) {
	c := newCall(t, queueing, false)
	c.do(Leave{police}, Leave{police}, from(police, floor.Request), Media{police}, changed(police, inEmergency))
	c.want(nobody, "")
}

func BenchmarkBurstAmong5000(b *testing.B) {
	a, now := New(queueing), time.Unix(1e9, 0)
	for leg := range Leg(5000) {
		a.Step(now, Join{Leg: leg, Member: memberOf(medic)})
	}
	for b.Loop() {
		a.Step(now, from(medic, floor.Request))
		a.Step(now, from(medic, floor.Release))
	}
}
