//go:build cgo

package audio

import (
	"errors"
	"fmt"

	"github.com/hraban/opus"

	"muster/audio/internal/jitter"
)

func opusFormat() (format, error) {
	return format{
		clockRate:  48000,
		lookAhead:  7 * samplesPerMilli, // 6.5 ms in the VoIP application
		newEncoder: newOpusEncoder,
		newDecoder: newOpusDecoder,
	}, nil
}

// newOpusEncoder keeps to wideband speech coding (SILK), which alone has in-band FEC. The
// low-delay application would save 4 ms, and lose that.
func newOpusEncoder() (encoder, error) {
	enc, err := opus.NewEncoder(SampleRate, 1, opus.AppVoIP)
	if err == nil {
		err = errors.Join(
			enc.SetMaxBandwidth(opus.Wideband),
			enc.SetBitrate(32000),
			enc.SetComplexity(5), // the time to encode is part of the delay
			enc.SetInBandFEC(true),
			enc.SetPacketLossPerc(20),
		)
	}
	if err != nil {
		return nil, fmt.Errorf("start the Opus encoder: %w", err)
	}
	return enc, nil
}

// opusDecoder clips each pcm, since the library sizes its output by capacity.
type opusDecoder struct{ dec *opus.Decoder }

func newOpusDecoder() (jitter.Decoder, error) {
	dec, err := opus.NewDecoder(SampleRate, 1)
	if err != nil {
		return nil, fmt.Errorf("start the Opus decoder: %w", err)
	}
	return opusDecoder{dec}, nil
}

func (d opusDecoder) Decode(payload []byte, pcm []int16) int {
	n, err := d.dec.Decode(payload, pcm[:len(pcm):len(pcm)])
	if err != nil {
		return 0
	}
	return n
}

func (d opusDecoder) Recover(next []byte, pcm []int16) bool {
	return opusHasFEC(next) && d.dec.DecodeFEC(next, pcm[:len(pcm):len(pcm)]) == nil
}

func (d opusDecoder) Conceal(pcm []int16) {
	if d.dec.DecodePLC(pcm[:len(pcm):len(pcm)]) != nil {
		clear(pcm)
	}
}

// Stretch leaves it to libopus, which takes up the speech again at once.
func (d opusDecoder) Stretch(pcm []int16) { d.Conceal(pcm) }

// opusHasFEC reads a packet's LBRR flags (RFC 6716 §4.2.3). Without them libopus conceals
// silently, and that must not count as recovery.
func opusHasFEC(packet []byte) bool {
	frame := firstOpusFrame(packet)
	if len(frame) == 0 {
		return false
	}
	config, stereo := packet[0]>>3, packet[0]&4 != 0
	if config >= 16 { // CELT alone
		return false
	}
	vadFlags := byte(1) // one for each 20 ms, ahead of each channel's LBRR flag
	if config < 12 {
		vadFlags = max(1, config&3)
	}
	return frame[0]>>(7-vadFlags)&1 != 0 || stereo && frame[0]>>(6-2*vadFlags)&1 != 0
}

// firstOpusFrame returns packet from its first frame on, or nothing (RFC 6716 §3.2).
func firstOpusFrame(packet []byte) []byte {
	if len(packet) < 2 {
		return nil
	}
	at, lengths := 1, 0
	switch packet[0] & 3 {
	case 2:
		lengths = 1
	case 3:
		at = 2
		if packet[1]&0x80 != 0 {
			lengths = int(packet[1]&0x3f) - 1
		}
		for padded := packet[1]&0x40 != 0; padded && at < len(packet); at++ {
			padded = packet[at] == 255
		}
	}
	for ; lengths > 0 && at < len(packet); lengths-- {
		if packet[at] >= 252 {
			at++
		}
		at++
	}
	return packet[min(at, len(packet)):]
}
