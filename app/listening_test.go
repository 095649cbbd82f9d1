package app_test

import (
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/audio"
	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/systest"
)

// twoCalls has the console in a call with Engine 1 and one with Medic 1, which is selected.
type twoCalls struct {
	*apptest.Console
	speaker           *audiotest.Output
	engine, medic     *systest.User
	atEngine, atMedic *client.Call
}

func startTwoCalls(t *testing.T) twoCalls {
	t.Helper()
	system := systest.Start(t)
	s := twoCalls{speaker: audiotest.LiveOutput(), engine: system.SignIn("engine1"), medic: system.SignIn("medic1")}
	s.Console = signIn(t, system, func(c *app.Config) { c.Output = s.speaker })
	tick(s.Console, "engine1")
	s.Tap("call")
	s.atEngine = s.engine.Joins()
	s.AwaitIn(first, "IDLE")
	tick(s.Console, "medic1")
	s.Tap("call")
	s.atMedic = s.medic.Joins()
	s.AwaitIn(second, "IDLE", "SELECTED")
	return s
}

// hum has a unit send a pitch until the test ends.
func hum(t *testing.T, unit *systest.User, call *client.Call, hertz float64) {
	t.Helper()
	microphone := audiotest.LiveInput()
	sound := audio.Open(audio.Config{Input: microphone})
	t.Cleanup(func() { _ = sound.Close() })
	call.Press()
	unit.Floor(call, client.FloorTalking)
	microphone.Say(audiotest.Tone(hertz, 25*time.Second))
	_, err := sound.Transmit(audio.Opus, call.Send)
	must(t, err)
}

// awaitStrength waits until the speaker's latest sound has a pitch at a strength within bounds.
func (s twoCalls) awaitStrength(t *testing.T, what string, hertz, least, most float64) {
	t.Helper()
	systest.Eventually(t, what, func() bool {
		recorded, window := s.speaker.Recorded(), audiotest.Samples(20*time.Millisecond)
		strongest := 0.0
		for end := len(recorded); end > len(recorded)-15*window && end >= window; end -= window {
			strongest = max(strongest, audiotest.Amplitude(recorded[end-window:end], hertz))
		}
		return strongest >= least && strongest <= most
	})
}

func TestMuteAndMuteAllSilenceACallUnlessItIsAnEmergency(t *testing.T) {
	s := startTwoCalls(t)
	hum(t, s.medic, s.atMedic, 500)
	heard := func(what string) { s.awaitStrength(t, what, 500, 0.05, 1) }
	silent := func(what string) { s.awaitStrength(t, what, 500, 0, 0.005) }
	heard("the call is heard")
	s.Tap(second + ":mute")
	s.AwaitIn(second, "MUTED")
	silent("the muted call is silent")
	s.Tap(second + ":mute")
	heard("the call is heard again")
	s.Tap("calls:mute-all")
	s.AwaitIn(second, "All calls are muted")
	silent("all is silent")

	must(t, s.atMedic.Upgrade(systest.Context(t)))
	s.AwaitIn("emergency:1:acknowledge")
	s.Tap("emergency:1:acknowledge")
	heard("the emergency is heard")
}

func TestSelectingACallDucksTheOther(t *testing.T) {
	s := startTwoCalls(t)
	hum(t, s.engine, s.atEngine, 500)
	hum(t, s.medic, s.atMedic, 1300)
	louder := func(selected, other float64) {
		systest.Eventually(t, "the selected call is over twice as strong", func() bool {
			recorded := s.speaker.Recorded()
			last := recorded[max(len(recorded)-audiotest.Samples(20*time.Millisecond), 0):]
			weak := audiotest.Amplitude(last, other)
			return weak > 0.01 && audiotest.Amplitude(last, selected) > 2*weak
		})
	}
	louder(1300, 500)
	s.Key(fyne.Key1)
	s.AwaitIn(first, "SELECTED")
	louder(500, 1300)
}

