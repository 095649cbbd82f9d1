//go:build cgo

package audio

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"muster/internal/audiotest"
)

func decibels(ratio float64) float64 { return 20 * math.Log10(ratio) }

// play gives each call its packets in real time, and returns what the outputs played after the first 100 ms.
func play(calls map[*Receiver][]Packet, frames int, outputs ...*audiotest.Output) [][]int16 {
	pcm := make([][]int16, len(outputs))
	for i := range frames {
		for r, packets := range calls {
			if len(packets) > 0 {
				r.Push(packets[0])
				calls[r] = packets[1:]
			}
		}
		for o, out := range outputs {
			if block := out.Pull(FrameDuration); i >= 5 {
				pcm[o] = append(pcm[o], block...)
			}
		}
	}
	return pcm
}

// wantGain compares a pitch with a test tone's own strength; -inf means silence.
func wantGain(t *testing.T, pcm []int16, hertz, want float64) {
	t.Helper()
	if got := decibels(audiotest.Strength(pcm, hertz) / 0.3); got != want && !(math.Abs(got-want) < 0.7) {
		t.Errorf("%v Hz is at %.1f dB, want %v", hertz, got, want)
	}
}

var silent = math.Inf(-1)

func TestVolumeMuteAndDuckingAndWhatOverridesThem(t *testing.T) {
	selected := Listening{Selected: true}
	for name, c := range map[string]struct {
		call, other                  Listening
		otherQuiet, muteAll, talking bool
		want                         float64
	}{
		"nothing selected":      {talking: true},
		"ducked":                {other: selected, want: -9},
		"selection is quiet":    {other: selected, otherQuiet: true},
		"selection is muted":    {other: Listening{Selected: true, Muted: true}},
		"desk talks":            {other: selected, otherQuiet: true, talking: true, want: -9},
		"both selected":         {call: selected, other: selected},
		"volume":                {call: Listening{Volume: -6}, other: selected, want: -15},
		"volume is no number":   {call: Listening{Volume: Decibels(math.NaN())}},
		"muted":                 {call: Listening{Selected: true, Muted: true}, want: silent},
		"all muted":             {call: selected, muteAll: true, want: silent},
		"emergency":             {call: Listening{Emergency: true, Muted: true, Volume: -30}, other: selected, talking: true},
		"emergency in mute-all": {call: Listening{Emergency: true, Volume: 3}, muteAll: true, want: 3},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t)
			call, other := b.receiver(t), b.receiver(t)
			calls := map[*Receiver][]Packet{call: b.talk(t, 1, audiotest.Tone(500, 400*milli))}
			if !c.otherQuiet {
				calls[other] = b.talk(t, 2, audiotest.Tone(1000, 400*milli))
			}
			call.Listen(c.call)
			other.Listen(c.other)
			if c.muteAll {
				b.MuteAll(time.Now().Add(time.Hour))
			}
			if c.talking {
				_, err := b.Transmit(Opus, func([]byte) {})
				must(t, err)
			}
			wantGain(t, play(calls, 20, b.out)[0], 500, c.want)
			if call.Level() < 0.7 {
				t.Errorf("the call's meter shows %v", call.Level())
			}
		})
	}
}

func TestMuteAllExpiresWithoutAClickAndSparesTonesAndReplays(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBench(t)
		r := b.receiver(t)
		calls := map[*Receiver][]Packet{r: b.talk(t, 1, audiotest.Tone(300, 2*time.Second))}
		b.MuteAll(time.Now().Add(time.Minute))
		b.Play(ToneDenied)
		_, err := b.Replay(Opus, b.frames(t, 1500, 400*milli))
		must(t, err)
		pcm := play(calls, 30, b.out)[0]
		wantGain(t, pcm, 300, silent)
		wantGain(t, pcm, 900, -1.6)
		wantGain(t, pcm, 1500, 0)
		time.Sleep(time.Minute)
		pcm = nil
		for i, p := range calls[r][:20] {
			r.Push(p)
			pcm = append(pcm, b.out.Pull(11*milli)...)
			r.Listen(Listening{Muted: i%4 == 3})
			pcm = append(pcm, b.out.Pull(9*milli)...)
		}
		if !b.MutedUntil().IsZero() || peak(pcm) < 9000 {
			t.Errorf("muted until %v, with a peak of %d", b.MutedUntil(), peak(pcm))
		}
		for i := 1; i < len(pcm); i++ {
			if step := math.Abs(float64(pcm[i] - pcm[i-1])); step > 500 { // the tone's own steepest is 386
				t.Fatalf("a step of %v at sample %d", step, i)
			}
		}
	})
}

