package app_test

import (
	"testing"

	"muster/app"
	"muster/app/apptest"
	"muster/client"
	"muster/internal/systest"
)

// The first call of a console, and the second.
const (
	first  = "call:1"
	second = "call:2"
)

func unit(name string) string { return "unit:" + string(systest.ID(name)) }

// signIn opens a console as Desk 1 of the sample system.
func signIn(t *testing.T, system *systest.System, changes ...func(*app.Config)) *apptest.Console {
	t.Helper()
	config := app.Config{Server: system.Addr().String(), ID: systest.ID("desk1")}
	for _, change := range changes {
		change(&config)
	}
	c := apptest.Start(t, config)
	c.AwaitIn("status", "Desk 1", "Connected")
	return c
}

func tick(c *apptest.Console, names ...string) {
	for _, name := range names {
		c.AwaitIn(unit(name))
		c.Tap(unit(name))
	}
	c.AwaitIn("new-call", string(rune('0'+len(names)))+" ticked")
}

// inCall has the console call Engine 1 without talking, and returns Engine 1's side.
func inCall(t *testing.T, system *systest.System) (*apptest.Console, *systest.User, *client.Call) {
	t.Helper()
	engine := system.SignIn("engine1")
	c := signIn(t, system)
	tick(c, "engine1")
	c.Tap("call")
	call := engine.Joins()
	c.AwaitIn(first, "Engine 1", "SELECTED", "IDLE", "joined 1 of 1")
	return c, engine, call
}

func callDesk(from *systest.User, kind client.Kind) *client.Call {
	return from.Place(client.CallRequest{Invite: systest.IDs("desk1"), Kind: kind})
}
