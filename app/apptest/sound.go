package apptest

import (
	"fmt"
	"time"

	"muster/internal/audiotest"
)

// Tone returns a sine wave at 0.3 of full scale. All sound here is mono, at [audio.SampleRate].
func Tone(hertz float64, length time.Duration) []int16 { return audiotest.Tone(hertz, length) }

// ToneIn returns for how long a frequency sounds in pcm, to about 10 ms. It tells frequencies 200 Hz apart.
func ToneIn(pcm []int16, hertz float64) time.Duration { return audiotest.Heard(pcm, hertz) }

// Say speaks into the microphone in real time, after anything said before, and returns at once. Only what is said
// while PTT is held is sent. It fails the test if the config named an Input.
func (c *Console) Say(pcm []int16) {
	c.t.Helper()
	if c.microphone == nil {
		c.t.Fatal("Say needs the harness's own microphone: leave Config.Input nil")
	}
	c.microphone.Say(pcm)
}

// AwaitSaid waits until the microphone has had all that [Console.Say] gave it.
func (c *Console) AwaitSaid() {
	c.t.Helper()
	c.Await("the end of what is said", func() bool { return c.microphone == nil || !c.microphone.Saying() })
}

// Heard returns all that the speaker has played, which the caller must not change. It fails the test if the config
// named an Output.
func (c *Console) Heard() []int16 {
	c.t.Helper()
	if c.speaker == nil {
		c.t.Fatal("Heard needs the harness's own speaker: leave Config.Output nil")
	}
	return c.speaker.Recorded()
}

// AwaitTone waits until the speaker has played a frequency for a time in all, since the console opened.
func (c *Console) AwaitTone(hertz float64, length time.Duration) {
	c.t.Helper()
	const stretch = 200 * time.Millisecond
	var found time.Duration
	searched := 0
	c.Await(fmt.Sprintf("%v of %v Hz at the speaker", length, hertz), func() bool {
		for pcm, n := c.Heard(), audiotest.Samples(stretch); searched+n <= len(pcm); searched += n {
			found += ToneIn(pcm[searched:searched+n], hertz)
		}
		return found >= length
	})
}
