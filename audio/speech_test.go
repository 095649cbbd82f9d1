//go:build cgo

package audio

import (
	"context"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"muster/audio/internal/wav"
	"muster/internal/audiotest"
)

// packetiser returns a send function that numbers frames as one burst.
func packetiser(ssrc uint32, deliver func(Packet)) func([]byte) {
	next := Packet{SSRC: ssrc, Sequence: 65530, Marker: true}
	return func(frame []byte) {
		next.Payload = slices.Clone(frame)
		deliver(next)
		next.Sequence, next.Timestamp, next.Marker = next.Sequence+1, next.Timestamp+960, false
	}
}

// talk presses, says pcm and lets go.
func (b bench) talk(tb testing.TB, ssrc uint32, pcm []int16) (packets []Packet) {
	tx, err := b.Transmit(Opus, packetiser(ssrc, func(p Packet) { packets = append(packets, p) }))
	must(tb, err)
	b.in.Say(pcm)
	tx.Stop()
	tx.Stop()
	return packets
}

func (b bench) receiver(tb testing.TB) *Receiver {
	r, err := b.Receive(Opus)
	must(tb, err)
	return r
}

// hear delivers a packet each 20 ms, except those without a payload, and returns what was played.
func (b bench) hear(r *Receiver, packets []Packet) (pcm []int16) {
	for _, p := range packets {
		if p.Payload != nil {
			r.Push(p)
		}
		pcm = append(pcm, b.out.Pull(FrameDuration)...)
	}
	return append(pcm, b.out.Pull(200*milli)...)
}

func wantHeard(t *testing.T, pcm []int16, hertz float64, least, most time.Duration) {
	t.Helper()
	if got := audiotest.Heard(pcm, hertz); got < least || got > most {
		t.Errorf("heard %v Hz for %v, want %v to %v", hertz, got, least, most)
	}
}

// bracketed is a tone whose first and last 20 ms differ from the rest.
func bracketed(middle time.Duration) []int16 {
	return slices.Concat(audiotest.Tone(500, 20*milli), audiotest.Tone(1000, middle), audiotest.Tone(1500, 20*milli))
}

func TestBurstIsHeardFromFirstToLastFrameThenFallsSilent(t *testing.T) {
	for middle, frames := range map[time.Duration]int{200 * milli: 13, 205 * milli: 13, 217 * milli: 14} {
		b := newBench(t)
		r, packets := b.receiver(t), b.talk(t, 1, bracketed(middle))
		pcm := b.hear(r, packets)
		wantHeard(t, pcm, 500, 15*milli, 30*milli)
		wantHeard(t, pcm, 1000, middle-10*milli, middle+10*milli)
		wantHeard(t, pcm, 1500, 15*milli, 100*milli)
		if got := r.Stats(); got != (Stats{Received: frames}) || peak(pcm[len(pcm)-4800:]) != 0 {
			t.Errorf("%v: stats %+v, and a peak of %d after the end", middle, got, peak(pcm[len(pcm)-4800:]))
		}
	}
}

func TestBurstOfOneFrameIsHeard(t *testing.T) {
	b := newBench(t)
	packets := b.talk(t, 1, audiotest.Tone(1000, 13*milli))
	if len(packets) != 1 {
		t.Fatalf("%d frames", len(packets))
	}
	wantHeard(t, b.hear(b.receiver(t), packets), 1000, 10*milli, 100*milli)
}

func TestNothingLeaksIntoTheNextBurst(t *testing.T) {
	b := newBench(t)
	b.talk(t, 1, audiotest.Tone(500, 110*milli))
	b.in.Say(audiotest.Tone(500, 30*milli))
	if got := peak(b.hear(b.receiver(t), b.talk(t, 1, make([]int16, 4800)))); got > 10 {
		t.Errorf("a silent burst peaks at %d", got)
	}
}

func TestStopOnADeadInputSendsNothing(t *testing.T) {
	if packets := newBench(t).talk(t, 1, nil); len(packets) != 0 {
		t.Errorf("%d frames", len(packets))
	}
}

// The lost frame holds a pitch that is in no other, so concealment cannot guess it.
func TestFECBringsBackWhatOnlyTheLostFrameHeld(t *testing.T) {
	const lookAhead = 6500 * time.Microsecond
	sound := slices.Concat(make([]int16, audiotest.Samples(200*milli-lookAhead)), audiotest.Tone(1300, 20*milli), audiotest.Tone(400, 200*milli))
	for _, c := range []struct {
		lost        int
		least, most time.Duration
	}{{1, 5 * milli, 30 * milli}, {2, 0, 0}} {
		b := newBench(t)
		r, packets := b.receiver(t), b.talk(t, 1, sound)
		for i := range c.lost {
			packets[10+i].Payload = nil
		}
		wantHeard(t, b.hear(r, packets), 1300, c.least, c.most)
		if got := r.Stats(); got.Lost != c.lost || got.Recovered != 1 {
			t.Errorf("%d lost: %+v", c.lost, got)
		}
	}
}

