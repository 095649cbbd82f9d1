//go:build cgo && linux

package radio

import (
	"math"
	"testing"

	"muster/audio"
	"muster/internal/audiotest"
)

func speakerNamed(sink string) audio.Output {
	return audio.ChosenSpeaker(audio.Device{ID: audio.DeviceID("pulse:" + sink)})
}

func TestRoutingDuckingAndAPatchAsRecorded(t *testing.T) {
	pulse := audiotest.StartPulse(t, "headset", "wall", "field")
	headset, wall, field := pulse.Record("headset"), pulse.Record("wall"), pulse.Record("field")
	d := newDesk(t, func(c *audio.Config) { c.Output, c.SecondOutput = speakerNamed("headset"), speakerNamed("wall") })
	d.Listen(d.fire, Listening{Selected: true})
	full, ducked := 0.3, 0.3*math.Pow(10, -9.0/20)
	selected := func(amplitude float64) audiotest.Pitch { return audiotest.Pitch{Hertz: 500, Amplitude: amplitude} }
	other := func(amplitude float64) audiotest.Pitch { return audiotest.Pitch{Hertz: 1300, Amplitude: amplitude} }
	d.medic.talk(1300, d.medic.side(d.aid))
	d.engine.talk(500, d.engine.side(d.fire))
	wall.AwaitMix("the wall plays the unselected call alone", selected(0), other(full))
	headset.AwaitMix("the headset plays the selected call alone", selected(full), other(0))

	pulse.Unplug("wall")
	headset.AwaitMix("the unselected call is ducked by 9 dB on the headset", selected(full), other(ducked))
	pulse.Plug("wall")
	pulse.Record("wall").AwaitMix("the wall has its call back", selected(0), other(full))

	d.medic.Release()
	<-d.medic.sound.SetOutput(speakerNamed("field"))
	d.patch(d.fire, d.aid)
	field.AwaitMix("the patch carries the tone at its level", selected(full))
}
