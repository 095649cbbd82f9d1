package audio

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"
)

const (
	startTimeout = 4 * time.Second
	closeTimeout = 2 * time.Second
	// An unplugged device may give no notice but that its callbacks stop. An idle PulseAudio
	// device can take two seconds to begin them.
	stallTimeout = 2500 * time.Millisecond
)

// role is what users call a device.
type role string

const (
	microphone role = "microphone"
	speaker    role = "speaker"
)

// port guards the engine against one device, which may fail or hang at any step.
type port struct {
	name     role
	device   io.Closer
	startErr error
	standIn  pacer // runs in place of a device that did not start

	epoch    time.Time
	lastCall atomic.Int64 // since epoch
	calling  sync.Mutex   // held during a callback; contended only to cut the device off
	cutOff   bool

	release chan struct{} // closed to have the device closed
	closed  chan error
}

// faulter is a device that can say why it stopped working.
type faulter interface{ fault() error }

func openPort(name role, device io.Closer, start func(func([]int16)) error, callback func([]int16)) *port {
	p := &port{name: name, device: device, epoch: time.Now(), release: make(chan struct{}), closed: make(chan error, 1)}
	started := make(chan error, 1)
	go func() {
		started <- start(func(pcm []int16) { p.call(callback, pcm) })
		<-p.release
		p.closed <- device.Close()
	}()

	timeout := time.NewTimer(startTimeout)
	defer timeout.Stop()
	select {
	case p.startErr = <-started:
	case <-timeout.C:
		p.startErr = fmt.Errorf("the %s did not start within %v", name, startTimeout)
	}
	p.lastCall.Store(int64(time.Since(p.epoch)))
	if p.startErr != nil {
		p.letGo()
		p.standIn.start(callback)
	}
	return p
}

func (p *port) call(callback func([]int16), pcm []int16) {
	p.calling.Lock()
	defer p.calling.Unlock()
	if p.cutOff {
		if p.name == speaker {
			clear(pcm)
		}
		return
	}
	p.lastCall.Store(int64(time.Since(p.epoch)))
	callback(pcm)
}

// letGo makes sure that the device never reaches the engine again, and has it closed.
func (p *port) letGo() {
	p.calling.Lock()
	defer p.calling.Unlock()
	if !p.cutOff {
		p.cutOff = true
		close(p.release)
	}
}

func (p *port) status() error {
	if p.startErr != nil {
		return p.startErr
	}
	if device, ok := p.device.(faulter); ok {
		if err := device.fault(); err != nil {
			return err
		}
	}
	select {
	case <-p.release:
		return ErrClosed
	default:
	}
	if time.Since(p.epoch)-time.Duration(p.lastCall.Load()) > stallTimeout {
		return fmt.Errorf("the %s has stopped responding; it may be unplugged", p.name)
	}
	return nil
}

func (p *port) close() error {
	p.letGo()
	p.standIn.stop()
	timeout := time.NewTimer(closeTimeout)
	defer timeout.Stop()
	select {
	case err := <-p.closed:
		return err
	case <-timeout.C:
		return fmt.Errorf("the %s did not close within %v", p.name, closeTimeout)
	}
}
