package app_test

import (
	"testing"

	"muster/app"
	"muster/client"
	"muster/internal/systest"
)

func withoutKeys(c *client.Config) { c.KeyService = "http://127.0.0.1:0" }

func wantClear(t *testing.T, call *client.Call, kind client.Kind) {
	t.Helper()
	if state := call.State(); state.Encryption != client.Clear || state.Kind != kind {
		t.Fatalf("the call is %q, with %q", state.Kind, state.Encryption)
	}
}

func TestCallingBackAKeylessUnitNamesTheCauseAndOffersAClearCall(t *testing.T) {
	system := systest.Start(t, systest.WithSecondDesk, systest.WithKeys(t))
	medic, c := system.SignIn("medic2", withoutKeys), signIn(t, system)
	lockOn(c)
	medic.RaiseAlert("")
	c.AwaitIn("emergency:1", "Medic 2")
	c.Tap("emergency:1:call")
	c.AwaitIn(first, "Medic 2 has no key", "Call unencrypted")
	notice(c, "Medic 2 has no key")
	c.AwaitIn("emergency:1", "has no key", "Call unencrypted")

	c.Tap(first + ":redial")
	c.AwaitIn(second, "Medic 2 has no key")
	c.Tap(second + ":in-clear")
	wantClear(t, medic.Joins(), client.Emergency)
	c.AwaitIn("call:3", "NOT ENCRYPTED", "joined 1")
	c.AwaitIn("ptt", "NOT ENCRYPTED")
	c.AwaitIn("emergency:1", "call running", "Go to call")
	c.AwaitIn("encrypt", "Encrypted")
}

func TestAKeylessEmergencyOnAnEncryptedGroupCallIsAnsweredInClear(t *testing.T) {
	system := systest.Start(t, systest.WithGroups, systest.WithKeys(t))
	engine, keyless, c := system.SignIn("engine1"), system.SignIn("engine2", withoutKeys), signIn(t, system)
	lockOn(c)
	must(t, engine.WaitKeys(systest.Context(t)))
	engine.Place(client.CallRequest{Session: client.Prearranged, Group: fire, Encryption: client.GroupKey})
	c.AwaitIn(first, "no key")
	keyless.Place(fireEmergency)
	c.AwaitIn("emergency:1", "Engine 2 · has no key, so is not in the call", "Call unencrypted")
	c.Tap("emergency:1:call")
	wantClear(t, keyless.Joins(), client.Emergency)
	c.AwaitIn(second, "NOT ENCRYPTED", "SELECTED")
	c.AwaitIn("emergency:1", "Acknowledged", "Go to call")
	c.AwaitIn(first + ":lock")
	c.Tap(second + ":end")
	c.AwaitIn("emergency:1", "Call unencrypted")
}

func TestADeskWithoutKeysIsToldWhatToDoAndCanAnswerAnEmergency(t *testing.T) {
	system, dir := systest.Start(t, systest.WithKeys(t)), t.TempDir()
	c := signIn(t, system, func(config *app.Config) { config.Dir = dir })
	lockOn(c)
	c.Close()
	medic := system.SignIn("medic2")
	c = signIn(t, system, func(config *app.Config) { config.Dir, config.KeyService = dir, "http://127.0.0.1:0" })
	c.AwaitIn("log", "Check keys.url, and that musterd keys is running")
	c.AwaitIn("new-call", "Turn Encrypt off to call in clear")
	tick(c, "medic2")
	c.Tap("call")
	notice(c, "Turn Encrypt off to call in clear")

	medic.RaiseAlert("")
	c.AwaitIn("emergency:1", "you have no keys", "Call unencrypted")
	c.Tap("emergency:1:call")
	wantClear(t, medic.Joins(), client.Emergency)
}

func TestJoiningAClearCallWithTheLockOnSaysHow(t *testing.T) {
	system := systest.Start(t, systest.WithGroups, systest.WithKeys(t))
	engine, c := system.SignIn("engine1"), signIn(t, system)
	system.SignIn("engine2")
	lockOn(c)
	openGroups(c)
	engine.Place(client.CallRequest{Session: client.Prearranged, Group: fire})
	c.AwaitIn(first, "joined 2")
	c.Tap(first + ":leave")
	c.AwaitIn(first, "LEFT")
	c.Tap(fireRow)
	c.AwaitIn("call", "Join call")
	c.Tap("call")
	notice(c, "Turn Encrypt off to join it")
	c.AwaitIn(second, "Turn Encrypt off to join it")
	c.Tap(second + ":in-clear")
	c.AwaitIn("call:3", "NOT ENCRYPTED", "IDLE")
}

func TestANewKeyIsLoggedWithItsCall(t *testing.T) {
	system := systest.Start(t, systest.WithKeys(t))
	engine, medic, c := system.SignIn("engine1"), system.SignIn("medic1"), signIn(t, system)
	lockOn(c)
	tick(c, "engine1", "medic1")
	c.AwaitIn("ptt", "ENCRYPTED")
	c.Tap("call")
	engine.Joins()
	medic.Joins()
	c.AwaitIn(first, "joined 2 of 2")
	c.Tap(first + ":participants:remove:" + string(medic.ID()))
	c.AwaitIn("log", "] The call has a new key")
}
