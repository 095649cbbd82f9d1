package e2e

import (
	"fmt"
	"testing"

	"muster/client"
	"muster/internal/mcptt/geo"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func inYard() client.CallRequest { return client.CallRequest{Criteria: around(yard, 200)} }

// judged waits until the call has dealt with every report so far, by having a fresh unit drive in.
func judged(t *testing.T, s *System, desk *User, call *client.Call, name string) {
	t.Helper()
	desk.Sees(call, at(t, s, name, yard).ID(), client.Joined)
}

func TestPreviewAndServerChooseTheSameUnits(t *testing.T) {
	s := Start(t, func(c *config.Config) {
		c.Areas = []geo.Area{{Name: "North yard", Polygons: [][]geo.Ring{{{north(-50), yard.Move(45, 300), yard.Move(315, 300)}}}}}
	})
	units := []*User{at(t, s, "engine1", yard), at(t, s, "engine2", north(900)), at(t, s, "medic1", north(100)), at(t, s, "medic2", north(500))}
	desk := s.SignIn("desk1", Observing)
	for text, want := range map[string][]client.ID{
		around(yard, 200):           IDs("engine1", "medic1"),
		"area:north yard, tag:fire": IDs("engine1"),
		"medics":                    IDs("medic1", "medic2"),
		"tag:fire|medic," + around(north(700), 250): IDs("engine2", "medic2"),
		"medics,nearest:1;48.2;7.85":                IDs("medic2"),
	} {
		preview, err := desk.Match(text)
		equal(t, "the preview of "+text, fmt.Sprint(preview, err), fmt.Sprint(want, nil))
		call := desk.Place(client.CallRequest{Criteria: text})
		for _, id := range want {
			desk.Sees(call, id, client.Joined)
		}
		equal(t, "the roster's size for "+text, len(call.State().Participants), 1+len(want))
		call.End()
	}
	equal(t, "what an invitee is told", Await[client.CallIncoming](units[1]).Call.State().Criteria[:8], "tag:fire")
}

func TestCriteriaThatCannotBeServed(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Adhoc.MaxParticipants = 1 })
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	s.SignIn("medic1")
	place := func(text string) *client.Call { return desk.Place(client.CallRequest{Criteria: text}) }
	contains(t, "the sentence", refused(t, desk, place("tag:fire, colour:red"), 403, 187), "colour:red")
	contains(t, "the sentence", refused(t, desk, place("circle:148.1;7.85;100"), 403, 187), "circle:148.1")
	contains(t, "the sentence", refused(t, desk, place("tag:police"), 403, 187), "nobody matches")
	refused(t, desk, place("tag:fire|medic"), 403, 189)
	gotNothing[client.CallIncoming](t, engine)
}

func TestRequestNamesItsParticipantsInOneWayOnly(t *testing.T) {
	s := Start(t)
	p, medic := newPeer(t, s, "desk1", "tcp").signIn(), s.SignIn("medic1")
	const criteria, alertGroup = "<call-participants-criterias>medics</call-participants-criterias>", "<adhoc-grp-emg-alert-grp-ind>true</adhoc-grp-emg-alert-grp-ind>"
	p.expect(p.invite(infoType, info(adhoc+"<anyExt>"+criteria+"</anyExt>"), listType, list("medic1")), 403, 187)
	p.expect(p.invite(infoType, info(adhoc+"<anyExt>"+alertGroup+"</anyExt>"), listType, list("medic1")), 403, 187)
	p.expect(p.invite(infoType, info(adhoc)), 403, 187)
	for _, request := range []client.CallRequest{
		{Invite: IDs("desk1"), Criteria: "medics"}, {Required: IDs("desk1"), Criteria: "medics"}, {Alert: ID("alert"), Criteria: "medics"},
	} {
		_, err := medic.Call(request)
		contains(t, "the client's error", fmt.Sprint(err), "one way only")
	}
	gotNothing[client.CallIncoming](t, medic)
}

func TestUnitsThatDriveInAreInvitedAndThoseThatDriveOutReleased(t *testing.T) {
	s := Start(t)
	desk, engine, medic := s.SignIn("desk1"), at(t, s, "engine1", yard), at(t, s, "medic1", north(900))
	call := desk.Place(inYard())
	atEngine := engine.Joins()

	drives(t, medic, north(150))
	medic.Says(medic.Joins(), "joining")
	desk.Hears("joining")
	desk.Sees(call, medic.ID(), client.Joined)
	equal(t, "why it came", line(call, medic.ID()).Entry, client.EntryMatched)

	drives(t, engine, north(900))
	engine.Ends(atEngine, client.EndUnmatched)
	desk.Sees(call, engine.ID(), client.Unmatched)
	back, err := atEngine.Rejoin()
	must(t, err)
	refused(t, engine, back, 403, 188)

	drives(t, engine, yard)
	desk.Sees(call, engine.ID(), client.Joined)
}

func TestUnitOnTheEdgeOfTheAreaDoesNotComeAndGo(t *testing.T) {
	s := Start(t)
	desk, engine, medic := s.SignIn("desk1"), at(t, s, "engine1", north(195)), at(t, s, "medic1", north(215))
	call := desk.Place(inYard())
	atEngine := engine.Joins()
	for n := range 21 {
		drives(t, engine, north([]float64{220, 195}[n%2]))
		drives(t, medic, north([]float64{205, 220}[n%2]))
	}
	judged(t, s, desk, call, "medic2")
	equal(t, "the member just outside", atEngine.State().Phase, client.PhaseActive)
	gotNothing[client.CallIncoming](t, medic)
	drives(t, engine, north(230))
	engine.Ends(atEngine, client.EndUnmatched)
}

