package e2e

import (
	"testing"
	"time"

	"muster/client"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func TestSecondTalkerIsDeniedAndNotHeard(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Floor.QueueSize = 0 })
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1")
	calls := desk.Gather(engine, medic)
	calls[1].Press()
	engine.Floor(calls[1], client.FloorTalking)
	calls[2].Press()
	calls[2].Send([]byte("never"))
	denied := Await[client.FloorRefused](medic)
	equal(t, "the refusal", denied.Reason, client.FloorDenied)
	equal(t, "its cause", denied.Cause, 1)
	calls[2].Send([]byte("nor this"))
	engine.Says(calls[1], "first")
	medic.Floor(calls[2], client.FloorIdle)
	medic.Says(calls[2], "second")
	desk.Hears("first second")
}

func TestQueuedRequestIsGrantedWhenTheTalkerLetsGo(t *testing.T) {
	s := Start(t)
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1")
	calls := desk.Gather(engine, medic)
	calls[1].Press()
	engine.Floor(calls[1], client.FloorTalking)
	calls[2].Press()
	calls[2].Send([]byte("stale"))
	equal(t, "the place in the queue", medic.Floor(calls[2], client.FloorQueued).QueuePosition, 1)
	calls[1].Release()
	medic.Says(calls[2], "fresh")
	desk.Hears("fresh")
}

func TestDispatcherPreemptsAFieldUnit(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	calls := desk.Gather(engine)
	calls[1].Press()
	engine.Floor(calls[1], client.FloorTalking)
	desk.Says(calls[0], "break")
	revoked := Await[client.FloorRefused](engine)
	equal(t, "the refusal", revoked.Reason, client.FloorRevoked)
	equal(t, "its cause", revoked.Cause, 4)
	engine.Hears("break")
}

func TestTalkLimitWarnsAndThenRevokesTheFloor(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Floor.TalkLimit = 2 * time.Second })
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	calls := desk.Gather(engine)
	calls[0].Press()
	Await[client.FloorExpiring](desk)
	equal(t, "the cause", Await[client.FloorRefused](desk).Cause, 2)
	engine.Says(calls[1], "my turn")
	desk.Hears("my turn")
}

func TestLettingGoBeforeTheAnswerGivesTheImplicitGrantBack(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Floor.QueueSize = 0 })
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1", Manual)
	call := desk.Place(client.CallRequest{Invite: IDs("medic1"), Talk: true})
	call.Send([]byte("never"))
	call.Release()
	atMedic := Await[client.CallIncoming](medic).Call
	atMedic.Answer()
	Await(medic, func(ev client.FloorChanged) bool { return ev.Floor.Talker == desk.ID() })
	medic.Floor(atMedic, client.FloorIdle)
	medic.Says(atMedic, "free")
	desk.Hears("free")
	equal(t, "what the invitee heard", medic.HeardText(), "")
}

func TestPressingAtTheMomentOfAnsweringIsGranted(t *testing.T) {
	s := Start(t)
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1", Manual)
	desk.Place(invite("medic1"))
	atMedic := Await[client.CallIncoming](medic).Call
	atMedic.Answer()
	medic.Says(atMedic, "go ahead")
	desk.Hears("go ahead")
}

func TestBroadcastLetsOnlyTheCallerTalkAndEndsWithTheTransmission(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	call := desk.Place(client.CallRequest{Invite: IDs("engine1"), Kind: client.Broadcast, Talk: true})
	atEngine := engine.Joins()
	equal(t, "the listener's permission", engine.Floor(atEngine, client.FloorReceiving).MayRequest, false)
	atEngine.Press()
	equal(t, "the cause", Await[client.FloorRefused](engine).Cause, 5)
	desk.Says(call, "all clear")
	engine.Ends(atEngine, client.EndBroadcastOver)
	engine.Hears("all clear")
}
