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
	microphone    role = "microphone"
	speaker       role = "speaker"
	secondSpeaker role = "second speaker"
)

// starter is a device's StartCapture or StartPlayback.
type starter func(callback func([]int16)) error

// port guards the engine against one device, which may fail or hang at any step.
type port struct {
	name    role
	device  io.Closer
	standIn bool // it only keeps time, for want of a device

	epoch    time.Time
	lastCall atomic.Int64  // since epoch
	calling  sync.Mutex    // held during a callback; contended only to connect or cut off the device
	callback func([]int16) // nil unless connected

	started, called  chan struct{} // closed when start returns, and at the first callback
	release, closed  chan struct{} // closed to have the device closed, and when it is
	startErr, endErr error
}

// faulter is a device that can say why it stopped working.
type faulter interface{ fault() error }

// openPort returns at once. The device does not reach the engine before connect.
func openPort(name role, device io.Closer, start starter) *port {
	p := &port{
		name: name, device: device, epoch: time.Now(),
		started: make(chan struct{}), called: make(chan struct{}), release: make(chan struct{}), closed: make(chan struct{}),
	}
	go func() {
		p.startErr = start(p.call)
		close(p.started)
		<-p.release
		p.endErr = device.Close()
		close(p.closed)
	}()
	return p
}

func (p *port) call(pcm []int16) {
	p.calling.Lock()
	defer p.calling.Unlock()
	if !isClosed(p.called) {
		close(p.called)
	}
	if p.callback != nil {
		p.lastCall.Store(int64(time.Since(p.epoch)))
		p.callback(pcm)
	} else if p.name != microphone {
		clear(pcm)
	}
}

func (p *port) connect(callback func([]int16)) {
	p.calling.Lock()
	defer p.calling.Unlock()
	p.lastCall.Store(int64(time.Since(p.epoch)))
	p.callback = callback
}

// letGo makes sure that the device never reaches the engine again, and has it closed.
func (p *port) letGo() {
	p.connect(nil)
	close(p.release)
}

func (p *port) stalled() bool {
	return time.Since(p.epoch)-time.Duration(p.lastCall.Load()) > stallTimeout
}

func (p *port) status() error {
	if device, ok := p.device.(faulter); ok {
		if err := device.fault(); err != nil {
			return err
		}
	}
	if p.stalled() {
		return notResponding(p.name)
	}
	return nil
}

func notResponding(r role) error {
	return fmt.Errorf("the %s has stopped responding; it may be unplugged", r)
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}
