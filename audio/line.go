package audio

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// maxHanging bounds the starts that have not returned, as each holds a thread.
const maxHanging = 8

// line is one of the engine's three connections for a device. Its goroutine alone changes the port.
type line struct {
	name     role
	watcher  *watcher
	callback func([]int16)
	onVacant func() // if set, the line needs no stand-in and is told when it has no device

	port  atomic.Pointer[port]
	fault atomic.Pointer[error] // why the chosen device is not on the port

	mu      sync.Mutex
	choices []choice // yet to be taken up
	wake    chan struct{}
	quit    chan struct{}
	done    chan struct{}

	retired []*port // let go, and perhaps not yet closed
}

type choice struct {
	device  io.Closer // nil for none
	start   starter
	settled chan struct{}
}

func newLine(name role, w *watcher, callback func([]int16)) *line {
	l := &line{name: name, watcher: w, callback: callback, wake: make(chan struct{}, 1), quit: make(chan struct{}), done: make(chan struct{})}
	go l.run()
	return l
}

func (l *line) choose(device io.Closer, start starter) <-chan struct{} {
	c := choice{device, start, make(chan struct{})}
	l.mu.Lock()
	defer l.mu.Unlock()
	if isClosed(l.quit) {
		go c.drop()
		return c.settled
	}
	l.choices = append(l.choices, c)
	select {
	case l.wake <- struct{}{}:
	default:
	}
	return c.settled
}

// drop ends a choice that was never taken up.
func (c choice) drop() {
	close(c.settled)
	if c.device != nil {
		_ = c.device.Close() // it never started, and nobody is left to tell
	}
}

// latest returns the last of the waiting choices, and drops those that it overtook.
func (l *line) latest() (c choice, ok bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.choices) == 0 {
		return choice{}, false
	}
	last := len(l.choices) - 1
	for _, overtaken := range l.choices[:last] {
		go overtaken.drop()
	}
	c, l.choices = l.choices[last], nil
	return c, true
}

func (l *line) run() {
	defer close(l.done)
	var k *keeper
	for {
		var due <-chan time.Time
		if k != nil {
			due = time.After(tendInterval)
		}
		select {
		case <-due:
			k.tend()
		case <-l.wake:
			if c, ok := l.latest(); ok {
				k = l.takeUp(c)
				close(c.settled)
			}
		case <-l.quit:
			if c, ok := l.latest(); ok {
				go c.drop()
			}
			l.retire(l.port.Swap(nil))
			return
		}
	}
}

// takeUp returns a keeper for a sound card, the only kind of device that can be opened again.
func (l *line) takeUp(c choice) *keeper {
	if chosen, ok := c.device.(*card); ok {
		return newKeeper(l, chosen.device)
	}
	var err error
	if c.device != nil {
		err = l.try(c.device, c.start, false)
	}
	if c.device == nil || err != nil {
		l.vacate()
	}
	l.report(err)
	return nil
}

// try starts a device, and only then gives up the one before. With proof, it also waits for a callback.
func (l *line) try(device io.Closer, start starter, proof bool) error {
	p := openPort(l.name, device, start)
	err := l.await(p.started, startTimeout, fmt.Errorf("the %s did not start within %v", l.name, startTimeout))
	if err == nil {
		err = p.startErr
	}
	if err == nil && proof {
		err = l.await(p.called, stallTimeout, notResponding(l.name))
	}
	if err != nil {
		l.retire(p)
		return err
	}
	l.adopt(p)
	return nil
}

func (l *line) await(event <-chan struct{}, patience time.Duration, late error) error {
	select {
	case <-event:
		return nil
	case <-time.After(patience):
		return late
	case <-l.quit:
		return ErrClosed
	}
}

func (l *line) adopt(p *port) {
	l.retire(l.port.Load())
	p.connect(l.callback)
	l.port.Store(p)
}

// vacate leaves the line without a device, so that calls go on by the clock.
func (l *line) vacate() {
	switch old := l.port.Load(); {
	case l.onVacant != nil:
		l.retire(l.port.Swap(nil))
		l.onVacant()
	case old == nil || !old.standIn:
		clock := &nullDevice{}
		p := openPort(l.name, clock, clock.StartCapture)
		p.standIn = true
		<-p.started
		l.adopt(p)
	}
}

func (l *line) retire(p *port) {
	if p != nil {
		p.letGo()
		l.retired = append(slices.DeleteFunc(l.retired, func(old *port) bool { return isClosed(old.closed) }), p)
	}
}

// clogged reports whether too many starts hang to try another unasked.
func (l *line) clogged() bool {
	hanging := 0
	for _, p := range l.retired {
		if !isClosed(p.started) {
			hanging++
		}
	}
	return hanging >= maxHanging
}

func (l *line) report(fault error) { l.fault.Store(&fault) }

func (l *line) status() error {
	var fault error
	if stored := l.fault.Load(); stored != nil {
		fault = *stored
	}
	if isClosed(l.quit) {
		return ErrClosed
	}
	if p := l.port.Load(); p != nil && !p.standIn {
		if err := p.status(); err != nil {
			fault = err
		}
	}
	if fault != nil && l.name == secondSpeaker {
		return &fallbackError{fault, "its calls play on the main speaker"}
	}
	return fault
}

// still reports whether the callbacks have stopped.
func (l *line) still() bool {
	p := l.port.Load()
	return p == nil || p.stalled()
}

func (l *line) close() error {
	l.mu.Lock()
	close(l.quit)
	l.mu.Unlock()
	<-l.done
	timeout := time.After(closeTimeout)
	var errs []error
	for _, p := range slices.Backward(l.retired) {
		select {
		case <-p.closed:
			errs = append(errs, p.endErr)
		case <-timeout:
			return errors.Join(append(errs, fmt.Errorf("the %s did not close within %v", l.name, closeTimeout))...)
		}
	}
	return errors.Join(errs...)
}