func TestMultiSelectTalksToBothAndShowsWhoRefused(t *testing.T) {
	s := startTwoCalls(t)
	s.Tap(first + ":mark")
	s.AwaitIn("ptt", "Medic 1", "Engine 1")
	s.KeyDown(fyne.KeySpace)
	s.engine.Floor(s.atEngine, client.FloorReceiving)
	s.medic.Floor(s.atMedic, client.FloorReceiving)
	s.atMedic.Leave()
	s.AwaitIn(second, "ENDED")
	s.AwaitIn(first, "TRANSMITTING")
	s.KeyUp(fyne.KeySpace)
	s.engine.Floor(s.atEngine, client.FloorIdle)
	s.AwaitIn(first, "SELECTED")
}

func TestPatchCarriesSpeechAcrossUntilACallEnds(t *testing.T) {
	s := startTwoCalls(t)
	s.Tap(first + ":mark")
	s.AwaitIn("calls:patch")
	s.Tap("calls:patch")
	s.AwaitIn(first, "PATCH A")
	hum(t, s.engine, s.atEngine, 500)
	s.AwaitIn(second, "RELAYING", "Engine 1")
	s.AwaitIn("log", "The patch relays Engine 1")
	systest.Eventually(t, "the other call hears", func() bool { return len(s.medic.Heard()) > 10 })
	s.atEngine.Leave()
	s.AwaitIn("log", "Patch A is over")
	s.medic.Floor(s.atMedic, client.FloorIdle)
}

func TestAlertToneGoesToTheSelectedCallAlone(t *testing.T) {
	s := startTwoCalls(t)
	s.Tap("tone:2")
	s.medic.Floor(s.atMedic, client.FloorReceiving)
	s.medic.Floor(s.atMedic, client.FloorIdle)
	if sent, astray := len(s.medic.Heard()), len(s.engine.Heard()); sent < 140 || astray > 0 {
		t.Errorf("the selected call got %d packets and the other %d", sent, astray)
	}
}

func TestUnitInEmergencyIsHeardInAMutedNormalCall(t *testing.T) {
	s := startTwoCalls(t)
	s.Tap(first + ":mute")
	s.Tap(second + ":mute")
	s.Tap("calls:mute-all")
	s.medic.RaiseAlert("")
	tapWhenShown(s.Console, "emergency:1:acknowledge")
	hum(t, s.engine, s.atEngine, 800)
	hum(t, s.medic, s.atMedic, 500)
	s.awaitStrength(t, "the unit in emergency is heard", 500, 0.05, 1)
	s.awaitStrength(t, "the other is not", 800, 0, 0.02)
	s.AwaitIn(second, "Emergency overrides mute")

	s.Tap("emergency:1:clear")
	s.Tap("emergency:1:real")
	s.awaitStrength(t, "the mute counts again", 500, 0, 0.005)
}

func TestReplayPassesOverATransmissionThatGoesOn(t *testing.T) {
	s := startTwoCalls(t)
	recorded := func(n int) {
		s.Await("the recordings", func() bool { return s.Count("log:play:") == n })
	}
	hum(t, s.engine, s.atEngine, 500)
	recorded(1)
	s.Await("some speech", func() bool { return audiotest.Heard(s.speaker.Recorded(), 500) > 300*time.Millisecond })
	s.Key(fyne.KeyF5)
	notice(s.Console, "There is nothing to replay yet")
	s.atEngine.Release()
	s.AwaitIn(first, "IDLE")
	s.Tap(first + ":mute")
	s.Tap(second + ":mute")
	hum(t, s.medic, s.atMedic, 1300)
	recorded(2)
	s.awaitStrength(t, "all is silent", 500, 0, 0.005)
	before := len(s.speaker.Recorded())
	s.Key(fyne.KeyF5)
	systest.Eventually(t, "the finished one plays", func() bool { return audiotest.Heard(s.speaker.Recorded()[before:], 500) > 0 })
}
