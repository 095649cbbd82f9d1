package e2e

import (
	"strings"
	"testing"

	"muster/client"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func TestCallByListFromPressToEnd(t *testing.T) {
	for name, transport := range map[string]func(*client.Config){"tcp": func(*client.Config) {}, "udp": OverUDP} {
		t.Run(name, func(t *testing.T) {
			s := Start(t)
			desk, engine, medic := s.SignIn("desk1", transport), s.SignIn("engine1", transport), s.SignIn("medic1", transport)

			call := desk.Place(client.CallRequest{Invite: IDs("engine1", "medic1"), Talk: true})
			call.Send([]byte("all")) // spoken before anyone has answered
			authorised := Await[client.CallAuthorised](desk)
			equal(t, "the preconfigured group", authorised.PreconfiguredGroup, ID("adhoc-template"))
			incoming := Await[client.CallIncoming](engine)
			equal(t, "the caller", incoming.Caller, desk.ID())
			equal(t, "the invitee's group", incoming.Group, authorised.Group)

			desk.Floor(call, client.FloorTalking)
			atEngine, atMedic := engine.Joins(), medic.Joins()
			call.Send([]byte("units"))
			engine.Hears("all units")
			medic.Hears("all units")
			Await(medic, func(ev client.FloorChanged) bool { return ev.Floor.Talker == desk.ID() })
			call.Release()

			engine.Says(atEngine, "engine copies")
			desk.Hears("engine copies")
			medic.Hears("all units engine copies")

			call.End()
			desk.Ends(call, client.EndEndedHere)
			engine.Ends(atEngine, client.EndByParticipant)
			medic.Ends(atMedic, client.EndByParticipant)
			Eventually(t, "the group is gone", func() bool { return s.Stats().Calls == 0 })
		})
	}
}

func TestRefusalGivesTheReasonAndInvitesNobody(t *testing.T) {
	tests := map[string]struct {
		caller          string
		request         client.CallRequest
		change          func(*config.Config)
		status, warning int
		sentence        string
	}{
		"caller may not": {caller: "observer", request: invite("engine1"), status: 403, warning: 185, sentence: "You are not allowed to start ad hoc calls"},
		"service off": {
			caller: "desk1", request: invite("engine1"), change: func(c *config.Config) { c.Adhoc.Enabled = false },
			status: 403, warning: 186, sentence: "turned off",
		},
		"too many": {
			caller: "desk1", request: invite("engine1", "a", "b", "c", "d", "e"),
			status: 403, warning: 189, sentence: "6 were named and the limit is 5",
		},
		"kind not allowed": {
			caller: "medic1", request: client.CallRequest{Invite: IDs("engine1"), Kind: client.ImminentPeril},
			status: 403, warning: 100, sentence: "imminent-peril",
		},
		"template as the group": {
			caller: "desk1", request: client.CallRequest{Invite: IDs("engine1"), Group: ID("adhoc-template")},
			status: 403, warning: 167, sentence: "template",
		},
		"nobody known":  {caller: "desk1", request: invite("ghost"), status: 403, warning: 187, sentence: "found nobody"},
		"nobody online": {caller: "desk1", request: invite("engine2", "ghost"), status: 480, warning: 146, sentence: "Nobody you called is online"},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			s := Start(t, func(c *config.Config) {
				if test.change != nil {
					test.change(c)
				}
			})
			caller, engine := s.SignIn(test.caller), s.SignIn("engine1")
			sentence := refused(t, caller, caller.Place(test.request), test.status, test.warning)
			if !strings.Contains(sentence, test.sentence) {
				t.Errorf("the sentence is %q, want %q in it", sentence, test.sentence)
			}
			gotNothing[client.CallIncoming](t, engine)
		})
	}
}

func TestAsManyInviteesAsTheLimitWithRepeatsCountedOnce(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	call := desk.Place(invite("engine1", "engine2", "medic1", "medic2", "observer", "engine1", "desk1"))
	engine.Joins()
	if err := call.Wait(Context(t)); err != nil {
		t.Fatal(err)
	}
	equal(t, "the roster's size", len(call.State().Participants), 6)
}