func TestEmergencyDucksAReplay(t *testing.T) {
	b := newBench(t)
	r := b.receiver(t)
	r.Listen(Listening{Emergency: true})
	_, err := b.Replay(Opus, b.frames(t, 1500, 400*milli))
	must(t, err)
	wantGain(t, play(map[*Receiver][]Packet{r: b.talk(t, 1, audiotest.Tone(500, 400*milli))}, 20, b.out)[0], 1500, -9)
}

func TestSecondOutputTakesTheUnselectedUntilItStops(t *testing.T) {
	b, second := newBench(t), &audiotest.Output{}
	wantError(t, b.PlayTest(RouteSecond), "no second speaker")
	<-b.SetSecondOutput(second)
	b.SetSecondVolume(-6)
	one, two := b.receiver(t), b.receiver(t)
	calls := map[*Receiver][]Packet{one: b.talk(t, 1, audiotest.Tone(500, 1900*milli)), two: b.talk(t, 2, audiotest.Tone(1000, 1900*milli))}
	for _, turn := range []struct {
		selected, other *Receiver
		main, second    float64
	}{{one, two, 500, 1000}, {two, one, 1000, 500}} {
		turn.selected.Listen(Listening{Selected: true})
		turn.other.Listen(Listening{})
		pcm := play(calls, 15, b.out, second)
		wantGain(t, pcm[0], turn.main, 0)
		wantGain(t, pcm[0], turn.second, silent)
		wantGain(t, pcm[1], turn.second, -6)
		wantGain(t, pcm[1], turn.main, silent)
	}
	if main, other := b.OutputLevel(RouteMain), b.OutputLevel(RouteSecond); math.Abs(main-other-0.1) > 0.02 {
		t.Errorf("the meters show %v and %v", main, other)
	}
	must(t, b.PlayTest(RouteSecond))
	wantHeard(t, play(calls, 15, second, b.out)[0], 440, 150*milli, 200*milli)
	wantGain(t, play(calls, 50, b.out)[0], 500, -9)
}

func scaled(pcm []int16, dB float64) []int16 {
	out := make([]int16, len(pcm))
	for i, v := range pcm {
		out[i] = int16(float64(v) * math.Pow(10, dB/20))
	}
	return out
}

func loudness(pcm []int16) float64 {
	var sum float64
	for _, v := range pcm {
		sum += float64(v) * float64(v)
	}
	return decibels(math.Sqrt(sum/float64(len(pcm))) / math.MaxInt16)
}

func TestLevelControlMatchesTalkersAndLeavesNoiseAlone(t *testing.T) {
	b := newBench(t)
	b.SetLevelControl(true)
	r, random := b.receiver(t), rand.New(rand.NewPCG(1, 2))
	noise := make([]int16, 1200*samplesPerMilli)
	for i := range noise {
		noise[i] = int16(600 * random.NormFloat64())
	}
	hear := func(ssrc uint32, pcm []int16) []int16 { return b.hear(r, b.talk(t, ssrc, pcm)) }
	part := func(pcm []int16, from int) float64 { return loudness(pcm[from*samplesPerMilli:][:200*samplesPerMilli]) }
	for i, dB := range []float64{-20, 6, -10} {
		pcm := hear(uint32(i), slices.Concat(scaled(audiotest.Tone(200, 600*milli), dB), noise))
		if voice, early, late := part(pcm, 350), part(pcm, 750), part(pcm, 1550); math.Abs(voice-levelTarget) > 1.5 || math.Abs(late-early) > 1.5 {
			t.Errorf("a talker at %v dB is at %.1f dBFS, and the noise after goes from %.1f to %.1f", dB, voice, early, late)
		}
	}
	on := part(hear(8, noise), 900)
	b.SetLevelControl(false)
	if off := part(hear(9, noise), 900); math.Abs(on-off) > 0.1 {
		t.Errorf("noise alone went from %.1f to %.1f dBFS", off, on)
	}
}

