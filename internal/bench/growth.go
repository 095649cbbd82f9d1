//go:build linux

package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"time"

	"muster/internal/load"
)

var (
	growthSizes = []float64{10, 100, 1000}
	// audiences say who asks for the roster.
	audiences = []struct {
		name string
		all  bool
	}{{"the caller asks", false}, {"all ask", true}}
	growthMeasures = []struct {
		name, unit string
		of         func(outcome) float64
	}{
		{"Set-up with rosters", "ms", func(o outcome) float64 { return max(o.Setup.Median, o.Roster.Median) }},
		{"Server's peak memory", "MB", func(o outcome) float64 { return o.peakMB }},
		{"Roster bodies", "kB", func(o outcome) float64 { return o.grown["muster_roster_bytes_total"] / 1000 / float64(o.stretches) }},
	}
)

func growthFigure(measure, audience string, size float64) string {
	return fmt.Sprintf("%s, %s: %s", measure, audience, number(size))
}

var growthRow = row{name: "growth", title: "Growth with the participants", run: measureGrowth, finish: plotGrowth}

func measureGrowth(ctx context.Context, g *rig) error {
	for _, audience := range audiences {
		var outcomes []outcome
		for _, size := range growthSizes {
			// No time is left for a second call, so that memory is that of one.
			plan := load.Plan{Scenario: load.Setup, Radios: int(size), Calls: 1, Size: int(size), Duration: time.Nanosecond}
			if audience.all {
				plan.Consoles = plan.Size
			}
			o, err := g.play(ctx, plan, "live_directory = false") // as for standard terminals, which follow only the roster
			if err != nil {
				return err
			}
			outcomes = append(outcomes, o)
		}
		for _, m := range growthMeasures {
			for i, o := range outcomes {
				g.record(growthFigure(m.name, audience.name, growthSizes[i]), m.of(o), m.unit)
			}
		}
		// A console says so when its heartbeat is 2 s late, as it can be while the one process reads a hundred rosters.
		g.record(fmt.Sprintf("Failures that radios saw, %s", audience.name), float64(outcomes[0].Failures+outcomes[1].Failures+outcomes[2].Failures), "")
		bytes := growthMeasures[2].of
		g.record(fmt.Sprintf("Roster bodies, %s: power of the size, from 100 to 1,000", audience.name), math.Log10(bytes(outcomes[2])/bytes(outcomes[1])), "").atMost(1.3)
	}
	return nil
}

func plotGrowth(g *rig) error {
	var panels []panel
	for _, m := range growthMeasures {
		p := panel{title: m.name + ", " + m.unit}
		for _, audience := range audiences {
			c := curve{name: audience.name + " for the roster"}
			for _, size := range growthSizes {
				c.points = append(c.points, g.named(growthFigure(m.name, audience.name, size)))
			}
			p.curves = append(p.curves, c)
		}
		panels = append(panels, p)
	}
	return os.WriteFile(filepath.Join(g.images, "growth.svg"), plot("participants", growthSizes, panels), 0o644)
}
