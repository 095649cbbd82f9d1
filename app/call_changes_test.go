package app_test

import (
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"muster/client"
	"muster/internal/server/config"
	"muster/internal/systest"
)

func TestMissingAcknowledgementIsNamedAndCalledAgain(t *testing.T) {
	system := systest.Start(t)
	system.SignIn("engine1")
	medic := system.SignIn("medic1", systest.Manual)
	c := signIn(t, system)
	tick(c, "engine1", "medic1")
	c.Tap(unit("medic1") + ":must")
	c.Tap("call")
	ringing := systest.Await[client.CallIncoming](medic).Call
	c.AwaitIn(first, "Waiting for acknowledgement 0:0", "From Medic 1")
	c.AwaitIn(first, "The call went on", "No ack: Medic 1")
	ringing.Decline()
	c.AwaitIn(first, "Medic 1 declined", "No ack: Medic 1")

	c.Tap(first + ":again")
	systest.Await[client.CallIncoming](medic).Call.Answer()
	c.AwaitIn(first, "All have acknowledged", "joined 2 of 2")
	wantAbsent(t, c, first+":again")
}

func TestAbandonedCallIsPlacedAgain(t *testing.T) {
	system := systest.Start(t, func(cfg *config.Config) {
		cfg.Adhoc.AckTimeout = time.Second
		profileOf(cfg, "desk1").AckPolicy = profileOf(cfg, "engine1").AckPolicy
	})
	medic := system.SignIn("medic1", systest.Manual)
	c := signIn(t, system)
	tick(c, "medic1")
	c.Tap(unit("medic1") + ":must")
	c.Tap("call")
	c.AwaitIn(first, "ENDED", "The call was abandoned", "No ack: Medic 1")
	must(t, medic.SetAnswerMode(client.Automatic))
	c.Tap(first + ":again")
	c.AwaitIn(second, "All have acknowledged")
	wantAbsent(t, c, first)
}

func TestParticipantsAreAddedAndRemoved(t *testing.T) {
	system := systest.Start(t)
	c, engine, call := inCall(t, system)
	medic := system.SignIn("medic1")
	tick(c, "medic1")
	c.Tap(first + ":add")
	medic.Joins()
	c.AwaitIn(first, "SELECTED", "joined 2 of 2")
	c.AwaitIn("log", "Joined, added by hand: Medic 1")
	c.Tap(first + ":participants:remove:" + string(engine.ID()))
	engine.Ends(call, client.EndRemoved)
	c.AwaitIn(first, "joined 1 of 1", "Engine 1 removed")
}

func TestCallThatWasTurnedAwayOrLeftIsRejoined(t *testing.T) {
	system := systest.Start(t)
	engine := system.SignIn("engine1")
	system.SignIn("medic1")
	c := signIn(t, system)
	c.Tap("answer:dnd")
	c.Key(fyne.KeyF8) // its notice shows that the intent before it has been applied
	c.AwaitText("Nobody hears you")
	call := engine.Place(client.CallRequest{Invite: systest.IDs("desk1", "medic1")})
	must(t, call.Wait(systest.Context(t)))
	c.AwaitIn(first, "MISSED", "disturb")
	c.Tap(first + ":rejoin")
	c.AwaitIn(second, "SELECTED", "joined 2 of 2")
	c.AwaitIn("log", "Rejoining the call")
	c.Tap(second + ":leave")
	c.AwaitIn(second, "LEFT")
	c.Tap(second + ":rejoin")
	c.AwaitIn("call:3", "joined 2 of 2")
	wantAbsent(t, c, second)
	call.Leave()
	c.AwaitIn("call:3", "ENDED", client.Ending{Reason: client.EndInitiatorLeft}.Sentence())
}

