package e2e

import (
	"errors"
	"fmt"
	"testing"

	"muster/client"
	"muster/internal/server"
	. "muster/internal/systest"
)

var fire = ID("fire")

func onGroup(group client.ID, kind client.Kind) client.CallRequest {
	return client.CallRequest{Session: client.Prearranged, Group: group, Kind: kind}
}

func groupState(u *User, group client.ID) (state client.Group) {
	for _, g := range u.System().Groups {
		if g.ID == group {
			state = g
		}
	}
	return state
}

func TestGroupCallReachesTheAffiliatedAndFollowsThem(t *testing.T) {
	s := Start(t, WithGroups)
	ctx := Context(t)
	desk, engine, medic := s.SignIn("desk1", Observing), s.SignIn("engine1"), s.SignIn("medic1")
	call := engine.Place(onGroup(fire, client.Normal))
	atDesk := desk.Joins()
	equal(t, "the call", fmt.Sprint(atDesk.State().Session, " ", desk.Name(atDesk.State().Group)), "prearranged Fire")
	engine.Says(call, "on scene")
	desk.Hears("on scene")
	Eventually(t, "the group shows its call", func() bool { return groupState(desk, fire).Running })

	late := s.SignIn("engine2")
	atLate := late.Joins()
	must(t, late.Deaffiliate(ctx, fire))
	late.Ends(atLate, client.EndUnaffiliated)
	desk.Sees(atDesk, late.ID(), client.Unaffiliated)
	refused(t, late, late.Place(onGroup(fire, client.Normal)), 403, 120)
	must(t, late.Affiliate(ctx, fire))
	late.Joins()
	desk.Sees(atDesk, late.ID(), client.Joined)

	call.Leave() // the caller's leaving does not end a group's call
	desk.Sees(atDesk, engine.ID(), client.Left)
	must(t, engine.Place(onGroup(fire, client.Normal)).Wait(ctx))
	desk.Sees(atDesk, engine.ID(), client.Joined)
	equal(t, "the number of calls", s.Stats().Calls, 1)
	refusedWith(t, atDesk.Add(ctx, medic.ID()), 403, 190)

	atDesk.End()
	Eventually(t, "the group shows no call", func() bool { return !groupState(desk, fire).Running })
	gotNothing[client.CallIncoming](t, medic)
}

func TestMemberWhoSignsOutAndInAgainComesIntoTheRunningCall(t *testing.T) {
	s := Start(t, WithGroups)
	desk, engine, other := s.SignIn("desk1", Observing), s.SignIn("engine1"), s.SignIn("engine2")
	call := engine.Place(onGroup(fire, client.Normal))
	atDesk := desk.Joins()
	other.Joins()
	desk.Sees(atDesk, other.ID(), client.Joined)
	must(t, other.Close())
	desk.Sees(atDesk, other.ID(), client.Unaffiliated)

	other = s.SignIn("engine2")
	other.Joins()
	desk.Sees(atDesk, other.ID(), client.Joined)
	engine.Says(call, "on scene")
	other.Hears("on scene")
}

func TestGroupCallIsRefusedWithTheReason(t *testing.T) {
	s := Start(t, WithGroups)
	medic := s.SignIn("medic1")
	refused(t, medic, medic.Place(onGroup(fire, client.Normal)), 403, 119)
	refused(t, medic, medic.Place(onGroup(ID("none"), client.Normal)), 404, 163)
	refused(t, medic, medic.Place(onGroup(ID("adhoc-template"), client.Normal)), 403, 167)
	contains(t, "the sentence", refused(t, medic, medic.Place(onGroup(ID("medical"), client.Normal)), 480, 146), "nobody else is affiliated to Medical")
	if err := medic.Affiliate(Context(t), fire); !errors.Is(err, client.ErrNotMember) {
		t.Errorf("a stranger affiliated with %v", err)
	}
}

func TestGroupEmergencyOutlastsItsCallUntilItIsCancelled(t *testing.T) {
	s := Start(t, WithGroups)
	ctx := Context(t)
	desk, engine, other := s.SignIn("desk1", Observing), s.SignIn("engine1"), s.SignIn("engine2")
	call, atDesk, atOther := engine.Place(onGroup(fire, client.Normal)), desk.Joins(), other.Joins()
	engine.Sees(call, other.ID(), client.Joined) // or the call would end with the desk's leaving
	atDesk.Leave()
	engine.Sees(call, desk.ID(), client.Left)

	must(t, call.Upgrade(ctx))
	atDesk = desk.Joins() // having left is no reason to miss it
	equal(t, "the call at the desk", fmt.Sprint(atDesk.State().Kind, " ", atDesk.State().DeclaredBy), "emergency sip:engine1@mc.example")
	Await[client.CallUpgraded](other)
	refusedWith(t, atOther.Downgrade(ctx), 403, 100)
	refusedWith(t, other.CancelGroupState(ctx, fire, client.Emergency), 403, 100)
	atDesk.End()
	other.Ends(atOther, client.EndByParticipant)
	Eventually(t, "the group shows its emergency alone", func() bool {
		return groupState(desk, fire) == client.Group{ID: fire, Name: "Fire", Kind: client.Emergency, DeclaredBy: ID("engine1")}
	})

	atOther = other.Place(onGroup(fire, client.Normal))
	equal(t, "who declared it", Await[client.CallUpgraded](other).By, engine.ID())
	equal(t, "the caller's own emergency", other.Emergency().Active, false)
	atDesk = desk.Joins()
	equal(t, "whom the desk sees in need", atDesk.State().DeclaredBy, engine.ID())
	must(t, atDesk.Downgrade(ctx))
	equal(t, "who cancelled", Await[client.CallDowngraded](other).By, desk.ID())
	equal(t, "the kinds", [2]client.Kind{atDesk.State().Kind, atOther.State().Kind}, [2]client.Kind{client.Normal, client.Normal})

	must(t, atOther.Upgrade(ctx))
	Await[client.CallUpgraded](desk)
	must(t, desk.CancelGroupState(ctx, fire, client.Emergency))
	Await[client.CallDowngraded](other)
	Eventually(t, "the group is back to normal", func() bool { return groupState(desk, fire).Kind == client.Normal })
}

