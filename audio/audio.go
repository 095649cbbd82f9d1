// Package audio carries speech between sound devices and encoded frames.
//
// An [Engine] keeps an [Input] and one or two [Output]s open. [Engine.Transmit] encodes the input for
// as long as PTT is held; [Engine.Receive] gives each call a jitter buffer, and all calls and
// tones are mixed to the outputs. All sound is mono, 16-bit, at [SampleRate].
//
// A [Packet] and a [Codec] convert from those of package client: Packet(p) and Codec(c). Later versions may add fields
// and values of enumerations, but no method to Input or Output.
//
// Built without cgo, the package lacks sound cards and codecs, and says so in errors.
package audio

import (
	"errors"
	"time"
)

const (
	// SampleRate is the rate of all sound that passes an Input or an Output, in hertz.
	SampleRate = 48000
	// FrameDuration is the length of one encoded frame.
	FrameDuration = 20 * time.Millisecond

	samplesPerMilli = SampleRate / 1000
	frameSamples    = int(FrameDuration/time.Millisecond) * samplesPerMilli
)

// ErrClosed is returned by an Engine that has been closed.
var ErrClosed = errors.New("the sound engine is closed")

// ErrFallback matches a fault in [Status] for which another device stands in.
var ErrFallback = errors.New("another device is used instead")

// Input is a source of sound. It serves one Engine, once.
type Input interface {
	// StartCapture returns once sound is on its way. From then on the input calls capture with
	// each new block, of any length, one call at a time. capture is quick and does not keep pcm.
	StartCapture(capture func(pcm []int16)) error
	// Close ends the calls. The engine calls it once, even if StartCapture failed.
	Close() error
}

// Output is a sink for sound. It serves one Engine, once.
type Output interface {
	// StartPlayback returns once the output runs. From then on the output calls render for each
	// block that it needs, of any length, one call at a time. render fills all of pcm. These
	// calls are the only clock that received sound has.
	StartPlayback(render func(pcm []int16)) error
	// Close ends the calls. The engine calls it once, even if StartPlayback failed.
	Close() error
}
