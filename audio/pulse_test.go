//go:build cgo && linux

package audio

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"muster/internal/audiotest"
)

func open(t *testing.T, c Config) *Engine {
	e := Open(c)
	t.Cleanup(func() { must(t, e.Close()) })
	return e
}

// echo transmits the input for the rest of the test, and plays that as a call.
func echo(t *testing.T, e *Engine) {
	r, err := e.Receive(Opus)
	must(t, err)
	_, err = e.Transmit(Opus, packetiser(1, r.Push))
	must(t, err)
}

func awaitStatus(t *testing.T, e *Engine, input, output, second string) {
	t.Helper()
	began := time.Now()
	defer func() { t.Logf("after %v: %v", time.Since(began).Round(10*milli), e.Status()) }()
	audiotest.Eventually(t, "the status is right", func() bool {
		s := e.Status()
		return strings.Contains(fmt.Sprint(s.Input), input) && strings.Contains(fmt.Sprint(s.Output), output) &&
			strings.Contains(fmt.Sprint(s.SecondOutput), second)
	})
}

const (
	works    = "<nil>"
	fellBack = "is unplugged; the system’s default is used instead"
)

func roomWithHeadset(t *testing.T) *audiotest.Pulse {
	pulse := audiotest.StartPulse(t, "room", "headset")
	pulse.PlugMicrophone("desk", "500")
	pulse.PlugMicrophone("boom", "1000")
	pulse.Control("set-default-source", "desk")
	return pulse
}

// One transmission lasts throughout. Its pitch tells the microphone, and the recording the speaker.
func TestUnpluggedHeadsetFallsBackAndReturnsInBothDirections(t *testing.T) {
	for name, choose := range map[string]func(*testing.T) Config{
		"chosen": func(*testing.T) Config {
			return Config{Input: ChosenMicrophone(Device{ID: "pulse:boom"}), Output: ChosenSpeaker(Device{ID: "pulse:headset"})}
		},
		"moved by the server": func(t *testing.T) Config {
			t.Setenv("PULSE_SOURCE", "boom")
			t.Setenv("PULSE_SINK", "headset")
			return Config{Input: Microphone(), Output: Speaker()}
		},
	} {
		t.Run(name, func(t *testing.T) {
			pulse := roomWithHeadset(t)
			room, headset := pulse.Record("room"), pulse.Record("headset")
			e := open(t, choose(t))
			echo(t, e)
			headset.Await(1000, 200*milli)
			if peak(room.Recorded()) != 0 {
				t.Error("the room heard the headset's sound")
			}

			pulse.Unplug("headset")
			pulse.Unplug("boom")
			awaitStatus(t, e, fellBack, "“HEADSET” "+fellBack, works)
			if !errors.Is(e.Status().Input, ErrFallback) {
				t.Errorf("%v is no fallback", e.Status().Input)
			}
			room.Await(500, 200*milli)

			pulse.Plug("headset")
			pulse.PlugMicrophone("boom", "1000")
			headset = pulse.Record("headset")
			awaitStatus(t, e, works, works, works)
			headset.Await(1000, 200*milli)
		})
	}
}

// Suspending the device that the stream was moved to makes the engine give the stream up and open another.
func TestStandInForANamedDefaultIsOpenedAgainAfterAStall(t *testing.T) {
	pulse := roomWithHeadset(t)
	t.Setenv("PULSE_SOURCE", "boom")
	room := pulse.Record("room")
	e := open(t, Config{Input: Microphone(), Output: Speaker()})
	echo(t, e)
	room.Await(1000, 200*milli)
	pulse.Control("suspend-source", "desk", "1")
	pulse.Unplug("boom")
	audiotest.Eventually(t, "the stream is given up", func() bool { return e.input.port.Load().standIn })
	pulse.Control("suspend-source", "desk", "0")
	awaitStatus(t, e, fellBack, works, works)
	room.Await(500, 200*milli)
}

func TestDevicesAreListedAndMissingOnesStoodInFor(t *testing.T) {
	pulse := audiotest.StartPulse(t, "room", "headset")
	pulse.Control("set-default-source", "room.monitor")
	devices, err := ListDevices()
	must(t, err)
	if want := []Device{{"pulse:room", "ROOM", true}, {"pulse:headset", "HEADSET", false}}; !slices.Equal(devices.Outputs, want) || len(devices.Inputs) != 2 {
		t.Errorf("listed %v", devices)
	}
	room := pulse.Record("room")
	e := open(t, Config{
		Input:  ChosenMicrophone(Device{ID: "pulse:boom", Name: "Boom"}),
		Output: ChosenSpeaker(Device{ID: "pulse:usb", Name: "USB"}), SecondOutput: ChosenSpeaker(Device{ID: "pulse:wall"}),
	})
	awaitStatus(t, e, "“Boom” is unplugged", "“USB” "+fellBack, "its calls play on the main speaker")
	if errors.Is(e.Status().Input, ErrFallback) {
		t.Error("the speaker's own sound stands in for the microphone")
	}
	e.Play(ToneDenied)
	room.Await(900, 100*milli)

	headset := pulse.Record("headset")
	<-e.SetOutput(ChosenSpeaker(devices.Outputs[1]))
	must(t, e.Status().Output)
	e.Play(ToneDenied)
	headset.Await(900, 100*milli)
}

func TestSoundReturnsAfterTheServerRestarts(t *testing.T) {
	pulse := audiotest.StartPulse(t, "room")
	e := open(t, Config{Output: Speaker()})
	call := bench{Engine: e}.receiver(t)
	pulse.Record("room")
	must(t, e.PlayTest(RouteMain))
	audiotest.Eventually(t, "the speaker plays", func() bool { return e.OutputLevel(RouteMain) > 0 })
	pulse.Stop()
	pulse.Start("room")
	room := pulse.Record("room")
	b := newBench(t)
	packets := b.talk(t, 1, audiotest.Tone(700, 200*milli))
	var talker uint32
	audiotest.Eventually(t, "the call is heard again", func() bool {
		if call.Stats().Delay == 0 {
			talker++
			for _, p := range packets {
				p.SSRC = talker
				call.Push(p)
			}
		}
		return audiotest.Strength(room.Recorded(), 700) > 0.2
	})
	awaitStatus(t, e, works, works, works)
}

func TestLookingForWhatIsAwayLeaksNoDescriptors(t *testing.T) {
	for name, remove := range map[string]func(*testing.T, *audiotest.Pulse){
		"the server":      func(_ *testing.T, pulse *audiotest.Pulse) { pulse.Stop() },
		"every device":    func(_ *testing.T, pulse *audiotest.Pulse) { pulse.Unplug("room") },
		"a named default": func(t *testing.T, _ *audiotest.Pulse) { t.Setenv("PULSE_SOURCE", "boom") },
	} {
		t.Run(name, func(t *testing.T) {
			const tries = 20
			remove(t, audiotest.StartPulse(t, "room"))
			count := func() int {
				descriptors, err := os.ReadDir("/proc/self/fd")
				must(t, err)
				return len(descriptors)
			}
			before := count()
			for range tries {
				if c := new(card); c.open(microphone, func([]int16) {}) == nil { // ALSA may have one
					must(t, c.Close())
				}
			}
			if more := count() - before; more >= tries/2 {
				t.Errorf("%d tries have left %d descriptors open", tries, more)
			}
		})
	}
}
