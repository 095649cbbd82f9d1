package audio

import (
	"sync"
	"time"

	"muster/audio/internal/jitter"
)

// playOutTimeout is well past what a buffer can hold. It frees closed receivers on a dead output.
const playOutTimeout = 10 * time.Second

// Packet is one RTP packet of a call.
type Packet struct {
	SSRC      uint32 // changes with the talker
	Sequence  uint16
	Timestamp uint32 // in ticks of the codec's RTP clock
	Marker    bool   // set on the first packet of a talk burst
	Payload   []byte
}

// Stats counts what has happened to a call's packets.
type Stats struct {
	Received  int           // packets pushed
	Lost      int           // packets missing when their turn came
	Recovered int           // lost packets rebuilt from the next one's error correction
	Concealed int           // frames made up to fill gaps in a burst
	Late      int           // packets that came after their turn
	Discarded int           // packets repeated, unreadable, or past the buffer's bound
	Delay     time.Duration // sound now waiting in the buffer
}

// Receiver plays one call.
type Receiver struct {
	output *line
	meter  meter

	mu        sync.Mutex // held only to copy one packet in, or to read one block out
	buffer    *jitter.Buffer
	closedAt  time.Time
	listening Listening
	volume    float64 // the gain of listening.Volume
	route     Route   // the output that reads the buffer
	fader     fader
}

// Receive adds a call to the mix.
func (e *Engine) Receive(codec Codec) (*Receiver, error) {
	format, err := codec.format()
	if err != nil {
		return nil, err
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.closed {
		return nil, ErrClosed
	}
	r := &Receiver{output: e.output, volume: 1, buffer: jitter.New(format.clockRate, func() (jitter.Decoder, error) {
		decoder, err := format.newDecoder()
		return &leveller{Decoder: decoder, on: &e.levelling}, err
	})}
	e.mixer.receivers.remove((*Receiver).finished) // here, since the callback may not allocate
	e.mixer.receivers.add(r)
	return r, nil
}

// Push takes a packet as it arrives, in any order. It copies the payload and never waits for the
// device or for room.
func (r *Receiver) Push(p Packet) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closedAt.IsZero() {
		if r.buffer.Idle() {
			r.fader = fader{} // nothing sounds, so there is nothing to glide from
		}
		r.buffer.Push(jitter.Packet(p))
	}
}

// Level is the recent peak of the call's sound, on the scale of [Engine.InputLevel]. Volume, mute
// and ducking do not change it.
func (r *Receiver) Level() float64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.route == RouteMain && r.output.still() {
		return 0 // nothing moves the meter any more
	}
	return r.meter.level()
}

// Stats returns the counts since Receive.
func (r *Receiver) Stats() Stats {
	r.mu.Lock()
	defer r.mu.Unlock()
	return Stats(r.buffer.Stats())
}

// Close returns at once. What is already buffered plays out; later packets are ignored.
func (r *Receiver) Close() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closedAt.IsZero() {
		r.closedAt = time.Now()
	}
}

func (r *Receiver) finished() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closedAt.IsZero() {
		return false
	}
	return r.buffer.Idle() && r.meter.level() == 0 || time.Since(r.closedAt) > playOutTimeout
}

// addTo adds the call's next block to sum, if it is this output's to play, using scratch of the
// same length. It tells heard what the call means for the others.
func (r *Receiver) addTo(sum, scratch []int32, now conditions, heard *activity) {
	r.mu.Lock()
	defer r.mu.Unlock()
	heard.selection = heard.selection || r.listening.Selected && r.closedAt.IsZero()
	idle, wanted := r.buffer.Idle(), r.listening.route(now)
	if !now.secondWorks || r.fader.gain == 0 || idle { // or else it first fades out where it is
		r.route = wanted
	}
	if r.route != now.route {
		return
	}
	if idle {
		r.buffer.Read(sum) // adds nothing, but keeps the buffer's time
		r.meter.update(0, len(sum))
		return
	}
	gain := r.listening.gain(r.volume, now)
	if r.route != wanted {
		gain = 0
	}
	heard.emergency = heard.emergency || r.listening.Emergency
	heard.selected = heard.selected || r.listening.Selected && gain > 0
	clear(scratch)
	r.buffer.Read(scratch)
	r.meter.update(peak(scratch), len(sum))
	r.fader.add(sum, scratch, gain)
}
