package audiotest

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"
)

const block = 10 * time.Millisecond

// Input is an audio.Input. The zero value has no clock: it captures only within Say.
type Input struct {
	device
	queue []int16
}

// LiveInput returns an input paced by the clock. It captures silence when it has nothing to say.
func LiveInput() *Input { return &Input{device: device{live: true}} }

// StartCapture implements audio.Input.
func (in *Input) StartCapture(capture func([]int16)) error {
	in.start(capture, func(pcm []int16) {
		in.queue = in.queue[copy(pcm, in.queue):]
		capture(pcm)
	})
	return nil
}

// Say speaks into the input. A live input queues pcm; any other has captured it on return.
func (in *Input) Say(pcm []int16) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.live {
		in.queue = append(in.queue, pcm...)
	} else if in.callback != nil {
		in.callback(pcm)
	}
}

// Saying reports whether a live input has yet to capture some of what it was given to say.
func (in *Input) Saying() bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	return len(in.queue) > 0
}

// Output is an audio.Output that records. The zero value has no clock: it plays only within Pull.
type Output struct {
	device
	recorded []int16
}

// LiveOutput returns an output paced by the clock.
func LiveOutput() *Output { return &Output{device: device{live: true}} }

// StartPlayback implements audio.Output.
func (out *Output) StartPlayback(render func([]int16)) error {
	out.start(render, out.play)
	return nil
}

func (out *Output) play(pcm []int16) {
	out.callback(pcm)
	out.recorded = append(out.recorded, pcm...)
}

// Pull plays the next d of sound at once, and returns it.
func (out *Output) Pull(d time.Duration) []int16 {
	out.mu.Lock()
	defer out.mu.Unlock()
	pcm := make([]int16, Samples(d))
	if out.callback != nil {
		for part := range slices.Chunk(pcm, Samples(block)) {
			out.play(part)
		}
	}
	return pcm
}

// Recorded returns all that has been played. The caller must not change it.
func (out *Output) Recorded() []int16 {
	out.mu.Lock()
	defer out.mu.Unlock()
	return slices.Clip(out.recorded)
}

// Await waits until a live output has played a frequency for d in all, as Heard counts it.
func (out *Output) Await(ctx context.Context, hertz float64, d time.Duration) error {
	ticker := time.NewTicker(5 * block)
	defer ticker.Stop()
	for {
		heard := Heard(out.Recorded(), hertz)
		if heard >= d {
			return nil
		}
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return fmt.Errorf("heard %v Hz for %v, want %v: %w", hertz, heard, d, ctx.Err())
		}
	}
}

// device is what Input and Output share.
type device struct {
	live    bool
	running sync.WaitGroup

	mu       sync.Mutex
	callback func([]int16) // nil unless started
}

func (d *device) start(callback, tick func([]int16)) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.callback = callback
	if !d.live {
		return
	}
	d.running.Go(func() {
		pcm := make([]int16, Samples(block))
		for due, open := time.Now(), true; open; {
			due = due.Add(block)
			time.Sleep(time.Until(due))
			d.mu.Lock()
			if open = d.callback != nil; open {
				clear(pcm)
				tick(pcm)
			}
			d.mu.Unlock()
		}
	})
}

// Close stops the device.
func (d *device) Close() error {
	d.mu.Lock()
	d.callback = nil
	d.mu.Unlock()
	d.running.Wait()
	return nil
}
