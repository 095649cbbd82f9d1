//go:build cgo

package e2e

import (
	"errors"
	"slices"
	"testing"
	"time"

	"muster/audio"
	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/radio"
	"muster/internal/server"
	. "muster/internal/systest"
)

// station is a radio whose microphone and speaker are the test's.
type station struct {
	*radio.Radio
	mouth *audiotest.Input
	ear   *audiotest.Output
}

func newStation(t *testing.T, s *System, name string, changes ...func(*client.Config)) station {
	t.Helper()
	st := station{mouth: &audiotest.Input{}, ear: audiotest.LiveOutput()}
	sound := audio.Open(audio.Config{Input: st.mouth, Output: st.ear})
	account := client.Config{Server: s.Addr().String(), ID: ID(name)}
	for _, change := range changes {
		change(&account)
	}
	var err error
	if st.Radio, err = radio.New(radio.Config{Config: account, Sound: sound}); err != nil {
		t.Fatal(err)
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		for range st.Events(t.Context()) { // reading the events is what sounds the tones
		}
	}()
	t.Cleanup(func() {
		_, _ = st.Close(), sound.Close()
		<-done
	})
	if err := st.WaitRegistered(Context(t)); err != nil {
		t.Fatal(err)
	}
	return st
}

func (st station) hears(t *testing.T, what string, hertz float64, d time.Duration) {
	t.Helper()
	if err := st.ear.Await(Context(t), hertz, d); err != nil {
		t.Fatalf("%s did not hear %s: %v", st.ID(), what, err)
	}
}

// The first and the last frame each have a pitch of their own, and the first is spoken before the call exists.
func TestToneIsHeardByTwoOthersWithItsFirstAndLastFrame(t *testing.T) {
	const first, middle, last = 600, 1200, 2400
	s := Start(t)
	desk, engine, medic := newStation(t, s, "desk1"), newStation(t, s, "engine1"), newStation(t, s, "medic1")

	call, err := desk.CallAndPress(invite("engine1", "medic1"))
	if err != nil {
		t.Fatal(err)
	}
	desk.mouth.Say(slices.Concat(audiotest.Tone(first, audio.FrameDuration), audiotest.Tone(middle, 300*time.Millisecond)))
	desk.hears(t, "the permit tone", 1800, 30*time.Millisecond)
	engine.hears(t, "the tone", middle, 250*time.Millisecond)
	medic.hears(t, "the tone", middle, 250*time.Millisecond)
	desk.mouth.Say(audiotest.Tone(last, audio.FrameDuration))
	desk.Release()

	for _, listener := range []station{engine, medic} {
		listener.hears(t, "the first frame", first, 10*time.Millisecond)
		listener.hears(t, "the last frame", last, 10*time.Millisecond)
		equal(t, "the strongest frequency", audiotest.Frequency(listener.ear.Recorded()), middle)
	}
	equal(t, "the talker's echo", audiotest.Heard(desk.ear.Recorded(), middle), 0)
	call.End()
}

func TestRadioThatIsCutOffClosesItsMicrophoneAndSaysSo(t *testing.T) {
	s := Start(t)
	engine, desk := newStation(t, s, "engine1"), s.SignIn("desk1")
	if _, err := engine.CallAndPress(invite("desk1")); err != nil {
		t.Fatal(err)
	}
	call := desk.Joins()
	desk.Floor(call, client.FloorReceiving)
	call.Press()
	engine.hears(t, "the deny tone", 900, 300*time.Millisecond)
	equal(t, "the call held", engine.Held(), nil)
}

func TestEncryptedToneIsHeardWhileTheServerHasNoFrameOfIt(t *testing.T) {
	const first, middle = 600, 1200
	var wire Capture
	s := StartWith(t, server.Options{Tap: wire.Tap}, WithKeys(t))
	desk, engine, witness := newStation(t, s, "desk1"), newStation(t, s, "engine1"), keyed(t, s, "medic1")
	must(t, errors.Join(desk.WaitKeys(Context(t)), engine.WaitKeys(Context(t))))
	call, err := desk.CallAndPress(secretly("engine1", "medic1"))
	must(t, err)
	desk.mouth.Say(slices.Concat(audiotest.Tone(first, audio.FrameDuration), audiotest.Tone(middle, 300*time.Millisecond)))
	engine.hears(t, "the first frame", first, 10*time.Millisecond)
	engine.hears(t, "the tone", middle, 250*time.Millisecond)
	Eventually(t, "the witness has the frames", func() bool { return len(witness.Heard()) >= 16 })
	call.End()
	for _, frame := range witness.Heard() {
		if len(frame.Payload) >= 8 && carried(&wire, string(frame.Payload[:8])) {
			t.Fatalf("the server saw the frame %x", frame.Payload)
		}
	}
}
