package app_test

import (
	"fmt"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/server/config"
	"muster/internal/systest"
)

func TestIncomingCallIsAnsweredOrDeclined(t *testing.T) {
	system := systest.Start(t)
	engine, medic := system.SignIn("engine1"), system.SignIn("medic1")
	c := signIn(t, system)
	c.Tap("answer:manual")
	c.Key(fyne.KeyF8) // its notice shows that the intent before it has been applied
	c.AwaitText("Nobody hears you")

	declined := callDesk(medic, client.Normal)
	c.AwaitIn(first, "INCOMING", "Medic 1 is calling")
	c.Tap(first + ":decline")
	medic.Ends(declined, client.EndRefused)
	c.AwaitIn(first + ":rejoin")
	c.Tap(first + ":dismiss")
	c.AwaitGone(first)

	answered := callDesk(engine, client.Normal)
	c.AwaitIn(second, "INCOMING", "Engine 1 is calling")
	c.Tap(second + ":answer")
	if err := answered.Wait(systest.Context(t)); err != nil {
		t.Fatal(err)
	}
	c.AwaitIn(second, "SELECTED", "joined 1 of 1")
	c.Tap(second + ":end")
	engine.Ends(answered, client.EndByParticipant)
}

func TestRefusalIsASentenceAndGivesTheTicksBack(t *testing.T) {
	c := signIn(t, systest.Start(t, func(cfg *config.Config) { cfg.Adhoc.MaxParticipants = 1 }))
	const sentence = "That is more people than one call may invite"
	tick(c, "engine1", "medic1")
	c.KeyDown(fyne.KeySpace)
	c.AwaitIn(first, "ENDED", sentence)
	c.AwaitIn("log", sentence, " (SIP 403, warning 189)")
	notice(c, sentence)
	c.KeyUp(fyne.KeySpace)
	c.AwaitIn("ptt", "To Engine 1, Medic 1")

	for n := 2; n <= 7; n++ {
		c.Tap("call")
		c.Await("the next refusal", func() bool {
			c.Scroll("calls", 1e6)
			return c.Find(fmt.Sprintf("call:%d:dismiss", n)) != nil
		})
	}
	c.Scroll("calls", -1e6)
	c.AwaitGone(first) // six ended tiles are kept
	c.Tap(second + ":dismiss")
	c.AwaitGone(second)
}

func TestCallGoesOnWithoutAnOfflineInvitee(t *testing.T) {
	system := systest.Start(t)
	system.SignIn("engine1")
	c := signIn(t, system)
	tick(c, "engine1", "medic2")
	c.MouseDown("ptt")
	c.AwaitIn(first, "TRANSMITTING", "joined 1 of 2", "1 missing", "Medic 2 offline")
}

func TestRingingGoesOnUntilTheCallerGivesUp(t *testing.T) {
	system, speaker := systest.Start(t), audiotest.LiveOutput()
	c := signIn(t, system, func(config *app.Config) { config.Output = speaker })
	c.Tap("answer:manual")
	tick(c, "medic1") // shows that the intent before it has been applied
	call := callDesk(system.SignIn("engine1"), client.Normal)
	c.AwaitIn(first, "INCOMING")

	pastFirstRing := len(speaker.Recorded()) + audiotest.Samples(2*time.Second)
	systest.Eventually(t, "it rings again", func() bool {
		played := speaker.Recorded()
		return sounding(played[min(pastFirstRing, len(played)):]) > 0
	})
	call.Leave()
	c.AwaitIn(first, "MISSED", "Missed call")
}
