package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"muster/client"
	"muster/internal/promise"
	"muster/internal/server"
	. "muster/internal/systest"
)

func inEmergency(request client.CallRequest) client.CallRequest {
	request.Kind = client.Emergency
	return request
}

// alertedAfterRestart names those whose alerts a desk is sent by a server that starts on a state folder.
func alertedAfterRestart(t *testing.T, options server.Options) string {
	t.Helper()
	s := StartWith(t, options, WithGroups, WithSecondDesk)
	defer s.Close()
	desk := s.SignIn("desk1")
	var users []string
	for range s.Stats().OpenAlerts {
		users = append(users, Await[client.AlertRaised](desk).User.User())
	}
	slices.Sort(users)
	return strings.Join(users, " ")
}

func TestEmergencyCallThatEndsWithTheServerBecomesAnAlertThatADeskCanClear(t *testing.T) {
	options := server.Options{StateDir: t.TempDir()}
	s := StartWith(t, options)
	medic, engine := s.SignIn("medic1"), holding(t, s, "engine1")
	drives(t, engine, yard)
	engine.Place(inEmergency(invite("medic1")))
	medic.Joins()
	equal(t, "the alerts while the call runs", s.Stats().OpenAlerts, 0)

	killed := server.Options{StateDir: t.TempDir()} // holds what a kill would leave
	Eventually(t, "the emergency is stored", func() bool {
		stored, _ := os.ReadFile(filepath.Join(options.StateDir, "alerts.json"))
		must(t, os.WriteFile(filepath.Join(killed.StateDir, "alerts.json"), stored, 0o600))
		return strings.Contains(string(stored), "engine1")
	})
	s.Close()
	equal(t, "the alerts after a kill", alertedAfterRestart(t, killed), "engine1")
	equal(t, "the alerts after a stop", alertedAfterRestart(t, options), "engine1")

	s = StartWith(t, options)
	desk := s.SignIn("desk1")
	alert := Await[client.AlertRaised](desk)
	if alert.User != engine.ID() || alert.Alias != commander || !near(alert.Position, yard) {
		t.Errorf("the alert after a second restart is %+v", alert)
	}
	must(t, desk.CancelAlert(Context(t), alert.Group, client.AlertReal))
	s.Close()
	equal(t, "the alerts once it is cleared", alertedAfterRestart(t, options), "")
}

func TestWhichCallsLeaveAnAlertAfterARestart(t *testing.T) {
	type scene struct {
		*testing.T
		system              *System
		desk, engine, medic *User
	}
	// calls returns the callee's side of a call that both are in.
	calls := func(s scene, request client.CallRequest) *client.Call {
		must(s.T, s.engine.Place(request).Wait(Context(s)))
		return s.medic.Joins()
	}
	upgrades := func(s scene, call *client.Call) {
		must(s.T, call.Upgrade(Context(s)))
		Await[client.CallUpgraded](s.engine)
	}
	for name, c := range map[string]struct {
		play func(scene)
		want string
	}{
		"normal":  {func(s scene) { calls(s, invite("medic1")) }, ""},
		"upgrade": {func(s scene) { upgrades(s, calls(s, invite("medic1"))) }, "medic1"},
		"private": {func(s scene) { calls(s, inEmergency(privately(s.medic.ID()))) }, "engine1"},
		"on a group, which keeps its own state": {func(s scene) {
			must(s.T, s.engine.Place(onGroup(fire, client.Emergency)).Wait(Context(s)))
		}, ""},
		"two calls": {func(s scene) {
			calls(s, inEmergency(invite("medic1")))
			must(s.T, s.engine.Place(inEmergency(invite("desk1"))).Wait(Context(s)))
		}, "engine1"},
		"ended": {func(s scene) {
			calls(s, inEmergency(invite("medic1"))).Leave()
			Eventually(s, "the call is over", func() bool { return s.system.Stats().Calls == 0 })
		}, ""},
		"back to normal": {func(s scene) {
			call := calls(s, privately(s.medic.ID()))
			upgrades(s, call)
			must(s.T, call.Downgrade(Context(s)))
		}, ""},
		"with an alert, which a desk answers": {func(s scene) {
			alert := raises(s.engine, "")
			calls(s, invite("medic1"))
			must(s.T, s.desk.Place(inEmergency(client.CallRequest{Alert: alert.Group})).Wait(Context(s)))
		}, "engine1"},
		"with an alert that was cleared": {func(s scene) {
			alert := raises(s.engine, "")
			calls(s, invite("medic1"))
			must(s.T, s.desk.CancelAlert(Context(s), alert.Group, client.AlertFalse))
		}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			options := server.Options{StateDir: t.TempDir()}
			s := StartWith(t, options, WithGroups, WithSecondDesk)
			s.SignIn("engine2")
			c.play(scene{t, s, s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1")})
			s.Close()
			equal(t, "the alerts", alertedAfterRestart(t, options), c.want)
		})
	}
}

func TestStoredEmergencyCalls(t *testing.T) {
	sample, err := os.ReadFile(promise.Sample("alerts-2.json"))
	must(t, err)
	options := server.Options{StateDir: t.TempDir()}
	must(t, os.WriteFile(filepath.Join(options.StateDir, "alerts.json"), sample, 0o600))
	desk := StartWith(t, options).SignIn("desk1")
	equal(t, "the alert's sender", Await[client.AlertRaised](desk).User, ID("engine1"))
	call := Await[client.AlertRaised](desk)
	equal(t, "the call's alert", fmt.Sprint(call.User, call.Alias, near(call.Position, yard), call.Raised.Year()), fmt.Sprint(ID("engine2"), commander, true, 2026))
}
