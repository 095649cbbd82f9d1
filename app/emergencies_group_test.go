package app_test

import (
	"testing"

	"muster/app/apptest"
	"muster/client"
	"muster/internal/systest"
)

var fireEmergency = client.CallRequest{Session: client.Prearranged, Group: fire, Kind: client.Emergency}

func leaveFire(c *apptest.Console) {
	c.Tap(fireRow + ":leave")
	c.AwaitIn(fireRow, "not joined")
}

func TestEmergencyOnAGroupThatTheDeskLeftAlarmsAndIsJoined(t *testing.T) {
	for _, others := range [][]string{{"engine2"}, nil} { // without another member the server refuses the call
		system := systest.Start(t, systest.WithGroups)
		for _, name := range others {
			system.SignIn(name)
		}
		engine, c := system.SignIn("engine1"), signIn(t, system)
		openGroups(c)
		leaveFire(c)
		engine.Place(fireEmergency)
		c.AwaitIn("emergency:1", "Engine 1", "Fire", "Acknowledge", "Join group")
		c.AwaitIn("log", "EMERGENCY on Fire declared by Engine 1")
		if others != nil {
			c.AwaitIn(fireRow, "call running")
		}
		c.Tap("emergency:1:call")
		c.AwaitIn(first, "EMERGENCY", "SELECTED", "IDLE")
		c.AwaitIn("emergency:1", "Acknowledged", "Go to call")
		wantAbsent(t, c, "emergency:2")
		c.Close()
	}
}

func TestLogNamesWhoDeclaredTheEmergencyAndNotWhoBeganTheCall(t *testing.T) {
	system := systest.Start(t, systest.WithGroups)
	engine, other, c := system.SignIn("engine1"), system.SignIn("engine2"), signIn(t, system)
	openGroups(c)
	engine.Place(client.CallRequest{Session: client.Prearranged, Group: fire})
	call := other.Joins()
	c.AwaitIn(first, "IDLE")
	leaveFire(c)
	must(t, call.Upgrade(systest.Context(t)))
	c.AwaitIn("emergency:1", "Engine 2")
	c.Tap(fireRow + ":join")
	c.AwaitIn(second, "EMERGENCY")
	c.AwaitIn("log", "EMERGENCY call on Fire declared by Engine 2")
}

func TestClearingTheLastRowOfAGroupCancelsItsEmergency(t *testing.T) {
	system := systest.Start(t, systest.WithGroups)
	engine, other, c := system.SignIn("engine1"), system.SignIn("engine2"), signIn(t, system)
	openGroups(c)
	engine.Place(fireEmergency)
	c.AwaitIn("emergency:1", "Engine 1", "call running")
	must(t, other.Joins().Upgrade(systest.Context(t)))
	c.AwaitIn("emergency:2", "Engine 2")

	c.Tap("emergency:1:clear")
	c.AwaitIn("emergency:1", "on this desk only")
	c.Tap("emergency:1:real")
	c.AwaitGone("emergency:1")
	c.AwaitIn(fireRow, "EMERGENCY")

	c.Tap("emergency:2:clear")
	c.AwaitIn("emergency:2", "for everyone")
	c.Tap("emergency:2:false")
	systest.Await[client.CallDowngraded](engine)
	c.AwaitGone("emergency:2")
	c.AwaitGone(fireRow + ":normal")
}
