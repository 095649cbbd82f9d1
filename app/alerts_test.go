package app_test

import (
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/server/config"
	"muster/internal/systest"
	"muster/ui"
)

// The first row of the strip, and the second.
const (
	row1 = "emergency:1"
	row2 = "emergency:2"
)

func TestAlertIsAcknowledgedLocatedCalledAndCleared(t *testing.T) {
	system, speaker := systest.Start(t, withAreas), audiotest.LiveOutput()
	engine := signInAt(t, system, "engine1", yard)
	must(t, engine.ActivateAlias(systest.Context(t), commander))
	engine.RaiseAlert("")
	systest.Await[client.AlertRaised](engine)

	c := signIn(t, system, func(config *app.Config) { config.Output = speaker }) // after it was raised
	c.AwaitIn(row1, "EMERGENCY ALERT", "Incident commander (Engine 1) · North yard", "0:0")
	c.AwaitIn(unit("engine1"), "EMERGENCY")
	systest.Eventually(t, "the alarm repeats", func() bool { return sounding(speaker.Recorded()) > 1200*time.Millisecond })
	c.Tap(row1 + ":acknowledge")
	c.AwaitIn(row1, "Acknowledged")
	c.AwaitIn("log", "You acknowledged the emergency of Incident commander (Engine 1)")

	outside := yard.Move(0, 1500)
	must(t, engine.SetPosition(outside))
	c.Tap(row1 + ":locate")
	c.AwaitIn("log", "Engine 1 is at 48.11")
	c.AwaitIn(row1, "48.11")
	if off := c.OnMap(ui.Point(outside)).Y - c.Find("map").Size().Height/2; off < -2 || off > 2 {
		t.Errorf("the fresh position is %v from the middle of the map", off)
	}

	c.Tap(row1 + ":call")
	if kind := engine.Joins().State().Kind; kind != client.Emergency {
		t.Errorf("the call is %q", kind)
	}
	c.AwaitIn(first, "EMERGENCY", "Engine 1’s alert group", "SELECTED")
	tick(c, "medic1")
	c.Tap(row1 + ":call")
	c.AwaitIn("ptt", "To Engine 1’s alert group")
	wantAbsent(t, c, second)

	c.Tap(row1 + ":clear")
	c.Tap(row1 + ":keep")
	c.Tap(row1 + ":clear")
	c.Tap(row1 + ":false")
	if outcome := systest.Await[client.AlertCleared](engine).Outcome; outcome != client.AlertFalse {
		t.Errorf("cleared as %q", outcome)
	}
	c.AwaitGone(row1)
	c.AwaitIn("log", "cleared as a false alarm by you")
}

func TestEmergenciesGetARowEachAndLeaveAHeldPTTAlone(t *testing.T) {
	system := systest.Start(t)
	c, _, call := inCall(t, system)
	c.Tap("answer:dnd")
	c.KeyDown(fyne.KeyF8)
	c.AwaitIn("ptt", "TX")

	medic := system.SignIn("medic1")
	medicCall := callDesk(medic, client.Emergency)
	c.AwaitIn(row1, "EMERGENCY CALL", "Medic 1 · position unknown · call running")
	c.Tap(row1 + ":call")
	c.AwaitIn(row1, "Acknowledged")
	c.AwaitIn("ptt", "TX", "To Engine 1")
	c.KeyUp(fyne.KeyF8)
	c.AwaitIn("ptt", "To Medic 1")

	must(t, call.Upgrade(systest.Context(t)))
	c.AwaitIn(row2, "EMERGENCY CALL", "Engine 1")
	c.AwaitIn(row2 + ":acknowledge")
	medicCall.Leave()
	c.AwaitIn(row1, "no longer in the call")
	medic.RaiseAlert("")
	c.AwaitIn(row1, "EMERGENCY ALERT")
	c.AwaitIn(row1 + ":acknowledge")
	wantAbsent(t, c, "emergency:3")

	c.Tap(row2 + ":clear")
	c.Tap(row2 + ":real")
	c.AwaitIn("log", "The emergency call of Engine 1 was cleared as real by you")
}

func TestOwnEmergencyIsGuardedSurvivesARestartAndIsCancelled(t *testing.T) {
	system, dir := systest.Start(t, func(cfg *config.Config) { cfg.Users[4].Profile = profileOf(cfg, "desk1") }), t.TempDir()
	colleague, engine := system.SignIn("medic2"), system.SignIn("engine1")
	c := signIn(t, system, in(dir))
	c.Tap("alert:raise")
	c.Tap("alert:raise")
	c.Tap("alert:back")
	tick(c, "engine1") // shows that any intent before it has been applied
	wantAbsent(t, c, "own-emergency")
	c.Tap("alert:raise")
	c.Tap("alert:confirm")
	systest.Await[client.AlertRaised](colleague)
	c.AwaitIn("own-emergency", "Your alert is open")
	c.Close()

	c = signIn(t, system, in(dir))
	c.AwaitIn("own-emergency", "YOU ARE IN EMERGENCY", "Every call that you start is an emergency call", "Your alert is open")
	tick(c, "engine1")
	c.Tap("kind:normal")
	c.AwaitIn("ptt", "EMERGENCY")
	c.Tap("call")
	if kind := engine.Joins().State().Kind; kind != client.Emergency {
		t.Errorf("the call is %q", kind)
	}
	c.Tap("own-emergency:cancel")
	systest.Await[client.AlertCleared](colleague)
	c.AwaitGone("own-emergency")
	wantAbsent(t, c, row1)
}

func TestAutoAnsweredCallRingsOnce(t *testing.T) {
	system, speaker := systest.Start(t), audiotest.LiveOutput()
	c := signIn(t, system, func(config *app.Config) { config.Output = speaker })
	callDesk(system.SignIn("engine1"), client.Normal)
	c.AwaitIn(first, "IDLE")
	systest.Eventually(t, "it rings", func() bool { return sounding(speaker.Recorded()) > 0 })
}
