package app_test

import (
	"testing"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/client"
	"muster/internal/systest"
)

func lockOn(c *apptest.Console) {
	c.AwaitText("You have the keys for encrypted calls")
	c.Tap("encrypt")
	c.AwaitIn("encrypt", "Encrypted")
}

func TestAnEncryptedCallHasALockAndNamesThoseWithoutTheKey(t *testing.T) {
	system, dir := systest.Start(t, systest.WithKeys(t)), t.TempDir()
	engine := system.SignIn("engine1")
	system.SignIn("medic1", func(c *client.Config) { c.KeyService = "http://127.0.0.1:0" })
	c := signIn(t, system, func(config *app.Config) { config.Dir = dir })
	lockOn(c)
	tick(c, "engine1", "medic1")
	c.Tap("call")
	if got := engine.Joins().State().Encryption; got != client.CallKey {
		t.Fatalf("the call has %q", got)
	}
	c.AwaitIn(first, "Medic 1", "no key", "joined 1 of 2")
	c.AwaitIn(first + ":lock")

	callDesk(engine, client.Normal)
	c.AwaitIn(second, "NOT ENCRYPTED")
	wantAbsent(t, c, second+":lock")
	c.Close()
	signIn(t, system, func(config *app.Config) { config.Dir = dir }).AwaitIn("encrypt", "Encrypted")
}

func TestWithoutKeysTheLockPlacesNoCall(t *testing.T) {
	dir := t.TempDir()
	c := signIn(t, systest.Start(t, systest.WithKeys(t)), func(config *app.Config) { config.Dir = dir })
	lockOn(c)
	c.Close()

	system := systest.Start(t)
	engine := system.SignIn("engine1")
	c = signIn(t, system, func(config *app.Config) { config.Dir = dir })
	c.AwaitIn("new-call", "Turn Encrypt off", "this system has no key service")
	tick(c, "engine1")
	c.Key(fyne.KeySpace)
	notice(c, "cannot be encrypted")
	wantAbsent(t, c, first)
	c.Tap("encrypt")
	c.AwaitGone("encrypt")
	c.Tap("call")
	engine.Joins()
}

func TestPatchingAnEncryptedCallToAClearOneAsksFirst(t *testing.T) {
	system := systest.Start(t, systest.WithKeys(t))
	engine, medic := system.SignIn("engine1"), system.SignIn("medic1")
	c := signIn(t, system)
	lockOn(c)
	tick(c, "engine1")
	c.Tap("call")
	engine.Joins()
	c.AwaitIn(first, "joined 1 of 1")
	callDesk(medic, client.Normal)
	c.AwaitIn(second, "IDLE")
	c.Tap(second + ":mark")
	c.AwaitIn("ptt", "PARTLY ENCRYPTED")
	for _, answer := range []string{"back", "confirm"} {
		c.AwaitIn("calls:patch")
		c.Tap("calls:patch")
		c.AwaitText("heard in the clear")
		c.AwaitIn("calls:patch", "Patch")
		c.Tap("calls:patch:" + answer)
	}
	c.AwaitIn(first, "HEARD IN CLEAR", "PATCH A")
	wantAbsent(t, c, first+":lock")
}

func TestAKeyServiceOfTheDesksChoiceOverrulesTheServers(t *testing.T) {
	c := signIn(t, systest.Start(t, systest.WithKeys(t)), func(config *app.Config) { config.KeyService = "http://127.0.0.1:0" })
	c.AwaitText("Your keys for encrypted calls cannot be fetched")
}
