package load

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"muster/client"
	"muster/internal/mcptt"
	"muster/internal/server"
	"muster/internal/server/config"
	"muster/internal/systest"
)

// play runs a plan against its own server until enough holds, which it then leaves to the test.
func play(t *testing.T, plan Plan, options server.Options, enough func(*server.Server) bool) (Result, server.Stats) {
	t.Helper()
	plan.Domain, plan.Duration = "mc.example", time.Hour
	cfg, err := config.Parse("load.toml", []byte(Configuration(plan.Domain, 0, 0, plan.Radios)))
	if err != nil {
		t.Fatal(err)
	}
	s, err := server.Start(cfg, options)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	plan.Client = client.Config{Server: s.Addr().String()}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var result Result
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = Run(ctx, plan)
		done <- err
	}()
	systest.Eventually(t, "the load has done enough", func() bool { return enough(s) || len(done) > 0 })
	stop()
	if err := <-done; err != nil {
		t.Fatal(err)
	}
	return result, s.Stats()
}

// counting has the server count one of its timings.
func counting(what server.Timing) (server.Options, *atomic.Int64) {
	n := new(atomic.Int64)
	return server.Options{Timer: func(timing server.Timing, _ mcptt.Kind, _ time.Duration) {
		if timing == what {
			n.Add(1)
		}
	}}, n
}

func TestSetupPlacesCallsAgainAndAgain(t *testing.T) {
	options, calls := counting(server.CallSetUp)
	r, _ := play(t, Plan{Scenario: Setup, Radios: 8, Calls: 2, Size: 4, Consoles: 3}, options, func(*server.Server) bool { return calls.Load() > 4 })
	if r.Err() != nil || r.SignIn.Count != 8 || r.Setup.Count < 4 || r.Setup.Count > calls.Load() || r.Roster.Count < 4 {
		t.Errorf("the server set up %d calls: %+v", calls.Load(), r)
	}
}

func TestFloorCountsWhatTheServerDid(t *testing.T) {
	options, grants := counting(server.FloorAccess)
	r, stats := play(t, Plan{Scenario: Floor, Radios: 3, Calls: 1, Size: 3}, options, func(*server.Server) bool { return grants.Load() > 5 })
	if r.Err() != nil || r.Grant.Count < 5 || r.Grant.Count > grants.Load() || r.Speech.Count == 0 ||
		r.Speech.Count > int64(stats.Forwarded) || r.Packets.Expected != 2*r.Grant.Count || r.Packets.Lost != r.Packets.Expected-r.Speech.Count {
		t.Errorf("the server gave %d grants and sent %d packets: %+v", grants.Load(), stats.Forwarded, r)
	}
}

func TestRadiosDriveIntoCalls(t *testing.T) {
	options, entries := counting(server.LateEntry)
	plan := Plan{Scenario: Areas, Radios: 12, Calls: 2, Size: 4, ReportPeriod: 20 * time.Millisecond}
	r, _ := play(t, plan, options, func(*server.Server) bool { return entries.Load() > 12 }) // some for a second time
	if r.Err() != nil || r.Invitation.Count < 8 || r.Report.Count < r.Invitation.Count {
		t.Errorf("%d came late: %+v", entries.Load(), r)
	}
}

func TestAServerThatStopsIsAFailure(t *testing.T) {
	var failed atomic.Bool
	plan := Plan{Scenario: Talk, Radios: 2, Calls: 1, Size: 2, Progress: func(line string) {
		if strings.Contains(line, "failures") && !strings.Contains(line, "failures 0") {
			failed.Store(true)
		}
	}}
	closed := false
	r, _ := play(t, plan, server.Options{}, func(s *server.Server) bool {
		if !closed && s.Stats().Forwarded > 0 {
			s.Close()
			closed = true
		}
		return failed.Load()
	})
	if r.Err() == nil || r.FirstFailure == "" {
		t.Errorf("%+v", r)
	}
}

func TestPercentiles(t *testing.T) {
	var h Histogram
	for ms := range 1000 {
		h.Add(time.Duration(ms+1) * time.Millisecond)
	}
	got := h.Times()
	for want, figure := range map[float64]float64{500: got.Median, 950: got.P95, 990: got.P99, 1000: got.Max} {
		if figure < want || figure > 1.01*want || got.Count != 1000 {
			t.Errorf("%+v, want %v", got, want)
		}
	}
	h.Add(-time.Second)
	if h.Add(1000 * time.Hour); h.Times().Count != 1002 {
		t.Errorf("%+v", h.Times())
	}
}
