package e2e

import (
	"fmt"
	"testing"

	"muster/client"
	. "muster/internal/systest"
)

func privately(callee client.ID) client.CallRequest {
	return client.CallRequest{Session: client.Private, Invite: []client.ID{callee}}
}

func TestPrivateCallIsForTwoAndEndsWhenEitherHangsUp(t *testing.T) {
	s := Start(t, lasting)
	ctx := Context(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1", Manual)
	call := desk.Place(privately(engine.ID()))
	ringing := Await[client.CallIncoming](engine)
	equal(t, "the invitation", fmt.Sprintf("%s %v %q", ringing.Call.State().Session, ringing.Ringing, ringing.Group), `private true ""`)
	ringing.Call.Answer()
	desk.Says(call, "a word")
	engine.Hears("a word")
	refusedWith(t, call.Add(ctx, ID("medic1")), 403, 190)

	must(t, ringing.Call.Upgrade(ctx))
	Await[client.CallUpgraded](desk)
	must(t, ringing.Call.Downgrade(ctx))
	Await[client.CallDowngraded](desk)
	ringing.Call.Leave()
	desk.Ends(call, client.EndByParticipant)

	observer := s.SignIn("observer")
	refused(t, observer, observer.Place(privately(desk.ID())), 403, 107)
	refused(t, desk, desk.Place(privately(ID("medic1"))), 480, 146)
}

func TestPrivateCallToAnAliasGoesToItsHolderWithTheFirstWord(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1", Observing), s.SignIn("engine2")
	refused(t, desk, desk.Place(privately(commander)), 403, 145)

	must(t, engine.ActivateAlias(Context(t), commander))
	request := privately(commander)
	request.Talk = true
	call := desk.Place(request)
	call.Send([]byte("first"))
	equal(t, "the alias that was called", engine.Joins().State().CalledAlias, commander)
	engine.Hears("first")
	desk.Sees(call, engine.ID(), client.Joined)
	equal(t, "the roster", fmt.Sprint(len(call.State().Participants), line(call, engine.ID()).Alias), fmt.Sprint(2, commander))
}

func TestHandWrittenPrivateCallToAnAliasGets300(t *testing.T) {
	s := Start(t)
	desk, engine := newPeer(t, s, "desk1", "tcp").signIn(), s.SignIn("engine1")
	must(t, engine.ActivateAlias(Context(t), commander))
	const private = "<session-type>private</session-type>"
	res := desk.invite(infoType, info(private+"<anyExt><call-to-functional-alias-ind>true</call-to-functional-alias-ind></anyExt>"), listType, list("incident-commander"))
	contains(t, "the 300", desk.expect(res, 300, 0).body, `<mcptt-request-uri type="Normal"><mcpttURI>sip:engine1@mc.example<`)
	desk.expect(desk.invite(infoType, info(private), listType, list("engine1", "engine2")), 403, 187)

	desk.send("INVITE", service, featureTags+"Answer-Mode: Manual\n"+multipartType, multipart("application/sdp", desk.sdp(""), infoType, info(private), listType, list("engine1")))
	equal(t, "ringing at the caller's wish", Await[client.CallIncoming](engine).Ringing, true)
}