func TestGroupIDIsTheProposedOneOnlyIfFree(t *testing.T) {
	s := Start(t)
	desk := s.SignIn("desk1")
	s.SignIn("engine1")
	groupOf := func(proposed client.ID) (*client.Call, client.ID) {
		call := desk.Place(client.CallRequest{Invite: IDs("engine1"), Group: proposed})
		return call, Await[client.CallEstablished](desk).Group
	}
	first, group := groupOf(ID("north-yard"))
	equal(t, "a free proposal", group, ID("north-yard"))
	for _, taken := range []client.ID{ID("north-yard"), ID("medic1"), ID("incident-commander"), ID("mcptt"), "sip:x@elsewhere.example", ""} {
		if _, group := groupOf(taken); !strings.HasPrefix(string(group), "sip:adhoc-") || group.Domain() != "mc.example" {
			t.Errorf("proposing %q gave %q, want one of the server's own", taken, group)
		}
	}
	running := s.Stats().Calls
	first.End()
	Eventually(t, "the group is gone", func() bool { return s.Stats().Calls == running-1 })
	_, group = groupOf(ID("north-yard"))
	equal(t, "the proposal after its call ended", group, ID("north-yard"))
}

func TestCallGoesOnWithoutUnknownOfflineAndBarredInvitees(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Users[5].Profile = &config.Profile{} })
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	s.SignIn("observer")
	call := desk.Place(invite("ghost", "engine2", "observer", "engine1"))
	desk.Sees(call, ID("ghost"), client.Unknown)
	desk.Sees(call, ID("engine2"), client.Unreachable)
	desk.Sees(call, ID("observer"), client.NotAllowed)
	desk.Sees(call, ID("engine1"), client.Joined)
	desk.Says(call, "hello")
	engine.Hears("hello")
}

func TestRosterFollowsRingingDecliningJoiningAndLeaving(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	medic1, medic2 := s.SignIn("medic1", Manual), s.SignIn("medic2", Manual)
	call := desk.Place(invite("engine1", "medic1", "medic2"))
	atEngine := engine.Joins()
	desk.Joins() // the answer does not wait for those who ring
	desk.Sees(call, medic1.ID(), client.Ringing)

	declined := Await[client.CallIncoming](medic1).Call
	declined.Decline()
	medic1.Ends(declined, client.EndDeclined)
	desk.Sees(call, medic1.ID(), client.Declined)

	Await[client.CallIncoming](medic2).Call.Answer()
	desk.Sees(call, medic2.ID(), client.Joined)
	atEngine.Leave()
	desk.Sees(call, engine.ID(), client.Left)
	equal(t, "a name in the roster", call.State().Participants[1].Name, "Engine 1")
	desk.Says(call, "still here")
	medic2.Hears("still here")
}

func TestEveryoneDecliningRefusesTheCallerWithTheRoster(t *testing.T) {
	s := Start(t)
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1", Manual)
	call := desk.Place(invite("medic1"))
	Await[client.CallIncoming](medic).Call.Decline()
	refused(t, desk, call, 480, 110)
	equal(t, "the invitee's state", call.State().Participants[1].State, client.Declined)
}

func TestEmergencyCallIsAcceptedInManualMode(t *testing.T) {
	s := Start(t)
	engine, desk := s.SignIn("engine1"), s.SignIn("desk1", Manual)
	engine.Place(client.CallRequest{Invite: IDs("desk1"), Kind: client.Emergency})
	incoming := Await[client.CallIncoming](desk)
	equal(t, "the kind", incoming.Kind, client.Emergency)
	equal(t, "ringing", incoming.Ringing, false)
	desk.Joins()
}

func TestSeveralCallsAtOnceKeepTheirOwnAudience(t *testing.T) {
	s := Start(t)
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1")
	fire, medical := desk.Gather(engine), desk.Gather(medic)
	desk.Says(fire[0], "fire")
	desk.Says(medical[0], "medical")
	fire[0].End()
	engine.Ends(fire[1], client.EndByParticipant)
	desk.Says(medical[0], "again")
	medic.Hears("medical again")
	engine.Hears("fire")
}

func TestOneUserOnTwoDevicesIsOneParticipant(t *testing.T) {
	s := Start(t)
	desk, cab, handheld := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("engine1")
	call := desk.Place(invite("engine1"))
	inCab, inHand := cab.Joins(), handheld.Joins()
	inCab.Leave()
	cab.Ends(inCab, client.EndLeft)
	handheld.Says(inHand, "on foot")
	desk.Hears("on foot")
	desk.Sees(call, ID("engine1"), client.Joined)
	equal(t, "the roster's size", len(call.State().Participants), 2)
}

func TestCallerMayProposeThePreconfiguredGroup(t *testing.T) {
	s := Start(t, func(c *config.Config) {
		c.Groups = append(c.Groups, &config.Group{ID: ID("rail-template"), PreconfiguredOnly: true})
	})
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	for proposed, want := range map[string]string{"rail-template": "rail-template", "no-such-group": "adhoc-template"} {
		desk.Place(client.CallRequest{Invite: IDs("engine1"), PreconfiguredGroup: ID(proposed)})
		equal(t, "the group for "+proposed, engine.Joins().State().PreconfiguredGroup, ID(want))
	}
}
