package media

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// FrameDuration is the speech in one packet.
const FrameDuration = 20 * time.Millisecond

// Format is one payload type of the audio line.
type Format struct {
	PayloadType uint8
	// Codec is empty where the peer left out a=rtpmap.
	Codec mcptt.Codec
	// Parameters is the text of a=fmtp.
	Parameters string
}

// OpusFormat is the format that Muster offers.
func OpusFormat() Format {
	return Format{PayloadType: 111, Codec: mcptt.Opus, Parameters: "useinbandfec=1"}
}

// FrameTicks returns the step of the RTP timestamp from one frame to the next.
func (f Format) FrameTicks() uint32 {
	if f.Codec == mcptt.AMRWB {
		return 320
	}
	return 960
}

func (f Format) rtpmap() string {
	if f.Codec == mcptt.AMRWB {
		return fmt.Sprintf("%d AMR-WB/16000/1", f.PayloadType)
	}
	return fmt.Sprintf("%d opus/48000/2", f.PayloadType) // two channels even for mono (RFC 7587 §7)
}

// Choose returns the offered format of the first codec, of those given, that the offer has. A dynamic payload type
// without a=rtpmap is taken to be the first of them.
func (d Description) Choose(codecs ...mcptt.Codec) (Format, bool) {
	const firstDynamic = 96
	for _, codec := range codecs {
		if i := slices.IndexFunc(d.Formats, func(f Format) bool { return f.Codec == codec }); i >= 0 {
			return d.Formats[i], true
		}
	}
	for _, f := range d.Formats {
		if f.Codec == "" && f.PayloadType >= firstDynamic {
			f.Codec = codecs[0]
			return f, true
		}
	}
	return Format{}, false
}

// Accepts reports whether an answer kept the offered format.
func (d Description) Accepts(offered Format) bool {
	return slices.ContainsFunc(d.Formats, func(f Format) bool {
		return f.PayloadType == offered.PayloadType && (f.Codec == "" || f.Codec == offered.Codec)
	})
}

// ReadOffer reads the offer in a request and chooses its format, or says how to refuse the request.
func ReadOffer(parts body.Parts, codecs ...mcptt.Codec) (Description, Format, *mcptt.Refusal) {
	const notAcceptableHere = 488
	offer, err := Parse(parts)
	if errors.Is(err, ErrNotAcceptable) {
		return Description{}, Format{}, &mcptt.Refusal{Status: notAcceptableHere, Detail: err.Error()}
	}
	if err != nil {
		return Description{}, Format{}, mcptt.Malformed(err)
	}
	format, ok := offer.Choose(codecs...)
	if !ok {
		return Description{}, Format{}, &mcptt.Refusal{Status: notAcceptableHere, Detail: fmt.Sprintf("the offer has none of the codecs %v", codecs)}
	}
	return offer, format, nil
}
