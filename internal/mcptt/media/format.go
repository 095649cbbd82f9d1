package media

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media/amrwb"
)

// FrameDuration is the speech in one frame.
const FrameDuration = 20 * time.Millisecond

// maxPacketTime is the most speech that Muster puts in a packet, or asks to get in one.
const maxPacketTime = 240 * time.Millisecond

// Format is one payload type of the audio line.
type Format struct {
	PayloadType uint8
	// Codec is empty where the peer left out a=rtpmap.
	Codec mcptt.Codec
	// Parameters is the text of a=fmtp.
	Parameters string
	// manyChannels is set for AMR-WB that is not mono.
	manyChannels bool
}

// OpusFormat is Opus as Muster offers it.
func OpusFormat() Format {
	return Format{PayloadType: 111, Codec: mcptt.Opus, Parameters: "useinbandfec=1"}
}

// Offer returns the formats of the codecs, in their order. AMR-WB has two: bandwidth-efficient, then octet-aligned.
func Offer(codecs ...mcptt.Codec) (formats []Format) {
	const parameters = "mode-change-capability=2;max-red=0"
	for _, codec := range codecs {
		if codec == mcptt.AMRWB {
			formats = append(formats, Format{PayloadType: 96, Codec: codec, Parameters: parameters},
				Format{PayloadType: 97, Codec: codec, Parameters: "octet-align=1;" + parameters})
		} else {
			formats = append(formats, OpusFormat())
		}
	}
	return formats
}

// AMRWB returns the parameters of an AMR-WB format that has been chosen.
func (f Format) AMRWB() amrwb.Parameters {
	parameters, _ := amrwb.ParseParameters(f.Parameters)
	return parameters
}

// check says why Muster cannot use a format of a codec that it has.
func (f Format) check() error {
	if f.Codec != mcptt.AMRWB {
		return nil
	}
	if f.manyChannels {
		return errors.New("AMR-WB with several channels is not supported")
	}
	_, err := amrwb.ParseParameters(f.Parameters)
	return err
}

// guess returns the codec of a format without a=rtpmap, by its parameters if they tell. Otherwise it is the standard's
// codec where that is among ours, except under the number that Opus has by custom.
func (f Format) guess(ours []mcptt.Codec) mcptt.Codec {
	has := func(name string) bool { return strings.Contains(strings.ToLower(f.Parameters), name) }
	switch {
	case slices.ContainsFunc([]string{"octet-align", "mode-set", "mode-change", "max-red"}, has):
		return mcptt.AMRWB
	case has("useinbandfec"), f.PayloadType == OpusFormat().PayloadType, !slices.Contains(ours, mcptt.AMRWB):
		return mcptt.Opus
	default:
		return mcptt.AMRWB
	}
}

// FrameTicks returns the step of the RTP timestamp from one frame to the next.
func (f Format) FrameTicks() uint32 {
	if f.Codec == mcptt.AMRWB {
		return amrwb.FrameTicks
	}
	return 960
}

func (f Format) rtpmap() string {
	if f.Codec == mcptt.AMRWB {
		return fmt.Sprintf("%d AMR-WB/16000/1", f.PayloadType)
	}
	return fmt.Sprintf("%d opus/48000/2", f.PayloadType) // two channels even for mono (RFC 7587 §7)
}

// Choose returns the first usable format of the first codec, of those given, that the offer has. A dynamic payload
// type without a=rtpmap comes last, and its codec is guessed.
func (d Description) Choose(codecs ...mcptt.Codec) (Format, error) {
	const firstDynamic = 96
	var unsupported error
	for _, named := range []bool{true, false} {
		for _, codec := range codecs {
			for _, f := range d.Formats {
				if !named && f.Codec == "" && f.PayloadType >= firstDynamic {
					f.Codec = f.guess(codecs)
				}
				if f.Codec != codec {
					continue
				}
				if unsupported = f.check(); unsupported == nil {
					return f, nil
				}
			}
		}
	}
	if unsupported != nil {
		return Format{}, unsupported
	}
	return Format{}, fmt.Errorf("the offer has none of the codecs %v", codecs)
}

// Accepts reports whether an answer kept the offered format.
func (d Description) Accepts(offered Format) bool {
	_, ok := d.Accepted(offered)
	return ok
}

// Accepted returns the first of an answer's formats that was offered, with any mode-set that the answer adds. An answer
// cannot change the payload format of AMR-WB, nor drop modes from a mode-set (RFC 4867 §8.3.1).
func (d Description) Accepted(offered ...Format) (Format, bool) {
	for _, f := range d.Formats {
		i := slices.IndexFunc(offered, func(o Format) bool { return o.PayloadType == f.PayloadType })
		if i < 0 || f.Codec != "" && f.Codec != offered[i].Codec {
			continue
		}
		ours := offered[i]
		if ours.Codec != mcptt.AMRWB || f.Codec == "" && f.Parameters == "" {
			return ours, true
		}
		f.Codec = ours.Codec
		asked, given := ours.AMRWB(), f.AMRWB()
		switch {
		case f.check() != nil, given.OctetAligned != asked.OctetAligned, given.Modes != 0 && asked.Modes&^given.Modes != 0:
		case asked.Modes == 0 && given.Modes != 0:
			return f, true
		default:
			return ours, true
		}
	}
	return Format{}, false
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
	format, err := offer.Choose(codecs...)
	if err != nil {
		return Description{}, Format{}, &mcptt.Refusal{Status: notAcceptableHere, Detail: err.Error()}
	}
	return offer, format, nil
}
