package wav

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

const (
	tagPCM        = 1
	tagFloat      = 3
	tagALaw       = 6
	tagMuLaw      = 7
	tagExtensible = 0xfffe
)

type format struct {
	channels, rate int
	width          int                    // bytes in a sample
	sample         func(b []byte) float64 // from -1 to 1
}

// parseFormat reads a format chunk of at least 16 bytes.
func parseFormat(header []byte, order binary.ByteOrder) (format, error) {
	tag, bits := order.Uint16(header), int(order.Uint16(header[14:]))
	if tag == tagExtensible && len(header) >= 26 {
		tag = order.Uint16(header[24:])
	}
	f := format{channels: int(order.Uint16(header[2:])), rate: int(order.Uint32(header[4:])), width: (bits + 7) / 8}
	if f.channels == 0 {
		return f, errors.New("the WAV file is damaged: it has no channels")
	}
	if f.rate < minRate || f.rate > maxRate {
		return f, fmt.Errorf("a sample rate of %d Hz is not supported; use %d to %d Hz", f.rate, minRate, maxRate)
	}
	switch {
	case tag == tagPCM && f.width == 1:
		f.sample = func(b []byte) float64 { return (float64(b[0]) - 128) / 128 }
	case tag == tagPCM && f.width >= 2 && f.width <= 4:
		f.sample = signed(order)
	case tag == tagFloat && bits == 32:
		f.sample = func(b []byte) float64 { return inRange(float64(math.Float32frombits(order.Uint32(b)))) }
	case tag == tagFloat && bits == 64:
		f.sample = func(b []byte) float64 { return inRange(math.Float64frombits(order.Uint64(b))) }
	case tag == tagALaw && bits == 8:
		f.sample = aLaw
	case tag == tagMuLaw && bits == 8:
		f.sample = muLaw
	default:
		return f, fmt.Errorf("the WAV encoding %#04x with %d bits is not supported; save the file as 16-bit PCM", tag, bits)
	}
	return f, nil
}

// signed reads the top 16 bits of an integer sample, which are all that is played.
func signed(order binary.ByteOrder) func([]byte) float64 {
	if order == binary.BigEndian {
		return func(b []byte) float64 { return float64(int16(order.Uint16(b))) / 32768 }
	}
	return func(b []byte) float64 { return float64(int16(order.Uint16(b[len(b)-2:]))) / 32768 }
}

func inRange(v float64) float64 {
	if math.IsNaN(v) {
		return 0
	}
	return max(-1, min(1, v))
}

// aLaw and muLaw expand ITU-T G.711, as telephone recorders write it.
func aLaw(b []byte) float64 {
	code := b[0] ^ 0x55
	size := int(code&15)<<4 + 8
	if segment := code >> 4 & 7; segment > 0 {
		size = (size + 256) << (segment - 1)
	}
	if code&0x80 == 0 {
		size = -size
	}
	return float64(size) / 32768
}

func muLaw(b []byte) float64 {
	code := ^b[0]
	size := (int(code&15)<<3+132)<<(code>>4&7) - 132
	if code&0x80 != 0 {
		size = -size
	}
	return float64(size) / 32768
}
