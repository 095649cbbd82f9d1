package app_test

import (
	"bytes"
	"sync"
	"testing"

	"muster/app"
	"muster/app/apptest"
	"muster/client"
	"muster/internal/server/config"
	"muster/internal/systest"
)

func standardOnly(c *config.Config) { c.LiveDirectory = false }

// withRoster signs in where neither the server nor its user profile knows the roster's tag, boat.
func withRoster(t *testing.T, changes ...func(*config.Config)) (*systest.System, *apptest.Console) {
	t.Helper()
	system := systest.Start(t, append(changes, standardOnly, func(c *config.Config) {
		for _, u := range c.Users {
			u.Tags = nil
		}
	})...)
	c := signIn(t, system)
	c.Tap("import")
	typeIn(c, "import:path", rosterFile(t, "URI,Tags\nengine1,boat\nengine2,boat\nmedic1,car\n"))
	tapWhenShown(c, "import:go")
	c.AwaitText("In use: 3 units")
	c.Tap("sheet:close")
	return system, c
}

func TestOneClickCallsTheMatchesOfRefusedCriteriaAsAList(t *testing.T) {
	system, c := withRoster(t)
	near, far := signInAt(t, system, "engine1", yard), signInAt(t, system, "engine2", docks)
	other := signInAt(t, system, "medic1", yard)
	c.Tap("criteria")
	c.Type("tag:boat")
	c.AwaitIn("new-call", "2 match", "Matched on this desk")
	c.Type(", circle:48.1;7.85;500")
	c.AwaitIn("new-call", "1 matches", "Engine 1", "positions of 2 of 2")
	c.Tap("call")
	c.AwaitIn(first, "ENDED", "refused the criteria", "Call 1 as a list")
	notice(c, "call the matches as a list")

	c.Tap(first + ":redial")
	if criteria := near.Joins().State().Criteria; criteria != "" {
		t.Errorf("the call has the criteria %q", criteria)
	}
	c.AwaitIn(second, "Engine 1", "SELECTED", "joined 1 of 1")
	wantAbsent(t, c, first)
	if len(far.Calls())+len(other.Calls()) > 0 {
		t.Error("someone who does not match was called")
	}
}

func TestWithoutPositionsAnAreaIsNotPreviewed(t *testing.T) {
	_, c := withRoster(t, func(c *config.Config) { profileOf(c, "desk1").Rights = []client.Right{client.RightCall} })
	c.Tap("criteria")
	c.Type("circle:48.1;7.85;500")
	c.AwaitIn("new-call", "Only the server can tell", "No positions: Your profile")
}

// deafTo signs in at a server that fails to know a word, the first time that it is sent, and calls Engine 1.
func deafTo(t *testing.T, word string) (*apptest.Console, *systest.User) {
	t.Helper()
	system := systest.Start(t, standardOnly)
	engine := system.SignIn("engine1")
	var once sync.Once
	c := signIn(t, system, func(c *app.Config) {
		c.Server = systest.Intercept(t, c.Server, func(data []byte) []byte {
			if bytes.Contains(data, []byte(word)) {
				once.Do(func() { data = bytes.ReplaceAll(data, []byte(word), []byte(word[:len(word)-1]+"x")) })
			}
			return data
		}, systest.Unchanged)
	})
	tick(c, "engine1")
	c.Tap("call")
	engine.Joins()
	return c, engine
}

func TestARefusedRosterIsNotShownAsNobodyJoining(t *testing.T) {
	c, _ := deafTo(t, "Event: conference")
	c.AwaitIn(first, "IDLE", "1 invited, joins unknown")
	c.AwaitText("This server does not say who joins")
}

func TestANewEmergencyCallStandsInForAnUpgrade(t *testing.T) {
	c, engine := deafTo(t, "adhoc-emergency-ind")
	c.AwaitIn(first, "IDLE", "joined 1 of 1")
	c.Tap(first + ":upgrade")
	notice(c, "This server cannot upgrade a call")
	c.AwaitIn(second, "EMERGENCY", "SELECTED")
	if kind := engine.Joins().State().Kind; kind != client.Emergency {
		t.Errorf("the second call is %s", kind)
	}
}