func TestConcealmentFillsAGap(t *testing.T) {
	b := newBench(t)
	r, packets := b.receiver(t), b.talk(t, 1, audiotest.Tone(400, 400*milli))
	packets[10].Payload, packets[11].Payload = nil, nil
	pcm := b.hear(r, packets)
	for at := 180 * milli; at < 300*milli; at += 10 * milli {
		if part := pcm[audiotest.Samples(at):][:480]; peak(part) < 1000 {
			t.Errorf("a hole at %v", at)
		}
	}
	if got := r.Stats(); got.Concealed == 0 {
		t.Errorf("%+v", got)
	}
}

func TestOpusFECFlagIsReadFromEveryLayout(t *testing.T) {
	for packet, want := range map[string]bool{
		"\x48\xc0": true, "\x48\xbf": false, // SILK, 20 ms
		"\x58\x10": true, "\x58\xef": false, // SILK, 60 ms
		"\x4c\x10":         true,                                   // stereo, in the side channel
		"\x78\x40":         true,                                   // hybrid
		"\xf8\xff":         false,                                  // CELT
		"\x4a\xfc\x00\x40": true, "\x4b\xc2\xff\x00\x01\x40": true, // two frames; padded and counted
		"\x4b\xff\xff": false, "\x48": false, "": false,
	} {
		if got := opusHasFEC([]byte(packet)); got != want {
			t.Errorf("%x: %v", packet, got)
		}
	}
}

func TestRushOfTwoTalkersPlaysOutAfterClose(t *testing.T) {
	b := newBench(t)
	r := b.receiver(t)
	for _, p := range slices.Concat(b.talk(t, 1, audiotest.Tone(500, time.Second)), b.talk(t, 2, audiotest.Tone(1500, 200*milli))) {
		r.Push(p)
		clear(p.Payload)
	}
	r.Close()
	r.Push(b.talk(t, 3, audiotest.Tone(1000, 20*milli))[0])
	b.receiver(t)
	pcm := b.out.Pull(500 * milli)
	if got := r.Level(); got < 0.7 {
		t.Errorf("level %v", got)
	}
	pcm = append(pcm, b.out.Pull(2*time.Second)...)
	wantHeard(t, pcm, 500, 990*milli, 1100*milli)
	wantHeard(t, pcm[SampleRate:], 1500, 190*milli, 300*milli)
	wantHeard(t, pcm, 1000, 0, 0)
	b.receiver(t)
	if n := len(b.mixer.receivers.load()); n != 2 || r.Level() != 0 {
		t.Errorf("%d receivers are left, and the closed one's level is %v", n, r.Level())
	}
}

func TestCallsAreMixed(t *testing.T) {
	b := newBench(t)
	pitches := []float64{400, 1000, 1600}
	for i := range 64 {
		r := b.receiver(t)
		if i%30 == 0 {
			for _, p := range b.talk(t, 1, audiotest.Tone(pitches[i/30], 200*milli)) {
				r.Push(p)
			}
		}
	}
	pcm := b.out.Pull(220 * milli)
	for _, hertz := range pitches {
		wantHeard(t, pcm, hertz, 180*milli, 220*milli)
	}
}

func TestGarbageDoesNotSpoilTheNextTalker(t *testing.T) {
	b := newBench(t)
	r, random := b.receiver(t), rand.NewChaCha8([32]byte{})
	for i := range 300 {
		payload := make([]byte, random.Uint64()%200)
		_, _ = random.Read(payload)
		r.Push(Packet{Sequence: uint16(i + i/5), Timestamp: uint32(random.Uint64()), Payload: payload})
		b.out.Pull(FrameDuration)
	}
	b.out.Pull(4 * time.Second)
	if got := r.Stats(); got.Discarded == 0 || got.Delay != 0 {
		t.Errorf("%+v", got)
	}
	wantHeard(t, b.hear(r, b.talk(t, 1, audiotest.Tone(1000, 200*milli))), 1000, 190*milli, 300*milli)
}

