package e2e

import (
	"testing"
	"time"

	"muster/client"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func TestCallIsReleasedByItsTimers(t *testing.T) {
	for reason, change := range map[client.EndReason]func(*config.Config){
		client.EndHangTime:    func(c *config.Config) { c.Adhoc.HangTime = 200 * time.Millisecond },
		client.EndMaxDuration: func(c *config.Config) { c.Adhoc.MaxDuration = time.Second },
	} {
		t.Run(string(reason), func(t *testing.T) {
			s := Start(t, change)
			desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
			desk.Ends(desk.Place(invite("engine1")), reason)
			engine.Ends(engine.Joins(), reason)
		})
	}
}

func TestInitiatorLeavingReleasesTheCallOnlyIfConfigured(t *testing.T) {
	for _, release := range []bool{true, false} {
		s := Start(t, func(c *config.Config) { c.Adhoc.ReleaseWhenInitiatorLeaves = release })
		desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1")
		calls := desk.Gather(engine, medic)
		_ = desk.Close()
		if release {
			engine.Ends(calls[1], client.EndInitiatorLeft)
			medic.Ends(calls[2], client.EndInitiatorLeft)
		} else {
			engine.Says(calls[1], "carry on")
			medic.Hears("carry on")
		}
	}
}

func TestCallIsReleasedOnFallingBelowTheMinimum(t *testing.T) {
	for least, leavers := range map[int]int{3: 1, 2: 2} {
		s := Start(t, func(c *config.Config) { c.Adhoc.MinParticipants = least })
		desk := s.SignIn("desk1")
		calls := desk.Gather(s.SignIn("engine1"), s.SignIn("medic1"))
		for _, call := range calls[1 : 1+leavers] {
			call.Leave()
		}
		desk.Ends(calls[0], client.EndTooFew)
	}
}

func TestWithAMinimumOfOneTheLastToLeaveEndsTheCall(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Adhoc.MinParticipants, c.Adhoc.ReleaseWhenInitiatorLeaves = 1, false })
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	calls := desk.Gather(engine)
	calls[1].Leave()
	desk.Sees(calls[0], engine.ID(), client.Left)
	equal(t, "the calls with one left", s.Stats().Calls, 1)
	calls[0].Leave()
	Eventually(t, "the group is gone", func() bool { return s.Stats().Calls == 0 })
}

func TestEndByAnInviteeWithoutTheRightOnlyLeaves(t *testing.T) {
	s := Start(t)
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1")
	calls := desk.Gather(engine, medic)
	calls[1].End()
	desk.Sees(calls[0], engine.ID(), client.Left)
	desk.Says(calls[0], "still here")
	medic.Hears("still here")
}

func TestDispatcherEndsACallThatAnotherPlaced(t *testing.T) {
	s := Start(t)
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1")
	calls := engine.Gather(desk, medic)
	calls[1].End()
	engine.Ends(calls[0], client.EndByParticipant)
	medic.Ends(calls[2], client.EndByParticipant)
}

func TestCancelWhileRingingStopsTheRinging(t *testing.T) {
	s := Start(t)
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1", Manual)
	call := desk.Place(invite("medic1"))
	ringing := Await[client.CallIncoming](medic).Call
	call.End()
	desk.Ends(call, client.EndCancelled)
	medic.Ends(ringing, client.EndMissed)
	equal(t, "the server's calls", s.Stats().Calls, 0)
}

func TestUnansweredInvitationTimesOut(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Adhoc.InviteTimeout = 200 * time.Millisecond })
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1", Manual)
	call := desk.Place(invite("medic1"))
	equal(t, "the sentence", refused(t, desk, call, 480, 0), "Nobody answered")
	equal(t, "the invitee's state", call.State().Participants[1].State, client.NoAnswer)
	medic.Ends(Await[client.CallIncoming](medic).Call, client.EndMissed)
}

func TestBothSidesEndingAtOnce(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	for range 10 {
		calls := engine.Gather(desk)
		go calls[0].End()
		go calls[1].End()
		<-calls[0].Done()
		<-calls[1].Done()
	}
	Eventually(t, "every group is gone", func() bool { return s.Stats().Calls == 0 })
}

func TestStoppingTheServerReleasesItsCalls(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	calls := desk.Gather(engine)
	s.Close()
	desk.Ends(calls[0], client.EndServerStopped)
	engine.Ends(calls[1], client.EndServerStopped)
}

func TestTalkerWhoseConnectionBreaksFreesTheFloor(t *testing.T) {
	s := Start(t)
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1")
	engine := newPeer(t, s, "engine1", "tcp").signIn()
	call := desk.Place(invite("engine1", "medic1"))
	invitation := engine.accepts()
	desk.Sees(call, medic.ID(), client.Joined)
	engine.floorMessage(floorIdle)
	engine.sendFloor(invitation, "80cc0002 11111111 4d435054")
	desk.Floor(call, client.FloorReceiving)
	_ = engine.conn.Close()
	desk.Sees(call, ID("engine1"), client.Lost)
	desk.Floor(call, client.FloorIdle)
}
