package amrwb

import (
	"errors"
	"fmt"
)

// MaxFrames is the most that is read from one packet: a second, where Muster asks for no more than 240 ms.
const MaxFrames = 50

// Payload is the content of one RTP packet.
type Payload struct {
	// Request is the mode that the sender wants to receive.
	Request Type
	Frames  []Frame
}

// Marshal writes valid frames as bandwidth-efficient (§4.3) or octet-aligned (§4.4), which only adds padding.
func (p Payload) Marshal(octetAligned bool) []byte {
	w := bitStream{aligned: octetAligned}
	w.write(byte(p.Request)<<4, 4)
	w.endField()
	for i, f := range p.Frames {
		entry := f[0] & 0x7c
		if i < len(p.Frames)-1 {
			entry |= 0x80
		}
		w.write(entry, 6)
		w.endField()
	}
	for _, f := range p.Frames {
		for i, b := range f[1:] {
			w.write(b, min(8, frameBits[f.Type()]-8*i))
		}
		w.endField()
	}
	return w.data
}

// Parse reads a payload. One with a reserved frame type or the wrong length is refused whole (§4.3.2, §4.5.1).
func Parse(data []byte, octetAligned bool) (Payload, error) {
	r := bitStream{data: data, aligned: octetAligned}
	p := Payload{Request: Type(r.read(4) >> 4)}
	r.endField()
	for more := true; more; r.endField() {
		entry := r.read(6)
		t := Type(entry >> 3 & 15)
		switch more = entry&0x80 != 0; {
		case t.reserved():
			return Payload{}, fmt.Errorf("the frame type %d is reserved", t)
		case len(p.Frames) == MaxFrames:
			return Payload{}, fmt.Errorf("the packet has more than %d frames", MaxFrames)
		}
		f := make(Frame, t.Size())
		f[0] = entry & 0x7c
		p.Frames = append(p.Frames, f)
	}
	for _, f := range p.Frames {
		for i := range f[1:] {
			f[1+i] = r.read(min(8, frameBits[f.Type()]-8*i))
		}
		r.endField()
	}
	if (r.at+7)/8 != len(data) {
		return Payload{}, errors.New("the packet is not as long as its table of contents says")
	}
	return p, nil
}

// bitStream moves up to 8 bits at a time, which stand at the top of a byte.
type bitStream struct {
	data    []byte
	at      int
	aligned bool
}

func (s *bitStream) endField() {
	if s.aligned {
		s.at = (s.at + 7) &^ 7
	}
}

func (s *bitStream) write(b byte, n int) {
	b &= 0xff << (8 - n)
	for 8*len(s.data) < s.at+n {
		s.data = append(s.data, 0)
	}
	s.data[s.at/8] |= b >> (s.at % 8)
	if s.at%8+n > 8 {
		s.data[s.at/8+1] = b << (8 - s.at%8)
	}
	s.at += n
}

// read gives zeros past the end.
func (s *bitStream) read(n int) (b byte) {
	if i := s.at / 8; i < len(s.data) {
		if b = s.data[i] << (s.at % 8); i+1 < len(s.data) {
			b |= s.data[i+1] >> (8 - s.at%8)
		}
	}
	s.at += n
	return b & (0xff << (8 - n))
}
