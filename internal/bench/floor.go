//go:build linux

package main

import (
	"context"
	"time"

	"muster/internal/load"
)

var floorRow = row{name: "floor", title: "PTT to floor granted, 100 participants", run: func(ctx context.Context, g *rig) error {
	const size = 100
	o, err := g.load(ctx, load.Plan{Scenario: load.Floor, Radios: size, Calls: 1, Size: size, Duration: 15 * time.Second})
	if err != nil {
		return err
	}
	bare, err := g.bareRelay(ctx, 1, size, 15*time.Millisecond, 7*time.Second)
	if err != nil {
		return err
	}
	g.record("p99", o.Grant.P99, "ms").atMost(5)
	g.record("Median", o.Grant.Median, "ms")
	g.record("Bare UDP echo, copied to 99 more: p99", bare.first.Times().P99, "ms")
	g.record("Server's processor time for a turn", milliseconds(o.serverCPU)/float64(o.Grant.Count), "ms")
	return nil
}}
