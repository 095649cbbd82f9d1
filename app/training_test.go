package app_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/internal/audiotest"
	"muster/internal/systest"
)

// pick searches for a unit of the training town, ticks it and waits until it is named.
func pick(c *apptest.Console, name string) {
	c.Tap("search")
	c.Type(name)
	c.AwaitIn("units", name, "available")
	c.Tap("tick-all")
	c.Tap("search:clear")
	c.Key(fyne.KeyEscape)
	c.AwaitIn("new-call", name)
}

// sounding is for how long pcm is louder than background noise.
func sounding(pcm []int16) (total time.Duration) {
	const window = 20 * time.Millisecond
	for n := audiotest.Samples(window); len(pcm) >= n; pcm = pcm[n:] {
		for _, sample := range pcm[:n] {
			if sample > 1000 {
				total += window
				break
			}
		}
	}
	return total
}

func TestTrainingCallIsAnsweredAloud(t *testing.T) {
	speaker := audiotest.LiveOutput()
	c := apptest.Start(t, app.Config{Output: speaker})
	c.AwaitIn("status", "TRAINING", "Connected")
	c.AwaitText("Tick two units")
	pick(c, "Engine 4")
	pick(c, "Medic 2")

	c.MouseDown("ptt")
	c.AwaitIn("ptt", "TX", "To Engine 4, Medic 2")
	c.AwaitIn(first, "joined 2 of 2", "0:01")
	c.MouseUp()
	before := len(speaker.Recorded())
	c.AwaitIn("log", " is talking")
	// Longer than any of the console's own tones.
	systest.Eventually(t, "the reply is heard", func() bool { return sounding(speaker.Recorded()[before:]) > 800*time.Millisecond })

	c.AwaitIn("units", "in a call")
	c.Tap(first + ":end")
	c.AwaitText("No calls")
	c.Await("every unit to be free", func() bool { return !strings.Contains(strings.Join(c.TextsIn("units"), " "), "in a call") })
}

func TestRadioCheckPlaysTheMicrophoneBack(t *testing.T) {
	microphone, speaker := audiotest.LiveInput(), audiotest.LiveOutput()
	c := apptest.Start(t, app.Config{Input: microphone, Output: speaker})
	pick(c, "Radio check")
	c.KeyDown(fyne.KeySpace)
	c.AwaitIn("ptt", "TX")
	microphone.Say(audiotest.Tone(2500, 5*time.Second))
	c.Await("a second of speech", func() bool { // on the tile, since the clock can read so too
		shown := c.TextsIn(first)
		return slices.Contains(shown, "0:02") || slices.Contains(shown, "0:03")
	})
	c.KeyUp(fyne.KeySpace)
	awaitSound(t, speaker, 2500, 400*time.Millisecond)
}
