package audio

import (
	"fmt"
	"slices"

	"muster/audio/internal/wav"
)

// EncodeWAV returns a WAV file's sound as frames of [FrameDuration], which [Decode] turns back. It reads what
// [WAVInput] does.
func EncodeWAV(codec Codec, path string) (frames [][]byte, err error) {
	pcm, err := wav.ReadFile(path, SampleRate)
	if err != nil {
		return nil, err
	}
	f, err := codec.format()
	if err != nil {
		return nil, fmt.Errorf("%s cannot be played: %w", path, err)
	}
	enc, err := f.newEncoder()
	if err != nil {
		return nil, err
	}
	const samples, longestPayload = frameSamples, 1275
	// Silence flushes the encoder, and fills the last frame.
	count := (len(pcm) + f.lookAhead + samples - 1) / samples
	pcm = append(pcm, make([]int16, count*samples-len(pcm))...)
	payload := make([]byte, longestPayload)
	for frame := range slices.Chunk(pcm, samples) {
		n, err := enc.Encode(frame, payload)
		if err != nil {
			return nil, fmt.Errorf("encode %s: %w", path, err)
		}
		frames = append(frames, slices.Clone(payload[:n]))
	}
	return frames, nil
}
