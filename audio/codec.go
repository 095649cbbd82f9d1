package audio

import (
	"fmt"

	"muster/audio/internal/jitter"
)

// Codec names a speech codec.
type Codec string

// Opus is RFC 6716 as carried by RFC 7587, with an RTP clock of 48 kHz.
const Opus Codec = "opus"

// encoder turns one frame at SampleRate into a payload, and returns its size.
type encoder interface {
	Encode(pcm []int16, payload []byte) (int, error)
}

// format is what the engine needs of a codec. One that works at another rate resamples inside.
type format struct {
	clockRate  int // RTP timestamp ticks a second
	lookAhead  int // samples by which the decoded sound trails, at most; above 0
	newEncoder func() (encoder, error)
	newDecoder func() (jitter.Decoder, error)
}

func (c Codec) format() (format, error) {
	if c == Opus {
		return opusFormat()
	}
	return format{}, fmt.Errorf("the codec %q is not supported; use %q", string(c), string(Opus))
}
