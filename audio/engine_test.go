package audio

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"muster/audio/internal/wav"
	"muster/internal/audiotest"
)

const milli = time.Millisecond

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// bench is an engine whose devices move only when the test moves them.
type bench struct {
	*Engine
	in  *audiotest.Input
	out *audiotest.Output
}

func newBench(tb testing.TB) bench {
	b := bench{in: &audiotest.Input{}, out: &audiotest.Output{}}
	b.Engine = Open(Config{Input: b.in, Output: b.out})
	tb.Cleanup(func() { must(tb, b.Close()) })
	return b
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(err), text) {
		t.Errorf("got %v, want an error saying %q", err, text)
	}
}

// faultyDevice fails, or hangs until its channels are closed.
type faultyDevice struct {
	err          error
	start, close chan struct{}
	closes       int
}

func (d *faultyDevice) StartPlayback(f func([]int16)) error { return d.StartCapture(f) }

func (d *faultyDevice) StartCapture(capture func([]int16)) error {
	if d.start != nil {
		<-d.start
		capture(audiotest.Tone(440, FrameDuration))
	}
	return d.err
}

func (d *faultyDevice) Close() error {
	if d.close != nil {
		<-d.close
	}
	d.closes++
	return nil
}

func TestDeviceThatFailsShowsInStatusAndIsClosed(t *testing.T) {
	device := &faultyDevice{err: errors.New("unplugged")}
	e := Open(Config{Output: device})
	if got := e.Status(); got.Input != nil || !errors.Is(got.Output, device.err) {
		t.Errorf("status %+v", got)
	}
	must(t, e.Close())
	must(t, e.Close())
	if device.closes != 1 {
		t.Errorf("closed %d times", device.closes)
	}
}

func TestHangingDevicesHoldUpNeitherOpenNorClose(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in, out := &faultyDevice{start: make(chan struct{})}, &faultyDevice{close: make(chan struct{})}
		e := Open(Config{Input: in, Output: out})
		wantError(t, e.Status().Input, "the microphone did not start")
		close(in.start)
		synctest.Wait()
		if in.closes != 1 || e.inputMeter.level() != 0 {
			t.Errorf("the abandoned input was closed %d times and is heard at %v", in.closes, e.inputMeter.level())
		}
		wantError(t, e.Close(), "the speaker did not close")
		close(out.close)
	})
}

func TestStalledDeviceShowsUntilItResumes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBench(t)
		b.in.Say(audiotest.Tone(440, FrameDuration))
		time.Sleep(3 * time.Second)
		wantError(t, b.Status().Input, "the microphone has stopped responding")
		wantError(t, b.Status().Output, "the speaker has stopped responding")
		if got := b.InputLevel(); got != 0 {
			t.Errorf("the meter is stuck at %v", got)
		}
		b.in.Say(make([]int16, 1))
		must(t, b.Status().Input)
	})
}

func TestInputLevelWorksWithoutTransmitting(t *testing.T) {
	b := newBench(t)
	b.in.Say(audiotest.Tone(440, FrameDuration))
	if got := b.InputLevel(); math.Abs(got-0.826) > 0.01 { // -10.5 dBFS
		t.Errorf("level %v", got)
	}
	b.in.Say(make([]int16, SampleRate))
	if got := b.InputLevel(); got != 0 {
		t.Errorf("level %v in silence", got)
	}
}

func TestTonesHaveTheirPitchAndEnd(t *testing.T) {
	for tone, hertz := range map[Tone]float64{TonePermit: 1800, ToneDenied: 900, ToneIncoming: 990, ToneFault: 350} {
		b := newBench(t)
		b.Play(tone)
		b.Play(99)
		if got := audiotest.Frequency(b.out.Pull(700 * milli)); got != hertz {
			t.Errorf("tone %d is at %v Hz, want %v", tone, got, hertz)
		}
		if peak(b.out.Pull(100*milli)) != 0 {
			t.Errorf("tone %d goes on", tone)
		}
	}
}

func TestOverloadIsTurnedDownNotWrapped(t *testing.T) {
	var m limiter
	tone := audiotest.Tone(500, time.Second)
	sum, pcm := make([]int32, len(tone)), make([]int16, len(tone))
	for i, v := range tone {
		sum[i] = 64 * int32(v)
	}
	m.limit(pcm, sum)
	for i, v := range pcm {
		if int64(v)*int64(sum[i]) < 0 {
			t.Fatalf("sample %d wrapped from %d to %d", i, sum[i], v)
		}
	}
	if level, third := audiotest.Amplitude(pcm, 500), audiotest.Amplitude(pcm, 1500); level < 0.8 || third > 0.05 {
		t.Errorf("level %.2f with a third harmonic of %.2f", level, third)
	}
}

func TestWAVOutputRecordsTheMixInRealTime(t *testing.T) {
	path := filepath.Join(t.TempDir(), "mix.wav")
	synctest.Test(t, func(t *testing.T) {
		out, err := WAVOutput(path)
		must(t, err)
		e := Open(Config{Output: out})
		e.Play(ToneDenied)
		time.Sleep(time.Second + milli)
		must(t, e.Close())
	})
	pcm, err := wav.ReadFile(path, SampleRate)
	must(t, err)
	if heard := audiotest.Heard(pcm, 900); len(pcm) != SampleRate || (heard-500*milli).Abs() > 10*milli {
		t.Errorf("%d samples, with the tone for %v", len(pcm), heard)
	}
}

func TestWAVOutputReportsAFailedWrite(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		out, err := WAVOutput(filepath.Join(t.TempDir(), "mix.wav"))
		must(t, err)
		must(t, out.(*wavOutput).file.Close())
		e := Open(Config{Output: out})
		time.Sleep(2 * FrameDuration)
		wantError(t, e.Status().Output, "the recording has stopped")
		wantError(t, e.Close(), "the recording has stopped")
	})
}

func TestBadArgumentsAreNamed(t *testing.T) {
	b := newBench(t)
	_, err := b.Receive("g729")
	wantError(t, err, `"g729" is not supported`)
	_, err = b.Transmit(Opus, nil)
	wantError(t, err, "send function")
	_, err = WAVInput("absent.wav")
	wantError(t, err, "absent.wav")
	_, err = WAVInput("audio.go")
	wantError(t, err, "audio.go: not a WAV file")
	_, err = WAVOutput(filepath.Join(t.TempDir(), "absent", "out.wav"))
	wantError(t, err, "out.wav")
}

func TestFrequencyFinderTellsTonesFromSilence(t *testing.T) {
	pcm := slices.Concat(make([]int16, 1234), audiotest.Tone(440, 200*milli), audiotest.Tone(2000, 60*milli))
	if got := audiotest.Frequency(pcm); got != 440 {
		t.Errorf("found %v Hz", got)
	}
	if got := audiotest.Frequency(pcm[:1234]); got != 0 {
		t.Errorf("found %v Hz in silence", got)
	}
	if short, none := audiotest.Heard(pcm, 2000), audiotest.Heard(pcm, 1000); (short-60*milli).Abs() > 10*milli || none != 0 {
		t.Errorf("heard 2,000 Hz for %v and 1,000 Hz for %v", short, none)
	}
}
