// Package amrwb reads and writes the RTP payloads and the stored frames of AMR-WB (RFC 4867). It holds no codec.
package amrwb

import "math/bits"

// FrameTicks is the step of the RTP timestamp from one 20 ms frame to the next.
const FrameTicks = 320

// Type is a frame type. Those up to MaxMode are speech in that mode, and 10 to 13 are reserved.
type Type uint8

// The frame types.
const (
	MaxMode Type = 8 // 23.85 kbit/s
	SID     Type = 9 // describes the noise in a pause
	Lost    Type = 14
	NoData  Type = 15
	// NoRequest is the mode request that asks for nothing.
	NoRequest Type = 15
)

var frameBits = [16]int{132, 177, 253, 285, 317, 365, 397, 461, 477, 40}

func (t Type) reserved() bool { return t > SID && t < Lost }

// Size returns the length of a stored frame of this type, or 0 for a reserved one.
func (t Type) Size() int {
	if t.reserved() {
		return 0
	}
	return 1 + (frameBits[t]+7)/8
}

// Empty returns the frame of a type that has no bits: Lost or NoData.
func (t Type) Empty() Frame { return Frame{byte(t)<<3 | qualityBit} }

const qualityBit = 0x04

// Frame is 20 ms in the storage form (§5.3): a header byte with type and quality, then the bits, padded with zeros.
type Frame []byte

// Type returns the type of a frame that is not empty.
func (f Frame) Type() Type { return Type(f[0] >> 3 & 15) }

// Damaged reports whether the quality bit is clear.
func (f Frame) Damaged() bool { return f[0]&qualityBit == 0 }

// Valid reports whether the frame is as long as its header says.
func (f Frame) Valid() bool { return len(f) > 0 && len(f) == f.Type().Size() }

// Pauses reports whether the talker is silent after this frame, given whether they were before it.
func (f Frame) Pauses(before bool) bool {
	return f.Type() == SID || before && f.Type() > MaxMode
}

// ModeSet has a bit for each mode that may be sent. The zero value allows all.
type ModeSet uint16

// Has reports whether t is a mode of the set.
func (s ModeSet) Has(t Type) bool { return t <= MaxMode && (s == 0 || s>>t&1 != 0) }

// Best returns the highest mode.
func (s ModeSet) Best() Type {
	if s == 0 {
		return MaxMode
	}
	return Type(bits.Len16(uint16(s)) - 1)
}

// Toward returns the neighbour of one mode of the set on the way to another.
func (s ModeSet) Toward(from, to Type) Type {
	for from != to {
		if from < to {
			from++
		} else {
			from--
		}
		if s.Has(from) {
			break
		}
	}
	return from
}
