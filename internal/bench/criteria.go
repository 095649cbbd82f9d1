//go:build linux

package main

import (
	"context"
	"time"

	"muster/internal/load"
)

var criteriaRow = row{name: "criteria", title: "Criteria: 5,000 units reporting every 5 s, 100 live areas", run: func(ctx context.Context, g *rig) error {
	const units, period = 5000, 5 * time.Second
	o, err := g.load(ctx, load.Plan{Scenario: load.Areas, Radios: units, Calls: 100, Size: 20, ReportPeriod: period, SignInOver: refreshPeriod, Duration: 20 * time.Second})
	if err != nil {
		return err
	}
	bare, err := g.bareReports(ctx, units, period)
	if err != nil {
		return err
	}
	g.record("Report to invitation: p99", o.Invitation.P99, "ms").atMost(50)
	g.record("Median", o.Invitation.Median, "ms")
	g.record("Invitations a second", float64(o.Invitation.Count)/o.Seconds, "")
	g.record("Bare TCP round trip: p99", bare.P99, "ms")
	g.record("Server's share of a core", o.percentOfCore(o.serverCPU), "%")
	g.record("Server's peak memory", o.peakMB, "MB")
	g.record("Radios' share of a core", o.percentOfCore(o.radiosCPU), "%")
	return nil
}}
