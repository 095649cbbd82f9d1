package e2e

import (
	"fmt"
	"testing"

	"muster/client"
	"muster/internal/mcptt"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func TestParticipantsAreAddedAndRemoved(t *testing.T) {
	s, ctx := Start(t, func(c *config.Config) { c.Adhoc.MaxParticipants = 2 }), Context(t)
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1")
	calls := desk.Gather(engine)
	refusedWith(t, calls[1].Add(ctx, medic.ID()), 403, 190)
	refusedWith(t, calls[0].Add(ctx, IDs("medic1", "medic2")...), 403, 189)
	refusedWith(t, calls[0].Add(ctx, ID("ghost")), 403, 187)

	must(t, calls[0].Add(ctx, medic.ID(), engine.ID()))
	desk.Sees(calls[0], medic.ID(), client.Joined)
	equal(t, "why the medic came", line(calls[0], medic.ID()).Entry, client.EntryAdded)
	must(t, calls[0].Remove(ctx, engine.ID()))
	engine.Ends(calls[1], client.EndRemoved)
	desk.Says(calls[0], "just us")
	medic.Hears("just us")
	equal(t, "what the removed unit heard", engine.HeardText(), "")
	back, err := calls[1].Rejoin()
	must(t, err)
	refused(t, engine, back, 403, 188)
}

func TestRejoinAfterLeavingOrDeclining(t *testing.T) {
	s := Start(t, lasting)
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1", Manual)
	call := desk.Place(invite("engine1", "medic1"))
	desk.Sees(call, engine.ID(), client.Joined)
	var back *client.Call
	for _, u := range []*User{engine, medic} {
		gone := Await[client.CallIncoming](u).Call
		gone.Leave()
		<-gone.Done()
		var err error
		back, err = gone.Rejoin()
		must(t, err)
		u.Says(back, "back")
		equal(t, "the group", back.State().Group, gone.State().Group)
	}
	desk.Hears("back back")

	call.End()
	medic.Ends(back, client.EndByParticipant)
	late, err := back.Rejoin()
	must(t, err)
	refused(t, medic, late, 404, 137)
}

func TestStrangerCannotJoinBySessionIdentity(t *testing.T) {
	s := Start(t)
	desk, engine, stranger := s.SignIn("desk1"), newPeer(t, s, "engine1", "tcp").signIn(), newPeer(t, s, "medic1", "tcp").signIn()
	desk.Place(invite("engine1"))
	stranger.expect(stranger.ask("INVITE", engine.accepts().contact(), featureTags+multipartType, multipart("application/sdp", stranger.sdp(""), infoType, info(adhoc))), 403, 188)
}

func TestInviteeWhoSignsInLateEntersInMidTransmission(t *testing.T) {
	s := Start(t)
	desk := s.SignIn("desk1")
	s.SignIn("engine1")
	call := desk.Place(client.CallRequest{Invite: IDs("engine1", "medic1"), Talk: true})
	desk.Floor(call, client.FloorTalking)
	desk.Sees(call, ID("medic1"), client.Unreachable)
	medic := s.SignIn("medic1")
	equal(t, "the talker", medic.Floor(medic.Joins(), client.FloorReceiving).Talker, desk.ID())
	desk.Says(call, "welcome")
	medic.Hears("welcome")
	desk.Sees(call, medic.ID(), client.Joined)
	equal(t, "why the medic came", line(call, medic.ID()).Entry, client.EntrySignedIn)
}

func TestTwoChangesAtOnceFromOneSideBothApply(t *testing.T) {
	s, ctx := Start(t), Context(t)
	desk := s.SignIn("desk1")
	call := desk.Gather(s.SignIn("engine1"))[0]
	others, results := []*User{s.SignIn("engine2"), s.SignIn("medic1"), s.SignIn("medic2")}, make(chan error)
	for _, u := range others {
		go func() { results <- call.Add(ctx, u.ID()) }()
	}
	for range others {
		must(t, <-results)
	}
	for _, u := range others {
		desk.Sees(call, u.ID(), client.Joined)
	}
}

func TestReinvitesThatCrossGet491AndTheServersIsRepeated(t *testing.T) {
	s := Start(t)
	desk, engine := newPeer(t, s, "desk1", "tcp").signIn(), s.SignIn("engine1")
	ok := desk.expect(desk.invite(infoType, info(adhoc), listType, list("engine1")), 200, 0)
	must(t, engine.Joins().Upgrade(Context(t)))

	theirs := desk.receives("INVITE")
	desk.within(ok, "INVITE", 2, "Content-Type: application/sdp\n", desk.sdp(""))
	desk.expect(desk.final(ok.header.Get("Call-ID"), "2 INVITE"), 491, 0)
	desk.reply(theirs, "491 Request Pending", "", "")

	again := desk.receives("INVITE")
	contains(t, "the repeated upgrade", again.header.Get("Resource-Priority")+again.body, "mcpttp.15", "<adhoc-emergency-ind>true<", "sip:engine1@mc.example")
	desk.reply(again, "200 OK", "Content-Type: application/sdp\n", desk.sdp(""))

	desk.await(func(m message) bool { return m.header.Get("CSeq") == again.header.Get("CSeq")[:2]+"ACK" })
	desk.within(ok, "INVITE", 3, multipartType, multipart("application/sdp", desk.sdp(""), infoType, info("<anyExt><adhoc-emergency-ind>false</adhoc-emergency-ind></anyExt>")))
	contains(t, "the refused downgrade", desk.expect(desk.final(ok.header.Get("Call-ID"), "3 INVITE"), 403, 100).body, "<adhoc-emergency-ind>true<")
}

func TestTwoParticipantsUpgradingAtOnce(t *testing.T) {
	s, ctx := Start(t), Context(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	calls, results := desk.Gather(engine), make(chan error)
	for _, call := range calls {
		go func() { results <- call.Upgrade(ctx) }()
	}
	for range calls {
		must(t, <-results)
	}
	equal(t, "the kinds", fmt.Sprint(calls[0].State().Kind, " ", calls[1].State().Kind), "emergency emergency")
	engine.Says(calls[1], "help")
	desk.Hears("help")
}

func TestCancelCrossingTheAnswerLeavesNothingBehind(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1", Manual)
	for range 30 {
		call := desk.Place(client.CallRequest{Invite: IDs("engine1"), Talk: true})
		ringing := Await[client.CallIncoming](engine).Call
		go ringing.Answer()
		call.End()
		Await(engine, func(ev client.CallEnded) bool { return ev.Call == ringing })
	}
	Eventually(t, "every group is gone", func() bool { return s.Stats().Calls == 0 })
}

func TestOnlyADispatcherCutsATalkerOff(t *testing.T) {
	for _, allowed := range []bool{true, false} {
		s := Start(t, func(c *config.Config) {
			if !allowed {
				without("desk1", mcptt.RightModify)(c)
			}
		})
		desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
		calls := engine.Gather(desk)
		calls[0].Press()
		desk.Floor(calls[1], client.FloorReceiving)
		calls[1].RevokeTalker()
		if allowed {
			equal(t, "the cause", Await[client.FloorRefused](engine).Cause, 7)
			continue
		}
		engine.Says(calls[0], "still talking")
		desk.Hears("still talking")
		gotNothing[client.FloorRefused](t, engine)
	}
}