func TestCallbacksDoNotAllocate(t *testing.T) {
	b := newBench(t)
	r := b.receiver(t)
	for i, p := range b.talk(t, 1, audiotest.Tone(400, time.Second)) {
		if i%7 != 3 {
			r.Push(p)
		}
	}
	b.Play(ToneDenied)
	b.SetLevelControl(true)
	_, err := b.Replay(Opus, b.frames(t, 500, time.Second))
	must(t, err)
	tx := &Transmission{}
	pcm := make([]int16, SampleRate)
	if n := testing.AllocsPerRun(1, func() { b.mixer.render(pcm[:SampleRate*6/10]); b.capture(pcm); tx.capture(pcm) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestWAVInputIsSentWholeOnEveryPress(t *testing.T) {
	path := filepath.Join(t.TempDir(), "speech.wav")
	file, err := wav.Create(path, SampleRate)
	must(t, err)
	must(t, errors.Join(file.Write(bracketed(200*milli)), file.Close()))
	synctest.Test(t, func(t *testing.T) {
		in, err := WAVInput(path)
		must(t, err)
		e := Open(Config{Input: in})
		defer e.Close()
		for range 2 {
			time.Sleep(1234 * milli)
			var packets []Packet
			tx, err := e.Transmit(Opus, packetiser(1, func(p Packet) { packets = append(packets, p) }))
			must(t, err)
			<-tx.Drained()
			sent := slices.Clone(packets)
			if got := e.InputLevel(); got < 0.7 {
				t.Errorf("level %v", got)
			}
			tx.Stop()
			b := newBench(t)
			pcm := b.hear(b.receiver(t), sent)
			wantHeard(t, pcm, 500, 15*milli, 30*milli)
			wantHeard(t, pcm, 1500, 15*milli, 100*milli)
		}
	})
}

func TestFailedMicrophoneTransmitsSilenceUntilClose(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		e := Open(Config{Input: &faultyDevice{err: errors.New("unplugged")}})
		frames := 0
		tx, err := e.Transmit(Opus, func([]byte) { frames++ })
		must(t, err)
		select {
		case <-tx.Drained():
			t.Error("a live input drained")
		case <-time.After(time.Second + milli):
		}
		must(t, e.Close())
		if frames != 51 {
			t.Errorf("%d frames", frames)
		}
		tx.Stop()
		_, transmitErr := e.Transmit(Opus, func([]byte) {})
		if _, err := e.Receive(Opus); !errors.Is(err, ErrClosed) || !errors.Is(transmitErr, ErrClosed) {
			t.Errorf("after Close: %v, %v", err, transmitErr)
		}
	})
}

func TestStuckSendHoldsUpNeitherCaptureNorClose(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		e, stuck, frames := Open(Config{}), make(chan struct{}), 0
		tx, err := e.Transmit(Opus, func([]byte) { <-stuck; frames++ })
		must(t, err)
		time.Sleep(5 * time.Second)
		must(t, e.Status().Input)
		wantError(t, e.Close(), "stuck in its send")
		close(stuck)
		if tx.Stop(); frames != 1+backlogSamples/frameSamples+1 {
			t.Errorf("%d frames", frames)
		}
	})
}

func TestToneCrossesTwoLiveEngines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in, out := audiotest.LiveInput(), audiotest.LiveOutput()
		talker, listener := Open(Config{Input: in}), Open(Config{Output: out})
		defer talker.Close()
		defer listener.Close()
		r, err := listener.Receive(Opus)
		must(t, err)
		_, err = talker.Transmit(Opus, packetiser(1, r.Push))
		must(t, err)
		in.Say(audiotest.Tone(440, 500*milli))
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		must(t, out.Await(ctx, 440, 490*milli))
		if got := audiotest.Frequency(out.Recorded()); got != 440 {
			t.Errorf("found %v Hz", got)
		}
	})
}

// One operation is 20 ms of 64 talkers, so 200 µs is 1% of a core.
func BenchmarkMix64Calls(b *testing.B) {
	e := newBench(b)
	e.SetLevelControl(true)
	packets := e.talk(b, 1, audiotest.Tone(400, time.Second))
	var calls []*Receiver
	for range 64 {
		calls = append(calls, e.receiver(b))
	}
	pcm := make([]int16, frameSamples)
	for i := 0; b.Loop(); i++ {
		for _, r := range calls {
			r.Push(Packet{Sequence: uint16(i), Timestamp: uint32(i * 960), Marker: i == 0, Payload: packets[i%50].Payload})
		}
		for part := range slices.Chunk(pcm, 5*samplesPerMilli) {
			e.mixer.render(part)
		}
	}
}

// Waiting for a packet is not losing one. A decoder that is told of a loss plays the next frames faintly.
func TestAStallInTheFirstWordTakesNothingFromIt(t *testing.T) {
	for _, codec := range Codecs() {
		for _, stall := range []time.Duration{40 * milli, 70 * milli, 200 * milli} {
			b := newBench(t)
			format, err := codec.format()
			must(t, err)
			var packets []Packet
			tx, err := b.Transmit(codec, packetiser(1, func(p Packet) {
				p.Timestamp = uint32(len(packets) * format.clockRate / 50)
				packets = append(packets, p)
			}))
			must(t, err)
			b.in.Say(slices.Concat(audiotest.Tone(600, 100*milli), audiotest.Tone(1200, 200*milli)))
			tx.Stop()
			r, err := b.Receive(codec)
			must(t, err)
			r.Push(packets[0])
			b.out.Pull(stall)
			for _, p := range packets[1:] {
				r.Push(p)
			}
			if rest := audiotest.Heard(b.out.Pull(time.Second), 600); rest < 70*milli {
				t.Errorf("%s, after %v: %v of the word's other 80 ms were heard", codec, stall, rest)
			}
		}
	}
}
