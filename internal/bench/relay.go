//go:build linux

package main

import (
	"context"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"time"

	"muster/internal/load"
)

const framePeriod = 20 * time.Millisecond

var relayRow = row{name: "relay", title: "Relay processor time per packet sent, 1,000 listeners", run: func(ctx context.Context, g *rig) error {
	const listeners, length = 1000, 10 * time.Second
	o, err := g.load(ctx, load.Plan{Scenario: load.Talk, Radios: listeners + 1, Calls: 1, Size: listeners + 1, Duration: length})
	if err != nil {
		return err
	}
	bare, err := g.bareRelay(ctx, 1, listeners, framePeriod, length)
	if err != nil {
		return err
	}
	allocations, err := relayAllocations(ctx)
	if err != nil {
		return err
	}
	ours, theirs := 1e6*o.serverCPU.Seconds()/o.grown["muster_forwarded_packets_total"], 1e6*bare.cpu.Seconds()/float64(bare.expected)
	g.record("Ratio", ours/theirs, "×").atMost(1.5)
	g.record("All of `musterd`", ours, "µs")
	g.record("Bare `sendmmsg` loop", theirs, "µs")
	g.record("Allocations for a packet and its 1,000 copies", allocations, "").atMost(0)
	return nil
}}

// relayAllocations asks the relay's own benchmark, as a whole server also allocates for what else it does.
func relayAllocations(ctx context.Context) (float64, error) {
	out, err := exec.CommandContext(ctx, "go", "test", "muster/internal/server/relay", "-run", "^$", "-bench", "Relay/batched", "-benchtime", "200x").CombinedOutput()
	found := regexp.MustCompile(`(\d+) allocs/op`).FindSubmatch(out)
	if err != nil || found == nil {
		return 0, fmt.Errorf("the relay's benchmark has failed:\n%s", out)
	}
	return strconv.ParseFloat(string(found[1]), 64)
}