func TestAlertsOnOneGroupAreKeptApartAndOutlastARestart(t *testing.T) {
	options := server.Options{StateDir: t.TempDir()}
	s := StartWith(t, options, WithGroups)
	ctx := Context(t)
	first, second, medic := s.SignIn("engine1"), s.SignIn("engine2"), s.SignIn("medic1")
	first.RaiseGroupAlert(fire)
	equal(t, "the alert's group", Await[client.AlertRaised](second).Prearranged, fire)
	second.RaiseGroupAlert(fire)
	Await(first, func(ev client.AlertRaised) bool { return ev.User == second.ID() })
	Eventually(t, "both alerts are stored", func() bool { return !first.Emergency().AlertPending && !second.Emergency().AlertPending })
	gotNothing[client.AlertRaised](t, medic)
	s.Close()

	s = StartWith(t, options, WithGroups)
	desk, first := s.SignIn("desk1"), s.SignIn("engine1")
	alert := Await(desk, func(ev client.AlertRaised) bool { return ev.User == first.ID() })
	Await(desk, func(ev client.AlertRaised) bool { return ev.User == second.ID() })
	Await(first, func(ev client.AlertRaised) bool { return ev.User == first.ID() })
	desk.Place(client.CallRequest{Alert: alert.Group})
	equal(t, "the group that is called", first.Joins().State().Group, fire)

	must(t, desk.CancelAlert(ctx, alert.Group, client.AlertFalse))
	cleared := Await[client.AlertCleared](first)
	equal(t, "the cancellation", fmt.Sprint(cleared.User, " ", cleared.By, " ", cleared.Outcome), "sip:engine1@mc.example sip:desk1@mc.example false")
	equal(t, "the alerts left", len(desk.Alerts()), 1)

	first.RaiseGroupAlert(fire)
	Await(desk, func(ev client.AlertRaised) bool { return ev.User == first.ID() })
}

func TestAlertOnAGroupThatRefusesItStillReachesTheDispatchers(t *testing.T) {
	s := Start(t, WithGroups)
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1")
	medic.RaiseGroupAlert(fire)
	equal(t, "retrying", Await[client.AlertRefused](medic).Retrying, true)
	equal(t, "who is in need", Await[client.AlertRaised](desk).User, medic.ID())
}

func TestHandWrittenMemberAffiliatesAndCallsInEmergency(t *testing.T) {
	s := Start(t, WithGroups)
	desk, engine := newPeer(t, s, "desk1", "tcp").signIn(), newPeer(t, s, "engine1", "tcp").signIn()
	self := info(`<mcptt-request-uri type="Normal"><mcpttURI>sip:desk1@mc.example</mcpttURI></mcptt-request-uri>`)
	desk.expect(desk.ask("SUBSCRIBE", service, "Event: presence\nExpires: 4294967295\nContent-Type: "+infoType+"\n", self), 200, 0)
	notify := desk.receives("NOTIFY")
	contains(t, "the status", notify.body, "urn:3gpp:ns:mcpttPresInfo:1.0", `affiliation group="sip:medical@mc.example" status="affiliated"`)
	desk.reply(notify, "200 OK", "", "")
	desk.expect(desk.ask("PUBLISH", service, "Event: presence\nExpires: 4294967295\n"+multipartType, multipart(infoType, self, "application/pidf+xml",
		`<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:a="urn:3gpp:ns:mcpttPresInfo:1.0" entity="sip:desk1@mc.example">
<tuple id="urn:uuid:1"><status><a:affiliation group="sip:fire@mc.example"/></status></tuple><a:p-id>q1</a:p-id></presence>`)), 200, 0)
	for notify.find(`p-id>(q1)<`) == "" {
		notify = desk.receives("NOTIFY")
		desk.reply(notify, "200 OK", "", "")
	}
	equal(t, "what is left of the other group", notify.find("(medical)"), "")

	engine.send("INVITE", service, featureTags+multipartType, multipart("application/sdp", engine.sdp(""), infoType, info(
		`<session-type>prearranged</session-type><mcptt-request-uri type="Normal"><mcpttURI>sip:fire@mc.example</mcpttURI></mcptt-request-uri>
<emergency-ind type="Normal"><mcpttBoolean>true</mcpttBoolean></emergency-ind><alert-ind type="Normal"><mcpttBoolean>true</mcpttBoolean></alert-ind>`)))
	group := `<mcptt-calling-group-id type="Normal"><mcpttURI>sip:fire@mc.example<`
	invitation := desk.accepts()
	contains(t, "the invitation", invitation.body, "<session-type>prearranged<", group, `<emergency-ind type="Normal"><mcpttBoolean>true<`)
	equal(t, "an ad hoc word in it", invitation.find("(adhoc)"), "")
	alert := desk.await(func(m message) bool { return m.find(`(<alert-ind type="Normal"><mcpttBoolean>true<)`) != "" })
	contains(t, "the alert", alert.start+alert.body, "MESSAGE ", group, `<mcptt-calling-user-id type="Normal"><mcpttURI>sip:engine1@mc.example<`)
}
