package e2e

import (
	"os"
	"path/filepath"
	"testing"

	"muster/client"
	"muster/internal/mcptt"
	"muster/internal/promise"
	"muster/internal/server"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func raises(u *User, criteria string) client.Alert {
	u.RaiseAlert(criteria)
	return Await(u, func(ev client.AlertRaised) bool { return ev.User == u.ID() }).Alert
}

func TestAlertReachesItsMatchesAndEveryDeskUntilItsSenderCancels(t *testing.T) {
	s, ctx := Start(t), Context(t)
	desk, medic, bystander, engine := s.SignIn("desk1"), s.SignIn("medic1"), s.SignIn("engine2"), holding(t, s, "engine1")
	drives(t, engine, yard)
	own := raises(engine, "medics")
	equal(t, "the sender's state", engine.Emergency().Active, true)
	for _, u := range []*User{desk, medic} {
		alert := Await[client.AlertRaised](u)
		if alert.Group != own.Group || alert.User != engine.ID() || alert.Alias != commander || !near(alert.Position, yard) {
			t.Errorf("%s got %+v", u.ID(), alert)
		}
	}
	refusedWith(t, medic.CancelAlert(ctx, own.Group, ""), 403, 100)
	must(t, engine.CancelAlert(ctx, own.Group, client.AlertFalse))
	cleared := Await[client.AlertCleared](medic)
	equal(t, "who cancelled", cleared.By, engine.ID())
	equal(t, "the outcome", cleared.Outcome, client.AlertFalse)
	refusedWith(t, desk.CancelAlert(ctx, own.Group, ""), 404, 163)
	gotNothing[client.AlertRaised](t, bystander)
}

func TestDeskCancelsOneOfSeveralAlerts(t *testing.T) {
	s := Start(t)
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1")
	first, second := raises(engine, ""), raises(medic, "")
	Eventually(t, "the desk has both", func() bool { return len(desk.Alerts()) == 2 })
	must(t, desk.CancelAlert(Context(t), first.Group, client.AlertReal))
	equal(t, "who cancelled", Await[client.AlertCleared](engine).By, desk.ID())
	equal(t, "the sender's state", engine.Emergency().Active, true)
	equal(t, "the alert left", desk.Alerts()[0].Group, second.Group)
}

func TestAlertRaisedAgainKeepsItsGroup(t *testing.T) {
	s := Start(t)
	engine := s.SignIn("engine1")
	first := raises(engine, "")
	Eventually(t, "the first is sent", func() bool { return !engine.Emergency().AlertPending })
	engine.RaiseAlert("medics")
	again := Await(engine, func(ev client.AlertRaised) bool { return ev.Again })
	equal(t, "the group", again.Group, first.Group)
	equal(t, "what a later desk is told", Await[client.AlertRaised](s.SignIn("desk1")).Criteria, "medics")
}

func TestEmergencyStateThatCannotBeSavedStillHolds(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(file, nil, 0o600))
	engine := Start(t).SignIn("engine1", keptIn(file))
	raises(engine, "")
	contains(t, "the cause", Await[client.StateNotSaved](engine).Err.Error(), file)
	equal(t, "the state", engine.Emergency().Active, true)
}

func TestAlertsThatAreRefused(t *testing.T) {
	s := Start(t, without("desk1", mcptt.RightCancelAnyAlert), without("engine1", mcptt.RightCancelAlert))
	observer, engine := s.SignIn("observer"), s.SignIn("engine1")
	observer.RaiseAlert("tag:fire")
	refusedWith(t, Await[client.AlertRefused](observer).Err, 403, 100)
	engine.RaiseAlert("medics")
	contains(t, "the sentence", refusedWith(t, Await[client.AlertRefused](engine).Err, 403, 187), "nobody would get")
	Await(engine, func(ev client.AlertRefused) bool { return !ev.Retrying })
	s.SignIn("medic1")
	refusedWith(t, engine.CancelAlert(Context(t), raises(engine, "medics").Group, ""), 403, 100)
}

func TestAlertWithUnreadableCriteriaStillReachesTheDesk(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	engine.RaiseAlert("tga:fire")
	contains(t, "the sentence", refusedWith(t, Await[client.AlertRefused](engine).Err, 403, 187), "tga:fire")
	equal(t, "the sender", Await[client.AlertRaised](desk).User, engine.ID())
}

func TestAlertFollowsItsCriteria(t *testing.T) {
	s := Start(t)
	engine, medic := s.SignIn("engine1"), at(t, s, "medic1", north(900))
	raises(engine, around(yard, 200))
	drives(t, medic, yard)
	Await[client.AlertRaised](medic)
	drives(t, medic, north(900))
	equal(t, "the outcome", Await[client.AlertCleared](medic).Outcome, client.AlertUnmatched)
}

func TestAlertsGroupIsCalledJoinedAndOutlivesItsCall(t *testing.T) {
	s := Start(t)
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1", undisturbed), s.SignIn("medic1")
	alert := raises(engine, "medics")
	onAlert := client.CallRequest{Alert: alert.Group, Kind: client.Emergency}
	refused(t, medic, medic.Place(onAlert), 403, 185)
	refused(t, desk, desk.Place(client.CallRequest{Alert: ID("no-such-alert")}), 403, 187)
	if desk.Place(client.CallRequest{Invite: IDs("medic1"), Group: alert.Group}); Await[client.CallEstablished](desk).Group == alert.Group {
		t.Error("a call by list took the alert's group")
	}
	medic.Joins().Leave()

	for range 2 {
		call := desk.Place(onAlert)
		equal(t, "the group", Await[client.CallEstablished](desk).Group, alert.Group)
		atEngine := engine.Joins()
		medic.Joins()

		secondDesk := s.SignIn("desk1")
		joined := secondDesk.Place(onAlert)
		must(t, joined.Wait(Context(t)))
		secondDesk.Floor(joined, client.FloorIdle)
		engine.Says(atEngine, "trapped")
		secondDesk.Hears("trapped")
		equal(t, "the sender's calls", len(engine.Calls()), 1)
		_ = secondDesk.Close()
		call.End()
		engine.Ends(atEngine, client.EndByParticipant)
	}
}

