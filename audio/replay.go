package audio

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"muster/audio/internal/jitter"
)

const longestFrameSamples = 120 * samplesPerMilli

// Playback is stored sound on its way to the main output.
type Playback struct {
	next   func() []int16 // the following piece, or nothing at the end
	played atomic.Int64   // samples
	done   chan struct{}
	finish func()

	// The output's callback alone touches these.
	rest  []int16
	fader fader
}

func (m *mixer) start(next func() []int16) *Playback {
	p := &Playback{next: next, done: make(chan struct{})}
	p.finish = sync.OnceFunc(func() { close(p.done) })
	m.playbacks.remove((*Playback).over) // here, since the callback may not allocate
	m.playbacks.add(p)
	return p
}

// Replay plays encoded frames of up to 120 ms back to back on the main output, while live sound
// goes on. An empty or unreadable frame stands for 20 ms that were lost. The frames are copied.
// Mute-all leaves a replay alone; an emergency call that is sounding ducks it.
func (e *Engine) Replay(codec Codec, frames [][]byte) (*Playback, error) {
	stored, err := store(codec, frames)
	if err != nil {
		return nil, err
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.closed {
		return nil, ErrClosed
	}
	return e.mixer.start(stored.next), nil
}

// Decode returns the sound that [Engine.Replay] would play.
func Decode(codec Codec, frames [][]byte) (pcm []int16, err error) {
	stored, err := store(codec, frames)
	if err != nil {
		return nil, err
	}
	pcm = slices.Grow(pcm, len(frames)*frameSamples)
	for range frames {
		pcm = append(pcm, stored.next()...)
	}
	return pcm, nil
}

// Stop fades the sound out. It returns at once, with Done closed, and may be called again.
func (p *Playback) Stop() { p.finish() }

// Done is closed when all has been played, on Stop, and when the engine closes.
func (p *Playback) Done() <-chan struct{} { return p.done }

// Position is how much has been played.
func (p *Playback) Position() time.Duration {
	return time.Duration(p.played.Load()) * time.Second / SampleRate
}

func (p *Playback) over() bool { return isClosed(p.done) }

// addTo adds the next block to sum, using scratch of the same length.
func (p *Playback) addTo(sum, scratch []int32, gain float64) {
	stopped := p.over()
	if stopped {
		if gain = 0; p.fader.gain == 0 {
			return
		}
	}
	n := 0
	for n < len(scratch) {
		if len(p.rest) == 0 {
			if p.rest = p.next(); len(p.rest) == 0 {
				break
			}
		}
		scratch[n], p.rest = int32(p.rest[0]), p.rest[1:]
		n++
	}
	p.fader.add(sum[:n], scratch[:n], gain)
	if !stopped {
		p.played.Add(int64(n))
	}
	if n < len(scratch) {
		p.fader.gain = 0
		p.finish()
	}
}

// storedFrames decodes a frame at a time, so that a long replay starts at once.
type storedFrames struct {
	decoder jitter.Decoder
	frames  [][]byte
	lost    bool // the last frame was
	pcm     [longestFrameSamples]int16
}

func store(codec Codec, frames [][]byte) (*storedFrames, error) {
	format, err := codec.format()
	if err != nil {
		return nil, err
	}
	stored := &storedFrames{frames: make([][]byte, len(frames)), lost: true}
	for i, frame := range frames {
		stored.frames[i] = slices.Clone(frame)
	}
	stored.decoder, err = format.newDecoder()
	return stored, err
}

func (s *storedFrames) next() []int16 {
	if len(s.frames) == 0 {
		return nil
	}
	frame := s.frames[0]
	s.frames = s.frames[1:]
	if len(frame) > 0 {
		if n := s.decoder.Decode(frame, s.pcm[:]); n > 0 {
			s.lost = false
			return s.pcm[:n]
		}
	}
	pcm := s.pcm[:frameSamples]
	switch {
	case len(s.frames) > 0 && s.decoder.Recover(s.frames[0], pcm):
	case jitter.Paused(s.decoder):
		s.decoder.Conceal(pcm)
	case s.lost:
		clear(pcm)
	default:
		s.decoder.Conceal(pcm)
		for i, v := range pcm {
			pcm[i] = int16(int(v) * (len(pcm) - i) / len(pcm))
		}
	}
	s.lost = true
	return pcm
}