func TestNobodyIsReleasedInMidSentenceOrInEmergency(t *testing.T) {
	s := Start(t)
	desk, talker, victim := s.SignIn("desk1"), at(t, s, "engine1", yard), at(t, s, "engine2", yard)
	call := desk.Place(inYard())
	talking, inDistress := talker.Joins(), victim.Joins()
	talking.Press()
	talker.Floor(talking, client.FloorTalking)
	victim.RaiseAlert("")
	alert := Await[client.AlertRaised](victim)
	drives(t, talker, north(900))
	drives(t, victim, north(900))
	judged(t, s, desk, call, "medic1")

	talker.Says(talking, "leaving now")
	talker.Ends(talking, client.EndUnmatched)
	desk.Hears("leaving now")
	equal(t, "the unit in emergency", inDistress.State().Phase, client.PhaseActive)
	must(t, victim.CancelAlert(Context(t), alert.Group, client.AlertFalse))
	victim.CancelEmergency()
	victim.Ends(inDistress, client.EndUnmatched)
}

func TestCriteriaRespectWhatWasDoneByHandOrByChoice(t *testing.T) {
	s, ctx := Start(t, lasting), Context(t)
	desk, removed, leaver, added := s.SignIn("desk1"), at(t, s, "engine1", yard), at(t, s, "engine2", yard), at(t, s, "medic1", north(900))
	call := desk.Place(inYard())
	atRemoved := removed.Joins()
	leaver.Joins().Leave()
	must(t, call.Remove(ctx, removed.ID()))
	must(t, call.Add(ctx, added.ID()))
	removed.Ends(atRemoved, client.EndRemoved)
	desk.Sees(call, leaver.ID(), client.Left)
	desk.Sees(call, added.ID(), client.Joined)

	drives(t, removed, north(10))
	drives(t, leaver, north(10))
	drives(t, added, north(1000))
	judged(t, s, desk, call, "medic2")
	equal(t, "their states", fmt.Sprint(line(call, removed.ID()).State, " ", line(call, leaver.ID()).State, " ", line(call, added.ID()).State), "removed left joined")
}

func TestNearestKeepsItsUnitsAndTopsUp(t *testing.T) {
	s := Start(t, lasting)
	desk := s.SignIn("desk1")
	first, second := at(t, s, "engine1", north(100), Manual), at(t, s, "engine2", north(200))
	third, fourth := at(t, s, "medic1", north(300)), at(t, s, "medic2", north(400))
	call := desk.Place(client.CallRequest{Criteria: "nearest:2;48.1;7.85"})
	atSecond := second.Joins()
	Await[client.CallIncoming](first).Call.Decline()
	desk.Sees(call, third.ID(), client.Joined)

	drives(t, fourth, yard) // nearer than both, and still not needed
	third.Says(third.Joins(), "here")
	desk.Hears("here")
	equal(t, "the fourth", line(call, fourth.ID()).State, "")
	atSecond.Leave()
	desk.Sees(call, fourth.ID(), client.Joined)
}

func TestNearestGoesDownTheLineWhenItsOnlyUnitDeclinesOrLeaves(t *testing.T) {
	s := Start(t)
	desk, first, second, third := s.SignIn("desk1"), at(t, s, "engine1", north(10), Manual), at(t, s, "engine2", north(20)), at(t, s, "medic1", north(30))
	call := desk.Place(client.CallRequest{Criteria: "nearest:1;48.1;7.85"})
	Await[client.CallIncoming](first).Call.Decline()
	second.Joins().Leave()
	third.Joins().Leave()
	desk.Ends(call, client.EndTooFew)
}

func TestMatchPastTheLimitIsInvitedWhenThereIsRoom(t *testing.T) {
	s := Start(t, lasting, func(c *config.Config) { c.Adhoc.MaxParticipants = 1 })
	desk, engine := s.SignIn("desk1"), at(t, s, "engine1", yard)
	call := desk.Place(inYard())
	atEngine := engine.Joins()
	medic := at(t, s, "medic1", yard)
	engine.Says(atEngine, "bye")
	desk.Hears("bye")
	equal(t, "the medic's calls", len(medic.Calls()), 0)
	atEngine.Leave()
	desk.Sees(call, medic.ID(), client.Joined)
}

func TestMovingTheAreaChangesTheCall(t *testing.T) {
	s, ctx := Start(t), Context(t)
	desk, engine, medic := s.SignIn("desk1"), at(t, s, "engine1", yard), at(t, s, "medic1", north(900))
	call := desk.Place(inYard())
	atEngine := engine.Joins()
	refusedWith(t, atEngine.SetCriteria(ctx, "medics"), 403, 190)
	contains(t, "the sentence", refusedWith(t, call.SetCriteria(ctx, "circle:1"), 403, 187), "circle:1")
	contains(t, "the sentence", refusedWith(t, call.SetCriteria(ctx, around(north(5000), 10)), 403, 187), "nobody matches")
	equal(t, "the criteria after refusals", call.State().Criteria, inYard().Criteria)

	moved := around(north(900), 200) // the only unit goes as another comes, and the call must not fall below its minimum
	must(t, call.SetCriteria(ctx, moved))
	engine.Ends(atEngine, client.EndUnmatched)
	desk.Sees(call, medic.ID(), client.Joined)
	desk.Says(call, "new area")
	medic.Hears("new area")
	equal(t, "the criteria", Await[client.CriteriaChanged](desk).Criteria, moved)

	refusedWith(t, desk.Place(invite("engine1")).SetCriteria(ctx, "medics"), 403, 187)
}