func TestOpenAlertOutlastsARestartAndReachesADeskThatSignsInLate(t *testing.T) {
	options := server.Options{StateDir: t.TempDir()}
	first := StartWith(t, options)
	engine := first.SignIn("engine1")
	alert := raises(engine, "")
	first.Close()
	second := StartWith(t, options, func(c *config.Config) { c.Listen.SIP = first.Addr() })
	desk := second.SignIn("desk1")
	equal(t, "the group", Await[client.AlertRaised](desk).Group, alert.Group)
	Await[client.Registered](engine)
	desk.Place(client.CallRequest{Alert: alert.Group})
	equal(t, "the call's group", engine.Joins().State().Group, alert.Group)
}

func TestDeskThatReconnectsLearnsWhatChangedMeanwhile(t *testing.T) {
	options := server.Options{StateDir: t.TempDir()}
	first := StartWith(t, options)
	desk := first.SignIn("desk1")
	stale := raises(first.SignIn("engine1"), "")
	Await[client.AlertRaised](desk)
	first.Close()

	elsewhere := StartWith(t, options) // the same system, where the desk cannot find it
	must(t, elsewhere.SignIn("engine1").CancelAlert(Context(t), stale.Group, ""))
	fresh := raises(elsewhere.SignIn("medic1"), "")
	elsewhere.Close()
	equal(t, "the desk's alerts while away", len(desk.Alerts()), 1)

	StartWith(t, options, func(c *config.Config) { c.Listen.SIP = first.Addr() })
	equal(t, "the alert cleared", Await[client.AlertCleared](desk).Group, stale.Group)
	equal(t, "the alert raised", Await[client.AlertRaised](desk).Group, fresh.Group)
}

func TestAlertRaisedWithoutAConnectionIsSentWhenThereIsOne(t *testing.T) {
	first := Start(t)
	engine := first.SignIn("engine1")
	first.Close()
	Await[client.Disconnected](engine)
	engine.RaiseAlert("")
	equal(t, "waiting", engine.Emergency().AlertPending, true)
	desk := Start(t, func(c *config.Config) { c.Listen.SIP = first.Addr() }).SignIn("desk1")
	equal(t, "the sender", Await[client.AlertRaised](desk).User, engine.ID())
	Eventually(t, "it no longer waits", func() bool { return !engine.Emergency().AlertPending })
}

func TestHandWrittenAlertAndANoticeThatFailsAtFirst(t *testing.T) {
	s := Start(t)
	engine, desk := newPeer(t, s, "engine1", "tcp").signIn(), newPeer(t, s, "desk1", "tcp").signIn()
	ofAlert := func(p *peer) message {
		return p.await(func(m message) bool { return m.status() == 0 && m.find(`<(adhoc-alert-ind)>`) != "" })
	}
	headers := featureTags + "Content-Type: " + infoType + "\n"
	ok := engine.expect(engine.ask("MESSAGE", service, headers, info(`<anyExt><adhoc-alert-ind>true</adhoc-alert-ind></anyExt>`)), 200, 0)
	group := ok.find(`<mcptt-calling-group-id type="Normal"><mcpttURI>(.*?)<`)
	receipt := ofAlert(engine)
	contains(t, "the receipt", receipt.body, group, "<adhoc-alert-ind-rcvd>true<")
	engine.reply(receipt, "200 OK", "", "")

	desk.reply(ofAlert(desk), "500 Server Internal Error", "", "")
	again := ofAlert(desk)
	contains(t, "the notice", again.body, group, "sip:engine1@mc.example", "<adhoc-alert-ind>true<")
	desk.reply(again, "200 OK", "", "")

	desk.expect(desk.ask("MESSAGE", service, headers,
		info(`<mcptt-request-uri><mcpttURI>`+group+`</mcpttURI></mcptt-request-uri><anyExt><adhoc-alert-ind>false</adhoc-alert-ind></anyExt>`)), 200, 0)
	contains(t, "the cancel", ofAlert(engine).body, "<adhoc-alert-ind>false<", `<originated-by type="Normal"><mcpttURI>sip:engine1@`)
}

func TestStoredAlerts(t *testing.T) {
	holding := func(content []byte) (server.Options, string) {
		path := filepath.Join(t.TempDir(), "alerts.json")
		must(t, os.WriteFile(path, content, 0o600))
		return server.Options{StateDir: filepath.Dir(path)}, path
	}
	sample, err := os.ReadFile(promise.Sample("alerts.json"))
	must(t, err)
	options, _ := holding(sample)
	alert := Await[client.AlertRaised](StartWith(t, options).SignIn("medic1"))
	if alert.Group != ID("alert-sample") || alert.Alias != commander || !near(alert.Position, yard) || alert.Raised.Year() != 2026 {
		t.Errorf("the sample gave %+v", alert)
	}

	options, path := holding([]byte(`{"version":3}`))
	_, err = server.Start(Config(t), options)
	contains(t, "a newer file", err.Error(), "newer version", path)

	options, path = holding(sample[:40])
	StartWith(t, options)
	aside, _ := filepath.Glob(path + ".damaged-*")
	equal(t, "the damaged files set aside", len(aside), 1)
}
