package app_test

import (
	"slices"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/systest"
)

const deniedHertz = 900

func awaitSound(t *testing.T, speaker *audiotest.Output, hertz float64, d time.Duration) {
	t.Helper()
	if err := speaker.Await(systest.Context(t), hertz, d); err != nil {
		t.Fatal(err)
	}
}

func TestPressWithTicksCallsAndEndClearsEverySide(t *testing.T) {
	system := systest.Start(t)
	engine, medic := system.SignIn("engine1"), system.SignIn("medic1")
	c := signIn(t, system)
	tick(c, "engine1", "medic1")
	if c.Find(unit("desk1")) != nil {
		t.Error("the roster lists the desk itself")
	}

	c.KeyDown(fyne.KeySpace)
	engineCall, medicCall := engine.Joins(), medic.Joins()
	if talker := medic.Floor(medicCall, client.FloorReceiving).Talker; talker != systest.ID("desk1") {
		t.Errorf("the talker is %q", talker)
	}
	c.AwaitIn("ptt", "TX", "To Engine 1, Medic 1")
	c.AwaitIn("new-call", "Tick the units")
	c.KeyUp(fyne.KeySpace)
	c.AwaitIn(first, "SELECTED", "Last: You", "joined 2 of 2")

	engine.Floor(engineCall, client.FloorIdle)
	engineCall.Press()
	c.AwaitIn(first, "RECEIVING Engine 1")
	engineCall.Release()
	c.AwaitIn(first, "Last: Engine 1")

	c.Tap(first + ":end")
	engine.Ends(engineCall, client.EndByParticipant)
	medic.Ends(medicCall, client.EndByParticipant)
	c.AwaitGone(first)
}

func TestEveryWayOfLettingGoFreesTheFloor(t *testing.T) {
	c, engine, call := inCall(t, systest.Start(t))
	mouse, key := func() { c.MouseDown("ptt") }, func() { c.KeyDown(fyne.KeySpace) }
	for _, way := range []struct {
		name         string
		press, letGo func()
	}{
		{"over another control", mouse, func() { c.MouseMove("log"); c.MouseUp() }},
		{"outside the window", mouse, func() { c.MouseOut(); c.MouseUp() }},
		{"focus lost under the mouse", mouse, c.LoseFocus},
		{"focus lost under the key", key, c.LoseFocus},
	} {
		t.Log(way.name)
		way.press()
		engine.Floor(call, client.FloorReceiving)
		c.AwaitIn("ptt", "TX")
		way.letGo()
		engine.Floor(call, client.FloorIdle) // with no snapshot drawn in between
		c.AwaitIn("ptt", "PUSH TO TALK")
	}
}

func TestLettingGoBeforeTheGrantFreesTheFloor(t *testing.T) {
	system := systest.Start(t)
	engine := system.SignIn("engine1", systest.Manual)
	c := signIn(t, system)
	tick(c, "engine1")
	c.MouseDown("ptt")
	call := systest.Await[client.CallIncoming](engine).Call
	c.AwaitIn("ptt", "WAIT")
	c.MouseUp()
	c.AwaitIn("ptt", "PUSH TO TALK")

	call.Answer()
	c.AwaitIn(first, "IDLE")
	// The implicit grant may still be on its way back, so a denial is tried again.
	c.Await("Engine 1 to get the floor", func() bool {
		call.Press()
		return call.State().Floor.State == client.FloorTalking
	})
	c.AwaitIn(first, "RECEIVING Engine 1")
}

func TestSpaceInTheSearchBoxTransmitsNothing(t *testing.T) {
	c, engine, call := inCall(t, systest.Start(t))
	c.Tap("search")
	c.Type("medic")
	c.KeyDown(fyne.KeySpace)
	c.Tap("answer:manual") // intents keep their order, so a press would show by the time that this has
	c.KeyUp(fyne.KeySpace)
	call.Press()
	engine.Floor(call, client.FloorTalking)
	c.AwaitIn(first, "RECEIVING Engine 1")
	if c.Shows("You are talking") || c.Shows("waiting for your turn") || len(engine.Heard()) > 0 {
		t.Errorf("typing transmitted: %d packets, screen %q", len(engine.Heard()), c.Texts())
	}
	if c.Find(unit("engine2")) != nil {
		t.Error("the search was not typed")
	}
}

func TestPressWithNoTargetIsDeniedAloud(t *testing.T) {
	speaker := audiotest.LiveOutput()
	c := signIn(t, systest.Start(t), func(config *app.Config) { config.Output = speaker })
	c.Key(fyne.KeyF8)
	c.AwaitText("Nobody hears you: tick units or select a call first")
	awaitSound(t, speaker, deniedHertz, 300*time.Millisecond)
}

func TestTargetStaysUnderAHeldPTTAndNeverJumps(t *testing.T) {
	system := systest.Start(t)
	c, engine, call := inCall(t, system)
	medic := system.SignIn("medic1")
	c.KeyDown(fyne.KeySpace)
	c.AwaitIn("ptt", "TX")

	callDesk(medic, client.Normal)
	c.AwaitIn(second, "Medic 1", "IDLE")
	tick(c, "medic2")
	c.AwaitIn("ptt", "TX", "To Engine 1")
	c.KeyUp(fyne.KeySpace)
	c.AwaitIn("ptt", "To Medic 2")
	c.Tap("clear-ticks")
	c.AwaitIn("ptt", "To Engine 1")

	engine.Floor(call, client.FloorIdle)
	call.Leave()
	c.AwaitIn(first, "ENDED", "too few")
	c.AwaitIn("ptt", "No target")
	c.Tap(second)
	c.AwaitIn("ptt", "To Medic 1")
	c.Tap(first + ":dismiss")
	c.AwaitGone(first)
	if len(medic.Heard()) > 0 {
		t.Error("the incoming call heard what was meant for another")
	}
}

func TestBouncingPressPlacesOneCall(t *testing.T) {
	system := systest.Start(t)
	system.SignIn("engine1")
	c := signIn(t, system)
	tick(c, "engine1")
	c.Key(fyne.KeyF8)
	c.KeyDown(fyne.KeyF8) // the screen still shows the ticks
	c.AwaitIn("ptt", "TX")
	if c.Find(second) != nil {
		t.Errorf("two calls were placed: %q", c.Texts())
	}
}

func TestPressOnABroadcastIsDeniedInWords(t *testing.T) {
	system := systest.Start(t)
	c := apptest.Start(t, app.Config{Server: system.Addr().String(), ID: systest.ID("engine1")})
	c.AwaitIn("status", "Connected")
	system.SignIn("desk1").Place(client.CallRequest{Invite: systest.IDs("engine1"), Kind: client.Broadcast, Talk: true})
	c.AwaitIn(first, "BROADCAST", "SELECTED", "RECEIVING Desk 1")
	if c.Find(first+":end") != nil {
		t.Error("End is offered on another's call, without its roster")
	}
	c.KeyDown(fyne.KeySpace)
	c.AwaitIn("notice:dismiss")
	c.AwaitText("only listen")
	if count(c, "TX") > 0 {
		t.Error("TX shows without the floor")
	}
}

// count is how many lines on screen are exactly the text.
func count(c *apptest.Console, text string) int {
	return len(slices.DeleteFunc(c.Texts(), func(line string) bool { return line != text }))
}
