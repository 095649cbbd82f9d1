//go:build linux

package main

import (
	"context"
	"errors"
	"time"
)

const (
	settling = 3 * time.Second
	idling   = 8 * time.Second
)

var startRow = row{name: "start", title: "Console start, memory, idle", run: func(ctx context.Context, g *rig) error {
	sound, devices, err := g.startSound(ctx)
	if err != nil {
		return err
	}
	defer sound.stop()
	d, err := g.serveDesk(ctx, 20)
	if err != nil {
		return err
	}
	defer d.stop()
	empty, err := g.rest(ctx, func(s *screen) (*window, time.Duration, error) {
		w, err := g.openWindow(ctx, s, emptyWindow, nil)
		return w, 0, err
	})
	if err != nil {
		return err
	}
	console := func(args ...string) (resting, error) {
		return g.rest(ctx, func(s *screen) (*window, time.Duration, error) { return g.openConsole(ctx, s, devices, args...) })
	}
	live, err := console("--server", d.SIP, "--id", deskID)
	if err != nil {
		return err
	}
	training, err := console("--training")
	if err != nil {
		return err
	}
	bare, err := bareSound(ctx, devices)
	if err != nil {
		return err
	}
	g.record("Until connected, ratio to an empty window", float64(live.connected)/float64(empty.firstFrame), "×").atMost(2)
	g.record("Until connected", milliseconds(live.connected), "ms")
	g.record("Until connected, in training", milliseconds(training.connected), "ms")
	g.record("Empty Fyne window: first frame", milliseconds(empty.firstFrame), "ms")
	g.record("Memory", live.peakMB, "MB").atMost(250)
	g.record("Memory, in training", training.peakMB, "MB").atMost(250)
	g.record("Empty Fyne window: memory", empty.peakMB, "MB")
	g.record("Idle, of a core", live.idle, "%").under(1)
	g.record("Empty Fyne window: idle", empty.idle, "%")
	g.record("`pacat` and `parec` at the same 10 ms: idle", bare, "%")
	return nil
}}

// resting is what a window costs to open and to leave alone.
type resting struct {
	firstFrame, connected time.Duration
	peakMB, idle          float64
}

func (g *rig) rest(ctx context.Context, open func(*screen) (*window, time.Duration, error)) (resting, error) {
	s, err := openScreen(ctx)
	if err != nil {
		return resting{}, err
	}
	defer s.close()
	w, connected, err := open(s)
	if err != nil {
		return resting{}, err
	}
	defer w.stop()
	time.Sleep(settling)
	r := resting{firstFrame: w.firstFrame, connected: connected, idle: share(idling, w.process)}
	r.peakMB, err = w.peakMB()
	return r, err
}

// bareSound returns the share of a core that it takes only to keep a speaker and a microphone open.
func bareSound(ctx context.Context, devices []string) (float64, error) {
	format := []string{"--raw", "--rate=48000", "--channels=1", "--latency-msec=10"}
	play, err := launch(ctx, devices, "pacat", append(format, "/dev/zero")...)
	if err != nil {
		return 0, err
	}
	defer play.stop()
	record, err := launch(ctx, devices, "parec", format...)
	if err != nil {
		return 0, err
	}
	defer record.stop()
	time.Sleep(time.Second)
	used := share(settling, play, record)
	_, played := play.peakMB() // which fails if it has ended
	_, recorded := record.peakMB()
	return used, errors.Join(played, recorded)
}
