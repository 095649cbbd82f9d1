//go:build cgo && amrwb

package audio

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"muster/internal/audiotest"
	"muster/internal/mcptt/media/amrwb"
)

func encodeAMRWB(t *testing.T, pcm []int16, dtx bool) (frames [][]byte) {
	enc, err := newAMRWBEncoder()
	if err != nil {
		t.Fatal(err)
	}
	if dtx {
		enc.(*amrwbEncoder).dtx = 1
	}
	for piece := range slices.Chunk(pcm, frameSamples) {
		frame := make([]byte, maxFrameBytes)
		n, err := enc.Encode(piece, frame)
		if err != nil {
			t.Fatal(err)
		}
		frames = append(frames, frame[:n])
	}
	return frames
}

func rmsOf(pcm []int16) (rms float64) {
	for _, v := range pcm {
		rms += float64(v) * float64(v)
	}
	return math.Sqrt(rms / float64(len(pcm)))
}

// listenTo plays frames at their pace. NO_DATA is not sent, and nil is lost.
func listenTo(t *testing.T, frames [][]byte, levelled bool) ([]int16, Stats) {
	ear := &audiotest.Output{}
	e := Open(Config{Input: &audiotest.Input{}, Output: ear})
	defer e.Close()
	e.SetLevelControl(levelled)
	r, err := e.Receive(AMRWB)
	if err != nil {
		t.Fatal(err)
	}
	var sequence uint16
	for i, frame := range frames {
		if frame == nil {
			sequence++
		} else if amrwb.Frame(frame).Type() != amrwb.NoData {
			r.Push(Packet{SSRC: 1, Sequence: sequence, Timestamp: uint32(i) * amrwb.FrameTicks, Marker: i == 0, Payload: frame})
			sequence++
		}
		ear.Pull(FrameDuration / 2)
		ear.Pull(FrameDuration / 2)
	}
	ear.Pull(time.Second)
	return ear.Recorded(), r.Stats()
}

func TestAPauseInAMRWBIsComfortNoiseAndNotLoss(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pcm := slices.Concat(audiotest.Tone(400, time.Second), make([]int16, 3*SampleRate), audiotest.Tone(700, time.Second))
	for i := range pcm {
		pcm[i] += int16(random.NormFloat64() * 60)
	}
	frames := encodeAMRWB(t, pcm, true)
	if unsent := len(frames) - len(slices.DeleteFunc(slices.Clone(frames), func(f []byte) bool { return len(f) == 1 })); unsent < 80 {
		t.Fatalf("the encoder left out only %d frames", unsent)
	}
	heard, stats := listenTo(t, frames, false)
	if stats.Lost+stats.Concealed+stats.Discarded+stats.Late != 0 {
		t.Errorf("%+v", stats)
	}
	for piece := range slices.Chunk(heard[2*SampleRate:4*SampleRate], frameSamples) {
		if level := rmsOf(piece); level < 5 || level > 100 {
			t.Fatalf("the pause has an RMS of %.0f", level)
		}
	}
	if after := audiotest.Heard(heard[4*SampleRate:5*SampleRate+2*frameSamples], 700); after < 940*time.Millisecond {
		t.Errorf("%v of the word after the pause came in time", after)
	}
	if heard, _ = listenTo(t, frames[:150], false); rmsOf(heard[len(heard)-SampleRate/4:]) != 0 {
		t.Error("the noise goes on after the talker has gone")
	}
}

func TestLostAndDamagedAMRWBIsConcealed(t *testing.T) {
	frames := encodeAMRWB(t, audiotest.Tone(400, time.Second), false)
	whole, _ := listenTo(t, frames, false)
	frames[20] = nil
	frames[35] = append([]byte{frames[35][0] &^ 4}, slices.Repeat([]byte{0xff}, len(frames[35])-1)...)
	heard, stats := listenTo(t, frames, false)
	level := func(frame int) float64 {
		return rmsOf(heard[frame*frameSamples:][:frameSamples]) / rmsOf(whole[10*frameSamples:40*frameSamples])
	}
	for _, at := range []int{20, 35} { // noise from the damaged bits would be three times as loud, and last
		if made, next, later := level(at), level(at+1), level(at+10); made < 0.3 || max(made, next) > 1.5 || later < 0.7 || later > 1.5 || stats.Lost != 1 {
			t.Errorf("from frame %d the levels are %.2f, %.2f and later %.2f; %+v", at, made, next, later, stats)
		}
	}
}

func TestLevelControlRaisesQuietAMRWB(t *testing.T) {
	pcm := audiotest.Tone(200, time.Second)
	for i := range pcm {
		pcm[i] /= 10
	}
	plain, _ := listenTo(t, encodeAMRWB(t, pcm, false), false)
	raised, _ := listenTo(t, encodeAMRWB(t, pcm, false), true)
	if gain := rmsOf(raised) / rmsOf(plain); gain < 2 {
		t.Errorf("the gain is %.1f", gain)
	}
}

func TestSoundWaitsForItsCodecAndFollowsTheMode(t *testing.T) {
	mouth, ear := &audiotest.Input{}, &audiotest.Output{}
	e := Open(Config{Input: mouth, Output: ear})
	defer e.Close()
	known := make(chan struct{})
	var frames [][]byte
	burst, err := e.TransmitAs(func() Encoding {
		if !isClosed(known) {
			return Encoding{}
		}
		return Encoding{AMRWB, 8 - min(len(frames)/2, 6)}
	}, func(frame []byte) { frames = append(frames, slices.Clone(frame)) })
	if err != nil {
		t.Fatal(err)
	}
	mouth.Say(audiotest.Tone(600, 600*time.Millisecond))
	close(known)
	burst.Stop()
	if len(frames) != 31 || len(frames[0]) != 61 || len(frames[30]) != 33 {
		t.Fatalf("%d frames", len(frames))
	}
	if _, err := e.Replay(AMRWB, frames); err != nil {
		t.Fatal(err)
	}
	if heard := audiotest.Heard(ear.Pull(time.Second), 600); heard < 560*time.Millisecond {
		t.Errorf("%v of the tone is there", heard)
	}
}

func BenchmarkAMRWBFrame(b *testing.B) {
	enc, _ := newAMRWBEncoder()
	dec, _ := newAMRWBDecoder()
	pcm, frame, out := audiotest.Tone(400, FrameDuration), make([]byte, 61), make([]int16, frameSamples)
	b.Run("encode", func(b *testing.B) {
		for b.Loop() {
			_, _ = enc.Encode(pcm, frame)
		}
	})
	b.Run("decode", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			dec.Decode(frame, out)
		}
	})
}
