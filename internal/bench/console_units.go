//go:build linux

package main

import (
	"context"
	"errors"
	"image"
	"math"
	"slices"
	"time"

	"muster/client"
	"muster/internal/load"
)

var unitsRow = row{name: "units", title: "Console with 5,000 units, each reporting every 5 s", run: func(ctx context.Context, g *rig) error {
	const units = 5000
	s, err := openScreen(ctx)
	if err != nil {
		return err
	}
	defer s.close()
	repaint, err := g.bareRepaint(ctx, s)
	if err != nil {
		return err
	}
	d, err := g.serveDesk(ctx, units)
	if err != nil {
		return err
	}
	defer d.stop()
	if _, err := g.build(ctx, "muster"); err != nil {
		return err
	}
	driving, stop := context.WithCancel(ctx)
	defer stop()
	worked := make(chan error, 1)
	_, err = load.Run(driving, load.Plan{
		Scenario: load.Areas, Client: client.Config{Server: d.SIP}, Domain: domain, Radios: units, Calls: 100, Size: 2, Duration: 5 * time.Minute,
		Timing: func() func() {
			go func() {
				defer stop()
				worked <- g.workConsole(ctx, s, d, repaint)
			}()
			return func() {}
		},
	})
	select {
	case err = <-worked:
		return err
	default:
		return errors.Join(errors.New("the units stopped before the console had been measured"), err)
	}
}}

func (g *rig) workConsole(ctx context.Context, s *screen, d *daemon, repaint time.Duration) error {
	w, _, err := g.openConsole(ctx, s, []string{"PULSE_SERVER=unix:/dev/null"}, "--server", d.SIP, "--id", deskID)
	if err != nil {
		return err
	}
	defer w.stop()
	if _, err := s.await(ctx, "an available unit", firstUnits, hasGreen); err != nil {
		return err
	}
	time.Sleep(settling)
	gaps := pan(s)
	if len(gaps) == 0 {
		return errors.New("the map was not drawn while it was dragged")
	}
	s.point(searchBox)
	s.press(leftButton)
	s.release(leftButton)
	s.point(image.Point{})
	// Each key changes how many units match: 1, 12, 123, 1234, and back.
	answers, err := strike(ctx, s, unitCount, slices.Repeat([]byte{key1, key1 + 1, key1 + 2, key1 + 3, keyBackspace, keyBackspace, keyBackspace, keyBackspace}, 3))
	if err != nil {
		return err
	}
	g.record("Search, from key to screen: median", milliseconds(middle(answers)), "ms").atMost(50)
	g.record("Search: slowest of 24", milliseconds(slices.Max(answers)), "ms")
	g.record("Empty Fyne window, from key to screen: median", milliseconds(repaint), "ms")
	g.record("Panning: longest wait for a frame", milliseconds(slices.Max(gaps)), "ms").atMost(100)
	g.record("Panning: median wait", milliseconds(middle(gaps)), "ms")
	peak, err := w.peakMB()
	g.record("Memory", peak, "MB")
	return err
}

func (g *rig) bareRepaint(ctx context.Context, s *screen) (time.Duration, error) {
	w, err := g.openWindow(ctx, s, emptyWindow, nil)
	if err != nil {
		return 0, err
	}
	defer w.stop()
	answers, err := strike(ctx, s, anywhere, slices.Repeat([]byte{key1}, 11))
	if err != nil {
		return 0, err
	}
	return middle(answers), nil
}

// strike types at a dispatcher's pace, which is out of step with the window's frames.
func strike(ctx context.Context, s *screen, part image.Rectangle, keys []byte) (answers []time.Duration, err error) {
	for i, key := range keys {
		time.Sleep(time.Duration(250+i) * time.Millisecond)
		took, err := s.answer(ctx, key, part)
		if err != nil {
			return nil, err
		}
		answers = append(answers, took)
	}
	return answers, nil
}

// pan drags the map in circles for 5 s, and returns the times between frames.
func pan(s *screen) (gaps []time.Duration) {
	const radius, steps, mousePeriod = 80, 625, 8 * time.Millisecond
	s.point(mapCentre)
	s.press(rightButton)
	s.drawn()
	last := time.Now()
	for step := range steps {
		sin, cos := math.Sincos(float64(step) / 30)
		s.point(mapCentre.Add(image.Pt(int(radius*sin), int(radius*cos)-radius)))
		time.Sleep(mousePeriod)
	}
	frames := append(s.drawn(), time.Now())
	s.release(rightButton)
	for _, at := range frames {
		if at.Sub(last) > time.Millisecond { // or it is another part of the same frame
			gaps = append(gaps, at.Sub(last))
		}
		last = at
	}
	return gaps
}

func middle(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}
