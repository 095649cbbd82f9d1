package audio

import (
	"errors"
	"sync"
	"time"
)

// Config names an engine's devices. The engine closes them.
type Config struct {
	Input  Input  // nil means Silence
	Output Output // nil means Discard
}

// Status says what is wrong with each device, in words for the user; nil means that it works.
type Status struct {
	Input, Output error
}

// Engine joins an input and an output to any number of calls. Its methods, and those of what it
// returns, are safe for concurrent use.
type Engine struct {
	input, output *port
	clip          []int16 // what each transmission sends, where the input is a file
	inputMeter    meter
	mixer         mixer
	transmissions list[*Transmission]

	mu       sync.Mutex // orders Transmit and Receive against Close
	closed   bool
	once     sync.Once
	closeErr error
}

// Open starts the devices. It never fails, and takes a few seconds at worst: a device that
// cannot start is replaced by the null one and shows in [Engine.Status].
func Open(c Config) *Engine {
	if c.Input == nil {
		c.Input = Silence()
	}
	if c.Output == nil {
		c.Output = Discard()
	}
	e := &Engine{}
	if file, ok := c.Input.(*wavInput); ok {
		e.clip = file.samples
	}
	var opening sync.WaitGroup
	opening.Go(func() { e.input = openPort(microphone, c.Input, c.Input.StartCapture, e.capture) })
	opening.Go(func() { e.output = openPort(speaker, c.Output, c.Output.StartPlayback, e.mixer.render) })
	opening.Wait()
	return e
}

// Status reports a device that did not start, or that has since stopped. It is cheap to poll.
// After Close it reports ErrClosed.
func (e *Engine) Status() Status {
	return Status{Input: e.input.status(), Output: e.output.status()}
}

// InputLevel is the input's recent peak for a meter, whether transmitting or not: 0 at -60 dBFS
// and below, 1 at full scale.
func (e *Engine) InputLevel() float64 {
	if e.input.status() != nil {
		return 0
	}
	return e.inputMeter.level()
}

// capture is the input's callback.
func (e *Engine) capture(pcm []int16) {
	loudest := peak(pcm)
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

		errs := make([]error, 3)
		var closing sync.WaitGroup
		closing.Go(func() { errs[0] = e.input.close() })
		closing.Go(func() { errs[1] = e.output.close() })
		errs[2] = e.stopTransmissions()
		closing.Wait()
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
