//go:build cgo

package audio

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/hraban/opus"

	"muster/internal/audiotest"
)

func (b bench) frames(tb testing.TB, hertz float64, d time.Duration) (frames [][]byte) {
	for _, p := range b.talk(tb, 1, audiotest.Tone(hertz, d)) {
		frames = append(frames, p.Payload)
	}
	return frames
}

func TestReplayPlaysFramesOfAnyLengthBesideLiveSound(t *testing.T) {
	b := newBench(t)
	enc, err := opus.NewEncoder(SampleRate, 1, opus.AppVoIP)
	must(t, err)
	long := make([]byte, 4000)
	n, err := enc.Encode(audiotest.Tone(1500, 120*milli), long)
	must(t, err)
	p, err := b.Replay(Opus, slices.Concat(b.frames(t, 500, 190*milli), make([][]byte, 5), [][]byte{{0xff}, long[:n]}))
	must(t, err)
	pcm := b.hear(b.receiver(t), b.talk(t, 2, audiotest.Tone(1000, 400*milli)))
	wantHeard(t, pcm, 500, 180*milli, 220*milli)
	wantHeard(t, pcm, 1500, 90*milli, 130*milli)
	wantHeard(t, pcm, 1000, 390*milli, 420*milli)
	if !p.over() || p.Position() != 440*milli {
		t.Errorf("done: %v, at %v", p.over(), p.Position())
	}
}

func TestReplayEndsOnStopAndOnClose(t *testing.T) {
	b := newBench(t)
	frames := b.frames(t, 500, time.Second)
	p, err := b.Replay(Opus, frames)
	must(t, err)
	b.out.Pull(100 * milli)
	p.Stop()
	<-p.Done()
	if b.out.Pull(20 * milli); peak(b.out.Pull(100*milli)) != 0 || p.Position() != 100*milli {
		t.Errorf("it goes on, at %v", p.Position())
	}
	p, err = b.Replay(Opus, frames)
	must(t, err)
	must(t, b.Close())
	<-p.Done()
	if _, err := b.Replay(Opus, frames); !errors.Is(err, ErrClosed) {
		t.Errorf("after Close: %v", err)
	}
}
