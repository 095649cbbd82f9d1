package client

import (
	"fmt"
	"slices"
	"sync"

	"github.com/pion/rtp"

	"muster/internal/mcptt/media"
	"muster/internal/mcptt/media/amrwb"
)

// maxSources bounds the talkers of a call whose numbering and mode requests are remembered.
const maxSources = 64

// Encoding is how the next frame for [Call.Send] is to be made.
type Encoding struct {
	// Codec is empty until the server has chosen among several that were offered.
	Codec Codec
	// Mode is that of AMR-WB, from 0 (6.60 kbit/s) to 8 (23.85 kbit/s): the best that the call's mode-set and the
	// other talkers' mode requests allow.
	Mode int
}

// Encoding is cheap, and is meant to be asked before each frame.
func (c *Call) Encoding() Encoding {
	k := &c.streams.coding
	k.mu.Lock()
	defer k.mu.Unlock()
	return Encoding{k.codec, int(k.mode)}
}

func completeCodecs(codecs []Codec) (each []Codec, err error) {
	if len(codecs) == 0 {
		return []Codec{Opus}, nil
	}
	for _, codec := range codecs {
		if codec != Opus && codec != AMRWB {
			return nil, fmt.Errorf("the codec %q is neither %s nor %s", codec, Opus, AMRWB)
		}
		if !slices.Contains(each, codec) {
			each = append(each, codec)
		}
	}
	return each, nil
}

// soleCodec returns the codec of a call that offers these formats, if the answer can make no difference.
func soleCodec(formats []media.Format) Codec {
	if slices.ContainsFunc(formats, func(f media.Format) bool { return f.Codec != formats[0].Codec }) {
		return ""
	}
	return formats[0].Codec
}

// settle makes one format the call's.
func (c *Call) settle(format media.Format) {
	c.local, c.state.Codec = c.local.Settled(format), format.Codec
	c.talk.perPacket = c.remote.FramesPerPacket()
	c.streams.coding.set(format.Codec, format.AMRWB().Modes)
}

// coding follows the mode in which to send. Every listener gets a talker's mode request, and every listener gets what
// is then sent, so the lowest request counts until its own talker changes it. Muster itself requests nothing.
type coding struct {
	mu       sync.Mutex
	codec    Codec
	modes    amrwb.ModeSet
	mode     amrwb.Type
	requests map[uint32]amrwb.Type
	talking  bool
	frames   int
}

func (k *coding) set(codec Codec, modes amrwb.ModeSet) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.codec, k.modes, k.mode = codec, modes, 0; codec == AMRWB {
		k.mode, k.requests = modes.Best(), map[uint32]amrwb.Type{}
	}
}

func (k *coding) wanted() amrwb.Type {
	mode := k.modes.Best()
	for _, request := range k.requests {
		mode = min(mode, request)
	}
	return mode
}

// request ignores a mode outside the set (RFC 4867 §4.3.1).
func (k *coding) request(ssrc uint32, mode amrwb.Type) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if _, known := k.requests[ssrc]; mode == amrwb.NoRequest {
		delete(k.requests, ssrc)
	} else if k.modes.Has(mode) && (known || len(k.requests) < maxSources) {
		k.requests[ssrc] = mode
	}
	if !k.talking {
		k.mode = k.wanted()
	}
}

// sent moves one mode at every second frame, which suits any mode-change-period and mode-change-neighbor.
func (k *coding) sent() {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.frames++; k.codec == AMRWB && k.frames%2 == 0 {
		k.mode = k.modes.Toward(k.mode, k.wanted())
	}
}

func (k *coding) setTalking(talking bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.talking = talking; k.codec == AMRWB && !talking {
		k.mode = k.wanted()
	}
}

// unpacker turns RTP packets into Packets of one frame each.
type unpacker struct {
	codec   Codec
	aligned bool
	sources map[uint32]*amrwb.Splitter
}

func newUnpacker(format media.Format) *unpacker {
	return &unpacker{format.Codec, format.AMRWB().OctetAligned, map[uint32]*amrwb.Splitter{}}
}

// unpack returns a packet's mode request, and whether it could be read.
func (u *unpacker) unpack(p *rtp.Packet, each func(Packet)) (amrwb.Type, bool) {
	if u.codec != AMRWB {
		each(Packet{p.SSRC, p.SequenceNumber, p.Timestamp, p.Marker, p.Payload})
		return amrwb.NoRequest, true
	}
	payload, err := amrwb.Parse(p.Payload, u.aligned)
	if err != nil {
		return amrwb.NoRequest, false
	}
	if u.sources[p.SSRC] == nil {
		if len(u.sources) == maxSources {
			clear(u.sources)
		}
		u.sources[p.SSRC] = &amrwb.Splitter{}
	}
	for h, frame := range u.sources[p.SSRC].Split(amrwb.Header{Sequence: p.SequenceNumber, Timestamp: p.Timestamp, Marker: p.Marker}, payload.Frames) {
		each(Packet{p.SSRC, h.Sequence, h.Timestamp, h.Marker, frame})
	}
	return payload.Request, true
}
