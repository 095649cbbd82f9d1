package audio

import (
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// Config names an engine's devices. The engine closes them.
type Config struct {
	Input        Input  // nil means Silence
	Output       Output // nil means Discard
	SecondOutput Output // for the calls that are not selected; nil means none
}

// Status says what is wrong with each device, in words for the user; nil means that it works.
// An error that matches [ErrFallback] means that there is sound all the same.
type Status struct {
	Input, Output, SecondOutput error
}

// Engine joins an input and one or two outputs to any number of calls. Its methods, and those of
// what it returns, are safe for concurrent use.
type Engine struct {
	input, output, second *line
	watcher               watcher
	inputMeter            meter
	mixer                 mixer
	transmissions         list[*Transmission]
	loopTest              atomic.Pointer[LoopTest]
	levelling             atomic.Bool

	mu       sync.Mutex // orders all that starts something against Close
	clip     []int16    // what each transmission sends, where the input is a file
	sidetone *Playback
	closed   bool
	once     sync.Once
	closeErr error
}

// Open starts the devices. It never fails, and takes a few seconds at worst: a device that
// cannot start is replaced and shows in [Engine.Status].
func Open(c Config) *Engine {
	e := &Engine{}
	e.mixer.secondIdle.Store(secondPatience)
	e.SetSecondVolume(0)
	e.input = newLine(microphone, &e.watcher, e.capture)
	e.output = newLine(speaker, &e.watcher, e.mixer.render)
	e.second = newLine(secondSpeaker, &e.watcher, e.mixer.renderSecond)
	e.second.onVacant = func() { e.mixer.secondIdle.Store(secondPatience) }
	for _, settled := range []<-chan struct{}{e.SetInput(c.Input), e.SetOutput(c.Output), e.SetSecondOutput(c.SecondOutput)} {
		<-settled
	}
	return e
}

// SetInput changes the input, also in mid-transmission, and closes the old one; nil means Silence.
// It returns at once. The channel is closed when [Engine.Status] tells the outcome.
func (e *Engine) SetInput(in Input) <-chan struct{} {
	if in == nil {
		in = Silence()
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	e.clip = nil
	if file, ok := in.(*wavInput); ok {
		e.clip = file.samples
	}
	return e.input.choose(in, in.StartCapture)
}

// SetOutput is [Engine.SetInput] for the main output; nil means Discard.
func (e *Engine) SetOutput(out Output) <-chan struct{} {
	if out == nil {
		out = Discard()
	}
	return e.output.choose(out, out.StartPlayback)
}

// SetSecondOutput is [Engine.SetInput] for the second output; nil means none.
func (e *Engine) SetSecondOutput(out Output) <-chan struct{} {
	if out == nil {
		return e.second.choose(nil, nil)
	}
	return e.second.choose(out, out.StartPlayback)
}

// Status reports a device that did not start, or that has since stopped. It is cheap to poll.
// After Close it reports ErrClosed.
func (e *Engine) Status() Status {
	return Status{Input: e.input.status(), Output: e.output.status(), SecondOutput: e.second.status()}
}

// InputLevel is the input's recent peak for a meter, whether transmitting or not: 0 at -60 dBFS
// and below, 1 at full scale.
func (e *Engine) InputLevel() float64 {
	if e.input.still() {
		return 0
	}
	return e.inputMeter.level()
}

// OutputLevel is the recent peak of all that an output plays, on the scale of [Engine.InputLevel].
func (e *Engine) OutputLevel(of Route) float64 {
	l := e.output
	if of == RouteSecond {
		l = e.second
	}
	if p := l.port.Load(); p == nil || p.standIn || p.stalled() {
		return 0
	}
	return e.mixer.bus(of).meter.level()
}

// capture is the input's callback.
func (e *Engine) capture(pcm []int16) {
	loudest := peak(pcm)
	if test := e.loopTest.Load(); test != nil {
		test.capture(pcm)
	}
	for _, t := range e.transmissions.load() {
		loudest = max(loudest, peak(t.capture(pcm)))
	}
	e.inputMeter.update(loudest, len(pcm))
}

// Close ends every transmission as Stop does, drops sound not yet played, and closes the devices.
// It waits for all that for two seconds at most, and names in its error whatever hangs.
func (e *Engine) Close() error {
	e.once.Do(func() {
		e.mu.Lock()
		e.closed = true
		e.mu.Unlock()

		errs := make([]error, 4)
		var closing sync.WaitGroup
		closing.Go(func() { errs[0] = e.input.close() })
		closing.Go(func() { errs[1] = e.output.close() })
		closing.Go(func() { errs[2] = e.second.close() })
		closing.Go(e.watcher.close)
		errs[3] = e.stopTransmissions()
		closing.Wait()
		for _, p := range e.mixer.playbacks.load() {
			p.Stop()
		}
		e.closeErr = errors.Join(errs...)
	})
	return e.closeErr
}

func (e *Engine) stopTransmissions() error {
	all := e.transmissions.load()
	for _, t := range all {
		t.end()
	}
	timeout := time.NewTimer(closeTimeout)
	defer timeout.Stop()
	for _, t := range all {
		select {
		case <-t.done:
		case <-timeout.C:
			return errors.New("a transmission is stuck in its send function")
		}
	}
	return nil
}
