package audio

import (
	"fmt"

	"muster/audio/internal/jitter"
)

// Codec names a speech codec.
type Codec string

// The codecs. A build may lack either; see [Codecs].
const (
	// Opus is RFC 6716 as carried by RFC 7587, with an RTP clock of 48 kHz.
	Opus Codec = "opus"
	// AMRWB is 3GPP TS 26.190, with an RTP clock of 16 kHz. A frame is in the storage form of RFC 4867 §5.3.
	AMRWB Codec = "amr-wb"
)

// Codecs returns those that this build has, Opus first.
func Codecs() (codecs []Codec) {
	for _, c := range []Codec{Opus, AMRWB} {
		if c.Validate() == nil {
			codecs = append(codecs, c)
		}
	}
	return codecs
}

// Validate says why this build cannot use a codec, if it cannot.
func (c Codec) Validate() error {
	_, err := c.format()
	return err
}

// Encoding is how a frame is to be made.
type Encoding struct {
	Codec Codec
	// Mode is that of AMR-WB, from 0 (6.60 kbit/s) to 8 (23.85 kbit/s). Opus ignores it.
	Mode int
}

const bestMode = 8

func (c Codec) atBest() Encoding { return Encoding{c, bestMode} }

// encoder turns one frame at SampleRate into a payload, and returns its size.
type encoder interface {
	Encode(pcm []int16, payload []byte) (int, error)
}

// modal is an encoder that has modes.
type modal interface{ setMode(mode int) }

// format is what the engine needs of a codec. One that works at another rate resamples inside.
type format struct {
	clockRate  int // RTP timestamp ticks a second
	lookAhead  int // samples by which the decoded sound trails, at most; above 0
	newEncoder func() (encoder, error)
	newDecoder func() (jitter.Decoder, error)
}

func (c Codec) format() (format, error) {
	switch c {
	case Opus:
		return opusFormat()
	case AMRWB:
		return amrwbFormat()
	default:
		return format{}, fmt.Errorf("the codec %q is not supported; use %q or %q", string(c), string(Opus), string(AMRWB))
	}
}