func TestCallThatIsOverKeepsItsTileAfterRejoinAndIsRedialled(t *testing.T) {
	c, engine, call := inCall(t, systest.Start(t))
	c.Tap(first + ":leave")
	engine.Ends(call, client.EndInitiatorLeft)
	c.AwaitIn(first, "LEFT", "Rejoin")
	c.Tap(first + ":rejoin")
	c.AwaitIn(first, "Engine 1", "ENDED", "The call is over")
	wantAbsent(t, c, first+":rejoin")
	c.TapAt(first+":redial", fyne.NewPos(5, 5)) // where Rejoin was, it would count as half of a double click
	engine.Joins()
}

func TestBroadcastNeedsPTTAndEndsWithIt(t *testing.T) {
	system := systest.Start(t)
	engine := system.SignIn("engine1")
	c := signIn(t, system)
	tick(c, "engine1")
	c.Tap("kind:broadcast")
	c.AwaitIn("new-call", "the call ends when you let go")
	c.Tap("call")
	notice(c, "Hold PTT to broadcast")
	c.KeyDown(fyne.KeySpace)
	c.AwaitIn("ptt", "TX", "BROADCAST", "Letting go ends the broadcast")
	c.KeyUp(fyne.KeySpace)
	engine.Ends(engine.Joins(), client.EndBroadcastOver)
	c.AwaitIn(first, "ENDED", "broadcast")

	tick(c, "engine1")
	c.Tap("call")
	if kind := engine.Joins().State().Kind; kind != client.Normal {
		t.Errorf("the next call is %q", kind)
	}
}

func TestUpgradeOfARunningAndOfAnUnansweredCall(t *testing.T) {
	system := systest.Start(t)
	c, engine, _ := inCall(t, system)
	c.Tap(first + ":upgrade")
	systest.Await[client.CallUpgraded](engine)
	c.AwaitIn(first, "EMERGENCY")
	c.AwaitIn("own-emergency", "YOU ARE IN EMERGENCY")
	c.Tap("own-emergency:cancel")
	c.AwaitGone("own-emergency")

	medic := system.SignIn("medic1", systest.Manual)
	tick(c, "medic1")
	c.KeyDown(fyne.KeyF8)
	c.AwaitIn(second, "Medic 1 ringing")
	c.Tap(second + ":upgrade")
	medic.Floor(medic.Joins(), client.FloorReceiving)
	c.AwaitIn("call:3", "EMERGENCY", "TX")
	c.AwaitGone(second)
	wantAbsent(t, c, "emergency:1")
}

func TestQueueCutOffAndTalkLimit(t *testing.T) {
	c, engine, call := inCall(t, systest.Start(t, func(cfg *config.Config) {
		cfg.Floor.PreemptPriority, cfg.Floor.TalkLimit = 255, 4*time.Second
	}))
	must(t, engine.SetPosition(yard))
	call.Press()
	c.AwaitIn("map", "Engine 1 · talking")
	c.Tap(first + ":cut-off")
	systest.Await(engine, func(ev client.FloorRefused) bool { return ev.Reason == client.FloorRevoked })
	c.AwaitIn(first, "IDLE")
	call.Release()

	call.Press()
	c.AwaitIn(first, "RECEIVING")
	c.KeyDown(fyne.KeySpace)
	c.AwaitIn(first, "WAIT", "Position 1 in the queue")
	call.Release()
	c.AwaitIn(first, "FINISH NOW", " left")
	c.AwaitIn("ptt", "you will be cut off")
}

func TestWhatTheProfileForbidsIsDimmedAndExplained(t *testing.T) {
	system := systest.Start(t, func(cfg *config.Config) { profileOf(cfg, "desk1").Rights = profileOf(cfg, "engine1").Rights })
	engine := system.SignIn("engine1")
	c := signIn(t, system)
	c.AwaitIn("new-call", "Your profile does not allow: broadcast, imminent peril")
	tick(c, "engine1")
	c.Tap("kind:broadcast")
	notice(c, "Your profile does not allow you to broadcast")
	c.Tap("call")
	call := engine.Joins()
	if kind := call.State().Kind; kind != client.Normal {
		t.Errorf("the call is %q", kind)
	}
	call.Press()
	c.AwaitIn(first + ":cut-off")
	c.Tap(first + ":cut-off")
	notice(c, "does not allow you to cut a talker off")
}
