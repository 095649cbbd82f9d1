package audio

import (
	"errors"
	"fmt"
	"sync/atomic"

	"muster/audio/internal/wav"
)

// WAVInput reads a WAV file of up to ten minutes, at any usual rate, depth and channel count.
// Every transmission sends it from its start, then silence; see [Transmission.Drained].
func WAVInput(path string) (Input, error) {
	samples, err := wav.ReadFile(path, SampleRate)
	if err != nil {
		return nil, err
	}
	return &wavInput{Input: Silence(), samples: samples}, nil
}

// wavInput only keeps time; each transmission takes the samples itself, so none is missed.
type wavInput struct {
	Input
	samples []int16
}

// WAVOutput creates or replaces a WAV file and writes the mix to it in real time, silence included.
func WAVOutput(path string) (Output, error) {
	file, err := wav.Create(path, SampleRate)
	if err != nil {
		return nil, fmt.Errorf("create the recording: %w", err)
	}
	return &wavOutput{file: file}, nil
}

type wavOutput struct {
	file   *wav.Writer
	pacer  pacer
	failed atomic.Pointer[error]
}

func (o *wavOutput) StartPlayback(render func([]int16)) error {
	o.pacer.start(func(pcm []int16) {
		render(pcm)
		if o.fault() != nil {
			return
		}
		if err := o.file.Write(pcm); err != nil {
			cause := fmt.Errorf("the recording has stopped: %w", err)
			o.failed.Store(&cause)
		}
	})
	return nil
}

func (o *wavOutput) fault() error {
	if err := o.failed.Load(); err != nil {
		return *err
	}
	return nil
}

func (o *wavOutput) Close() error {
	o.pacer.stop()
	return errors.Join(o.fault(), o.file.Close())
}