func TestAlertTonesAreSentInPlaceOfTheMicrophoneAndHeardHere(t *testing.T) {
	for tone, want := range map[AlertTone]map[float64]time.Duration{
		AlertSteady: {1000: 1000 * milli, 400: 0},
		AlertWarble: {1500: 500 * milli, 800: 500 * milli},
		AlertPulsed: {1000: 500 * milli, 400: 0},
	} {
		b, far := newBench(t), newBench(t)
		b.MuteAll(time.Now().Add(time.Hour))
		var packets []Packet
		tx, err := b.TransmitAlert(Opus.atBest, tone, packetiser(1, func(p Packet) { packets = append(packets, p) }))
		must(t, err)
		b.in.Say(audiotest.Tone(400, time.Second))
		here := b.out.Pull(time.Second)
		tx.Stop()
		there := far.hear(far.receiver(t), packets)
		for hertz, d := range want {
			wantHeard(t, here, hertz, d-20*milli, d+20*milli)
			wantHeard(t, there, hertz, d-20*milli, d+40*milli)
		}
		if b.out.Pull(FrameDuration); peak(b.out.Pull(time.Second)) != 0 {
			t.Errorf("tone %d goes on after Stop", tone)
		}
	}
	_, err := newBench(t).TransmitAlert(Opus.atBest, 4, func([]byte) {})
	wantError(t, err, "no alert tone 4")
}

func TestLoopTestRecordsThenPlays(t *testing.T) {
	b := newBench(t)
	test, err := b.StartLoopTest()
	must(t, err)
	b.in.Say(audiotest.Tone(600, 2*time.Second))
	if peak(b.out.Pull(2*time.Second)) != 0 || test.State() != LoopRecording {
		t.Errorf("%s, or not silent", test.State())
	}
	b.in.Say(make([]int16, 2*SampleRate))
	if test.State() != LoopPlaying || test.Peak() < 0.8 {
		t.Errorf("%s with a peak of %v", test.State(), test.Peak())
	}
	wantHeard(t, b.out.Pull(3100*milli), 600, 1990*milli, 2010*milli)
	if test.State() != LoopDone {
		t.Errorf("still %s", test.State())
	}
}

func TestChangeOfDeviceNeverWaitsAndKeepsTheTransmission(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBench(t)
		var packets []Packet
		tx, err := b.Transmit(Opus, packetiser(1, func(p Packet) { packets = append(packets, p) }))
		must(t, err)
		hanging, next, began := &faultyDevice{start: make(chan struct{})}, &audiotest.Input{}, time.Now()
		settled := b.SetInput(hanging)
		synctest.Wait()
		b.in.Say(audiotest.Tone(500, 200*milli))
		if time.Since(began) != 0 || isClosed(settled) {
			t.Error("SetInput waited")
		}
		<-settled
		wantError(t, b.Status().Input, "did not start")
		close(hanging.start)
		<-b.SetInput(next)
		must(t, b.Status().Input)
		b.in.Say(audiotest.Tone(2000, 200*milli))
		next.Say(audiotest.Tone(1000, 200*milli))
		tx.Stop()
		pcm := b.hear(b.receiver(t), packets)
		wantHeard(t, pcm, 500, 190*milli, 220*milli)
		wantHeard(t, pcm, 1000, 190*milli, 220*milli)
		wantHeard(t, pcm, 2000, 0, 0)
		must(t, b.Close())
		if <-b.SetOutput(Discard()); !errors.Is(b.Status().Output, ErrClosed) {
			t.Errorf("after Close: %v", b.Status().Output)
		}
	})
}
