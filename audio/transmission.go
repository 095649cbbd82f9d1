package audio

import (
	"errors"
	"sync"
)

const (
	// backlogSamples is how much sound waits for a slow send. Past it the oldest is dropped.
	backlogSamples = 100 * frameSamples
	maxFrameBytes  = 1275
)

// Transmission is one talk burst, from press to release.
type Transmission struct {
	clip    []int16 // sent in place of the input, where that is a file
	wake    chan struct{}
	drained chan struct{}
	done    chan struct{}

	mu      sync.Mutex // held only to copy samples in or out
	ring    [backlogSamples]int16
	written int // samples so far; the ring holds those from read to written
	read    int
	ended   bool
}

// Transmit encodes the input from now until [Transmission.Stop]. It calls send with each frame in
// turn, from a goroutine of its own; send must not keep frame, nor call Stop or [Engine.Close].
// Several transmissions may run at once.
func (e *Engine) Transmit(codec Codec, send func(frame []byte)) (*Transmission, error) {
	if send == nil {
		return nil, errors.New("a transmission needs a send function")
	}
	format, err := codec.format()
	if err != nil {
		return nil, err
	}
	enc, err := format.newEncoder()
	if err != nil {
		return nil, err
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.closed {
		return nil, ErrClosed
	}
	t := &Transmission{clip: e.clip, wake: make(chan struct{}, 1), drained: make(chan struct{}), done: make(chan struct{})}
	e.transmissions.add(t)
	go func() {
		defer close(t.done)
		defer e.transmissions.remove(func(other *Transmission) bool { return other == t })
		t.run(enc, format.lookAhead, send)
	}()
	return t, nil
}

// Stop sends everything captured up to now, the padded last frame included, and returns after the
// last send. It does not wait for the device, and may be called again.
func (t *Transmission) Stop() {
	t.end()
	<-t.done
}

// Drained is closed once the file of a [WAVInput] has been sent whole. It is never closed for
// another input, nor when Stop cuts the file short.
func (t *Transmission) Drained() <-chan struct{} { return t.drained }

func (t *Transmission) end() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.ended = true
	t.signal()
}

func (t *Transmission) signal() {
	select {
	case t.wake <- struct{}{}:
	default:
	}
}

// capture runs in the input's callback. It queues one block's time, and returns the sound in it.
func (t *Transmission) capture(pcm []int16) []int16 {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.ended {
		return nil
	}
	length := len(pcm)
	if t.clip != nil {
		pcm = t.clip[min(t.written, len(t.clip)):min(t.written+length, len(t.clip))]
	}
	for i := range length {
		var v int16
		if i < len(pcm) {
			v = pcm[i]
		}
		t.ring[(t.written+i)%backlogSamples] = v
	}
	t.written += length
	t.read = max(t.read, t.written-backlogSamples)
	if t.written-t.read >= frameSamples {
		t.signal()
	}
	return pcm
}

// take waits for a whole frame, or for the end, and pads pcm with silence. It returns how many
// samples are real, and how many the input had given up to the last of them.
func (t *Transmission) take(pcm []int16) (n, position int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for !t.ended && t.written-t.read < len(pcm) {
		t.mu.Unlock()
		<-t.wake
		t.mu.Lock()
	}
	n = min(len(pcm), t.written-t.read)
	for i := range n {
		pcm[i] = t.ring[(t.read+i)%backlogSamples]
	}
	clear(pcm[n:])
	t.read += n
	return n, t.read
}

func (t *Transmission) run(enc encoder, lookAhead int, send func([]byte)) {
	pcm, frame := make([]int16, frameSamples), make([]byte, maxFrameBytes)
	padding, draining := 0, t.clip != nil
	for padding < lookAhead { // silence pushes the last sound out of the encoder
		n, position := t.take(pcm)
		if position == 0 {
			return // nothing was ever captured
		}
		padding += frameSamples - n
		// An encoder fails only on wrong sizes, and these are fixed.
		if size, err := enc.Encode(pcm, frame); err == nil {
			send(frame[:size])
		}
		if draining && position >= len(t.clip) && position+padding >= len(t.clip)+lookAhead {
			draining = false
			close(t.drained)
		}
	}
}
