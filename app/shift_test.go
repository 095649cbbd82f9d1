package app_test

import (
	"testing"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/client"
	"muster/internal/server/config"
	"muster/internal/systest"
)

var (
	fire    = systest.ID("fire")
	fireRow = "group:" + string(fire)
)

func openGroups(c *apptest.Console) {
	c.Tap("tab:groups")
	c.AwaitIn(fireRow+":leave", "Leave")
}

func TestGroupIsPickedCalledAndLeft(t *testing.T) {
	system := systest.Start(t, systest.WithGroups)
	engine, c := system.SignIn("engine1"), signIn(t, system)
	openGroups(c)
	c.Tap(fireRow)
	c.AwaitIn("ptt", "Fire")
	c.KeyDown(fyne.KeySpace)
	call := engine.Joins()
	if state := call.State(); state.Session != client.Prearranged || state.Group != fire {
		t.Fatalf("the unit got a call of session %s on %s", state.Session, state.Group)
	}
	c.AwaitIn(first, "Fire", "GROUP", "TRANSMITTING")
	c.KeyUp(fyne.KeySpace)
	c.AwaitIn(fireRow, "call running")

	c.Tap(fireRow + ":leave")
	c.AwaitIn(first, "LEFT", "no longer affiliated")
	c.AwaitIn(fireRow, "not joined")
	c.Tap(fireRow)
	c.AwaitIn("ptt", "Join the group first")
	c.Tap(fireRow + ":join")
	c.AwaitIn("ptt", "Fire")
}

func TestGroupEmergencyAlarmsAndStaysUntilTheDeskCancelsIt(t *testing.T) {
	system := systest.Start(t, systest.WithGroups)
	engine, c := system.SignIn("engine1"), signIn(t, system)
	openGroups(c)
	call := engine.Place(client.CallRequest{Session: client.Prearranged, Group: fire, Kind: client.Emergency})
	c.AwaitIn("emergency:1", "Engine 1", "Fire")
	c.Tap("emergency:1:acknowledge")
	engine.Joins()
	call.End()
	c.AwaitIn("emergency:1", "no longer in the call")
	c.AwaitIn(fireRow, "EMERGENCY")

	c.Tap("emergency:1:call")
	if kind := engine.Joins().State().Kind; kind != client.Emergency {
		t.Errorf("the call back is %s", kind)
	}
	c.AwaitIn(second, "EMERGENCY", "IDLE")
	wantAbsent(t, c, "emergency:1:acknowledge")
	wantAbsent(t, c, "own-emergency")

	c.Tap(fireRow + ":normal")
	c.Tap("groups:normal:confirm")
	systest.Await[client.CallDowngraded](engine)
	c.AwaitGone(fireRow + ":normal")
	c.AwaitGone("emergency:1")
}

func TestAlertOnAGroupNamesItAndIsAnsweredOnIt(t *testing.T) {
	system := systest.Start(t, systest.WithGroups)
	engine, c := system.SignIn("engine1"), signIn(t, system)
	engine.RaiseGroupAlert(fire)
	c.AwaitIn("emergency:1", "Engine 1", "Fire")
	c.Tap("emergency:1:call")
	if group := engine.Joins().State().Group; group != fire {
		t.Errorf("the call is on %s", group)
	}
	c.AwaitIn("emergency:1", "call running")
}

func TestPrivateCallIsPlacedAndRedialled(t *testing.T) {
	system := systest.Start(t)
	engine, c := system.SignIn("engine1"), signIn(t, system)
	tick(c, "engine1")
	c.Tap("private")
	c.Tap("call")
	for _, tile := range []string{first, second} {
		call := engine.Joins()
		if session := call.State().Session; session != client.Private {
			t.Fatalf("the session is %s", session)
		}
		c.AwaitIn(tile, "Engine 1", "PRIVATE", "IDLE")
		call.Leave()
		c.AwaitIn(tile + ":redial")
		c.Tap(tile + ":redial")
	}
}

func TestNamedCallIsRedialledWithThoseItEndedWith(t *testing.T) {
	system := systest.Start(t, func(cfg *config.Config) { cfg.Adhoc.MinParticipants = 1 })
	medic := system.SignIn("medic1")
	c, _, _ := inCall(t, system)
	tick(c, "medic1")
	c.Tap(first + ":add")
	medic.Joins()
	c.AwaitIn(first, "joined 2 of 2")
	c.Tap(first + ":more")
	typeIn(c, "details:name", " <fire>")
	const name = "Engine 1, Medic 1 <fire>"
	c.AwaitIn("log", "Named “"+name+"”")
	c.Tap("details:hold")
	c.AwaitIn(first, name, "HELD OPEN")
	c.Tap("details:participants:remove:" + string(systest.ID("engine1")))
	c.AwaitIn("log", "Removed: Engine 1")
	c.Tap(first + ":end")

	c.AwaitIn(first + ":redial")
	c.Tap(first + ":redial")
	if got := medic.Joins().State().Details.Name; got != name {
		t.Errorf("the new call is named %q", got)
	}
	c.AwaitIn(second, name, "joined 1 of 1", "HELD OPEN")
}

