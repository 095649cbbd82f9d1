//go:build linux

package main

import (
	"context"
	"time"

	"muster/internal/load"
)

// refreshPeriod is that of a registration. Radios that sign in over so long refresh evenly, as in a system that has run for a while.
const refreshPeriod = 30 * time.Second

var loadRow = row{name: "load", title: "Server load: 5,000 registered, 100 calls of 20 talking", run: func(ctx context.Context, g *rig) error {
	const calls, size = 100, 20
	o, err := g.play(ctx, load.Plan{Scenario: load.Talk, Radios: 5000, Calls: calls, Size: size, SignInOver: refreshPeriod, Duration: 20 * time.Second})
	if err != nil {
		return err
	}
	bare, err := g.bareRelay(ctx, calls, size-1, framePeriod, 5*time.Second)
	if err != nil {
		return err
	}
	g.record("Packets lost", 100*float64(o.Packets.Lost)/float64(o.Packets.Expected), "%").under(0.1)
	g.record("Server's peak memory", o.peakMB, "MB").atMost(500)
	g.record("Failures that radios saw, such as a late heartbeat", float64(o.Failures), "").atMost(0)
	g.record("Packets a second", float64(o.Packets.Expected)/o.Seconds, "")
	g.record("Talker to listener: p99", o.Speech.P99, "ms")
	g.record("Server's share of a core", o.percentOfCore(o.serverCPU), "%")
	g.record("Radios' share of a core", o.percentOfCore(o.radiosCPU), "%")
	g.record("Bare `sendmmsg` loops: lost", 100*float64(bare.lost)/float64(bare.expected), "%")
	g.record("Bare `sendmmsg` loops: p99", bare.all.Times().P99, "ms")
	g.record("Bare `sendmmsg` loops: share of a core", 100*bare.cpu.Seconds()/bare.wall.Seconds(), "%")
	return nil
}}
