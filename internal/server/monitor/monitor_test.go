package monitor

import (
	"io"
	"log/slog"
	"net/http"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"muster/internal/mcptt"
	"muster/internal/server"
)

func listen(t *testing.T) *Monitor {
	m, err := Listen(netip.MustParseAddrPort("127.0.0.1:0"), slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(m.Close)
	m.patience = time.Minute
	return m
}

func want(t *testing.T, m *Monitor, path string, status int, texts ...string) {
	t.Helper()
	res, err := http.Get("http://" + m.Addr().String() + path)
	if err != nil {
		t.Fatal(err)
	}
	defer res.Body.Close()
	body, _ := io.ReadAll(res.Body)
	for _, text := range texts {
		if res.StatusCode != status || !strings.Contains(string(body), text) {
			t.Errorf("%s gives %d, want %d with %q:\n%s", path, res.StatusCode, status, text, body)
		}
	}
}

func TestAServerThatHangsIsUnhealthyAndIsAskedOnce(t *testing.T) {
	m := listen(t)
	m.patience = time.Millisecond
	var asked atomic.Int64
	go m.Serve(func() server.Stats {
		asked.Add(1)
		<-t.Context().Done()
		return server.Stats{}
	})
	for range 3 {
		want(t, m, "/healthz", http.StatusServiceUnavailable, "does not respond")
	}
	want(t, m, "/metrics", http.StatusInternalServerError, "does not respond")
	if asked.Load() > 1 {
		t.Errorf("%d goroutines wait for the server", asked.Load())
	}
}

func TestAServerThatStopsIsUnhealthy(t *testing.T) {
	m := listen(t)
	go m.Serve(func() server.Stats { return server.Stats{Stopping: true} })
	want(t, m, "/healthz", http.StatusServiceUnavailable, "stopping")
}

func TestHistogramsHaveABoundAtEachLimit(t *testing.T) {
	m := listen(t)
	go m.Serve(func() server.Stats { return server.Stats{} })
	m.Time(server.FloorAccess, mcptt.Emergency, 299*time.Millisecond)
	m.Time(server.FloorAccess, mcptt.Emergency, 301*time.Millisecond)
	m.Time(server.CallSetUp, mcptt.Broadcast, 999*time.Millisecond)
	m.Time(server.LateEntry, mcptt.ImminentPeril, 349*time.Millisecond)
	m.Time(server.Relaying, "", time.Millisecond)
	want(t, m, "/metrics", http.StatusOK,
		`muster_floor_access_seconds_bucket{kind="emergency",le="0.3"} 1`, `muster_floor_access_seconds_count{kind="emergency"} 2`,
		`muster_call_setup_seconds_bucket{kind="broadcast",le="1"} 1`, `muster_late_entry_seconds_bucket{kind="imminent-peril",le="0.35"} 1`,
		`muster_relay_seconds_bucket{le="0.001"} 1`)
}
