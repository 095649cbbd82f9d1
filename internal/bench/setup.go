//go:build linux

package main

import (
	"context"
	"time"

	"muster/internal/load"
)

var (
	setUp100Row  = row{name: "setup-100", title: "Call set-up until all have joined, 100 invitees", run: setUp(100, 100, 3*time.Second)}
	setUp1000Row = row{name: "setup-1000", title: "Call set-up until all have joined, 1,000 invitees", run: setUp(1000, 1000, 6*time.Second)}
)

func setUp(invitees int, targetMS float64, length time.Duration) func(context.Context, *rig) error {
	return func(ctx context.Context, g *rig) error {
		o, err := g.load(ctx, load.Plan{Scenario: load.Setup, Radios: invitees + 1, Calls: 1, Size: invitees + 1, Duration: length})
		if err != nil {
			return err
		}
		bare, err := g.bareSetUp(ctx, invitees)
		if err != nil {
			return err
		}
		g.record("Slowest call", o.Setup.Max, "ms").atMost(targetMS)
		g.record("Median call", o.Setup.Median, "ms")
		g.record("Bare TCP, three messages each", bare.Median, "ms")
		g.record("Server's processor time", o.perStretch(o.serverCPU), "ms")
		g.record("Radios' processor time", o.perStretch(o.radiosCPU), "ms")
		return nil
	}
}
