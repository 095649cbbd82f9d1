package audio

import (
	"errors"
	"sync"
	"time"
)

const (
	// backlogSamples is how much sound waits for a slow send. Past it the oldest is dropped.
	backlogSamples = 100 * frameSamples
	// waitingSamples is how much waits for a codec: what a client keeps while it waits for the floor.
	waitingSamples = 50 * frameSamples
	codecPoll      = 5 * time.Millisecond
	maxFrameBytes  = 1275
)

// Transmission is one talk burst, from press to release.
type Transmission struct {
	clip    []int16 // sent in place of the input, where that is a file or a tone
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
	if err := codec.Validate(); err != nil {
		return nil, err
	}
	return e.transmit(codec.atBest, nil, send)
}

// TransmitAs is Transmit for a call whose encoding is not fixed: it asks before each frame. While the codec is empty
// the last second of sound is kept, to be sent first. The first codec named stays, and if [Codecs] lacks it nothing is sent.
func (e *Engine) TransmitAs(encoding func() Encoding, send func(frame []byte)) (*Transmission, error) {
	return e.transmit(encoding, nil, send)
}

// transmit sends a tone, or the input for none.
func (e *Engine) transmit(encoding func() Encoding, tone []int16, send func([]byte)) (*Transmission, error) {
	if send == nil || encoding == nil {
		return nil, errors.New("a transmission needs a send function and an encoding")
	}
	if codec := encoding().Codec; codec != "" {
		if err := codec.Validate(); err != nil {
			return nil, err
		}
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.closed {
		return nil, ErrClosed
	}
	t := &Transmission{clip: e.clip, wake: make(chan struct{}, 1), drained: make(chan struct{}), done: make(chan struct{})}
	var sidetone *Playback
	if tone != nil {
		t.clip, sidetone = tone, e.startSidetone(tone)
	}
	e.transmissions.add(t)
	e.mixer.transmitting.Add(1)
	go func() {
		defer close(t.done)
		defer e.mixer.transmitting.Add(-1)
		if sidetone != nil {
			defer sidetone.Stop()
		}
		defer e.transmissions.remove(func(other *Transmission) bool { return other == t })
		t.run(encoding, send)
	}()
	return t, nil
}

// Stop sends everything captured up to now, the padded last frame included, and returns after the
// last send. It does not wait for the device, and may be called again.
func (t *Transmission) Stop() {
	t.end()
	<-t.done
}

// Drained is closed once an alert tone or the file of a [WAVInput] has been sent whole. It is
// never closed for another input, nor when Stop cuts the sound short.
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

// awaitCodec returns no codec if the transmission ends first.
func (t *Transmission) awaitCodec(encoding func() Encoding) Codec {
	poll := time.Tick(codecPoll)
	for ended := false; ; {
		if codec := encoding().Codec; codec != "" || ended {
			return codec
		}
		select {
		case <-t.wake:
		case <-poll:
		}
		t.mu.Lock()
		ended, t.read = t.ended, max(t.read, t.written-waitingSamples)
		t.mu.Unlock()
	}
}

func (t *Transmission) run(encoding func() Encoding, send func([]byte)) {
	format, err := t.awaitCodec(encoding).format()
	if err != nil {
		return
	}
	enc, err := format.newEncoder()
	if err != nil { // its settings are fixed, so memory has run out
		return
	}
	lookAhead := format.lookAhead
	pcm, frame := make([]int16, frameSamples), make([]byte, maxFrameBytes)
	padding, draining := 0, t.clip != nil
	for padding < lookAhead { // silence pushes the last sound out of the encoder
		n, position := t.take(pcm)
		if position == 0 {
			return // nothing was ever captured
		}
		padding += frameSamples - n
		if m, ok := enc.(modal); ok {
			m.setMode(encoding().Mode)
		}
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
