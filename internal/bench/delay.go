//go:build linux

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
)

var delayRow = row{name: "delay", title: "Mouth to ear", run: func(ctx context.Context, g *rig) error {
	for _, command := range []string{"muster", "musterd", "musterctl"} {
		if _, err := g.build(ctx, command); err != nil {
			return err
		}
	}
	var console, plain, encrypted, baresip, mumble float64
	for _, take := range []struct {
		delay  *float64
		script []string
	}{
		{&console, []string{"muster.sh", "console"}},
		{&plain, []string{"muster.sh", "radio"}},
		{&encrypted, []string{"muster.sh", "encrypted"}},
		{&baresip, []string{"baresip.sh"}},
		{&mumble, []string{"mumble.sh"}},
	} {
		var err error
		if *take.delay, err = g.take(ctx, take.script[0], take.script[1:]); err != nil {
			return err
		}
	}
	g.record("From the console's window", console, "ms").atMost(45)
	g.record("From `musterctl radio`", plain, "ms").atMost(45)
	g.record("The same, encrypted", encrypted, "ms").atMost(45)
	g.record("baresip, tuned, with no server", baresip, "ms")
	g.record("Mumble, through its server", mumble, "ms")
	slowest := max(console, plain, encrypted)
	g.record("Slowest of Muster's three, ratio to baresip", slowest/baresip, "×").atMost(0.85)
	g.record("Slowest of Muster's three, ratio to Mumble", slowest/mumble, "×").under(1)
	return nil
}}

// take runs one of the rig's scripts for one take, and returns milliseconds.
func (g *rig) take(ctx context.Context, script string, args []string) (float64, error) {
	cmd := exec.CommandContext(ctx, "testdata/latency/"+script, args...)
	cmd.Env = append(os.Environ(), "TAKES=1", "BIN="+g.dir)
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) } // so that it ends what it has started
	out, err := cmd.CombinedOutput()
	if err != nil {
		return 0, fmt.Errorf("%s: %w\n%s", cmd, err, out)
	}
	found := regexp.MustCompile(`take 1: ([\d.]+) ms`).FindSubmatch(out)
	if found == nil {
		return 0, fmt.Errorf("%s gave no figure:\n%s", cmd, out)
	}
	return strconv.ParseFloat(string(found[1]), 64)
}