func TestDeskLeavesAHandedCallOnlyOnceItIsTaken(t *testing.T) {
	system := systest.Start(t, systest.WithSecondDesk)
	night := system.SignIn("desk2", systest.Observing)
	c, _, call := inCall(t, system)
	handOver := func() *client.Call {
		c.Tap("details:desk:" + string(night.ID()))
		c.Tap("details:hand-over:confirm")
		c.AwaitIn(first, "HANDING OVER")
		return night.Joins()
	}
	c.Tap(first + ":more")
	handOver().Leave()
	notice(c, "Desk 2 did not take over")

	atNight := handOver()
	must(t, atNight.TakeOver(systest.Context(t)))
	c.AwaitIn("sheet", "Handed over to Desk 2. The call goes on")
	wantAbsent(t, c, first+":redial")
	night.Sees(atNight, systest.ID("desk1"), client.Left)
	if phase := call.State().Phase; phase != client.PhaseActive {
		t.Errorf("the unit's call is %s", phase)
	}

	must(t, atNight.HandOver(systest.Context(t), systest.ID("desk1")))
	notice(c, "Desk 2 asks you to take over")
	c.AwaitIn(second + ":take-over")
	c.Key(fyne.KeyF2)
	c.AwaitIn("log", "Handed over from Desk 2 to you")

	atNight.Leave()
	c.AwaitIn("log", "Left: Desk 2")
	call.Leave()
	tapWhenShown(c, second+":redial")
	c.AwaitIn("call:3", "joined 1 of 1")
}

func TestUnitsCallIsHandedOverInTheDesksNameAndRedialledWithTheUnit(t *testing.T) {
	system := systest.Start(t, systest.WithSecondDesk)
	c := signIn(t, system)
	day, engine := system.SignIn("desk2", systest.Observing), system.SignIn("engine1")
	call := engine.Place(client.CallRequest{Invite: systest.IDs("desk2"), Name: "Barn fire"})
	atDay := day.Joins()
	must(t, atDay.HandOver(systest.Context(t), systest.ID("desk1")))
	notice(c, "Desk 2 asks you to take over")
	c.AwaitIn(first + ":take-over")
	c.Key(fyne.KeyF2)
	c.AwaitIn("log", "Handed over from Desk 2 to you")

	atDay.Leave()
	c.AwaitIn("log", "Left: Desk 2")
	call.Leave()
	tapWhenShown(c, first+":redial")
	engine.Joins()
	c.AwaitIn(second, "joined 1 of 1")
}

func TestWithoutALiveDirectoryTheUserProfileFillsTheWindow(t *testing.T) {
	system := systest.Start(t, systest.WithGroups, func(cfg *config.Config) { cfg.LiveDirectory, cfg.Adhoc.Enabled = false, false })
	engine := system.SignIn("engine1")
	c := apptest.Start(t, app.Config{Server: system.Addr().String(), ID: systest.ID("desk1")})
	tick(c, "engine1")
	c.AwaitIn("ptt", "Ad hoc calls are turned off")
	c.Tap("private")
	c.AwaitIn("ptt", "To Engine 1")
	c.Tap("call")
	engine.Joins()
	openGroups(c)
}

func TestCallKeepsItsNumberWhenAnEarlierTileGoes(t *testing.T) {
	s := startTwoCalls(t)
	s.Tap(first + ":end")
	s.AwaitGone(first)
	callDesk(s.engine, client.Normal)
	s.AwaitIn("call:3", "IDLE")
	for key, tile := range map[fyne.KeyName]string{fyne.Key1: "call:3", fyne.Key2: second} {
		s.Key(key)
		s.AwaitIn(tile, "SELECTED")
	}
}

func TestHandedCallCanBeRedialledOnceItIsKnownToBeOver(t *testing.T) {
	system := systest.Start(t, systest.WithSecondDesk)
	night := system.SignIn("desk2", systest.Observing)
	c, engine, call := inCall(t, system)
	c.Tap(first + ":more")
	c.Tap("details:desk:" + string(night.ID()))
	c.Tap("details:hand-over:confirm")
	atNight := night.Joins()
	must(t, atNight.TakeOver(systest.Context(t)))
	night.Sees(atNight, systest.ID("desk1"), client.Left)
	c.AwaitIn(first, "HANDED OVER")
	atNight.End()
	engine.Ends(call, client.EndByParticipant)
	tapWhenShown(c, first+":rejoin")
	c.AwaitIn(first, "The call is over", "Redial")
	c.TapAt(first+":redial", fyne.NewPos(5, 5)) // clear of where Rejoin was
	engine.Joins()
}
