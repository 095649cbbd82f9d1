package audio

import "time"

// maxCatchUp bounds the blocks made up for at once, after the machine has slept for instance.
const maxCatchUp = time.Second

// Silence returns an input that captures silence, paced by the clock.
func Silence() Input { return &nullDevice{} }

// Discard returns an output that plays to nowhere, paced by the clock.
func Discard() Output { return &nullDevice{} }

type nullDevice struct{ pacer pacer }

func (d *nullDevice) StartCapture(capture func([]int16)) error {
	d.pacer.start(capture)
	return nil
}

func (d *nullDevice) StartPlayback(render func([]int16)) error {
	d.pacer.start(render)
	return nil
}

func (d *nullDevice) Close() error {
	d.pacer.stop()
	return nil
}

// pacer stands in for a sound card's clock.
type pacer struct {
	quit, done chan struct{}
}

// start calls tick with a frame of silence for each FrameDuration that passes.
func (p *pacer) start(tick func(pcm []int16)) {
	quit, done := make(chan struct{}), make(chan struct{})
	p.quit, p.done = quit, done
	// All pacers tick on one grid, so that many idle engines wake the process no more than one.
	began := time.Now()
	due := began.Add(FrameDuration - time.Duration(began.UnixNano())%FrameDuration)
	timer := time.NewTimer(time.Until(due))
	go func() {
		defer close(done)
		defer timer.Stop()
		pcm := make([]int16, frameSamples)
		for {
			select {
			case <-quit:
				return
			case <-timer.C:
			}
			now := time.Now()
			if behind := now.Sub(due); behind > maxCatchUp {
				due = due.Add(behind.Truncate(FrameDuration))
			}
			for ; !due.After(now); due = due.Add(FrameDuration) {
				clear(pcm)
				tick(pcm)
			}
			timer.Reset(time.Until(due))
		}
	}()
}

// stop returns after the last tick. It does nothing to a pacer that is not running.
func (p *pacer) stop() {
	if p.quit != nil {
		close(p.quit)
		<-p.done
		p.quit = nil
	}
}
