// Package monitor serves a server's health and its Prometheus metrics over HTTP.
package monitor

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/pprof"
	"net/netip"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"golang.org/x/net/netutil"
	"golang.org/x/sync/singleflight"

	"muster/internal/mcptt/sipua"
	"muster/internal/server"
)

const (
	// patience is how long the server may take to give its counts before it is taken to hang.
	patience = 2 * time.Second
	// maxConnections keeps scrapers from using up the descriptors that calls need.
	maxConnections = 64
)

var errHung = errors.New("the server does not respond")

// Monitor is a listener, which answers once it has been given a server.
type Monitor struct {
	timings
	listener net.Listener
	web      *http.Server
	stats    func() server.Stats
	asking   singleflight.Group
	patience time.Duration
}

// Listen opens the monitor's port. Port zero takes a free one.
func Listen(addr netip.AddrPort, log *slog.Logger) (*Monitor, error) {
	listener, err := net.Listen("tcp", addr.String())
	if err != nil {
		return nil, fmt.Errorf("cannot listen for monitoring on %s: %w", addr, sipua.Cause(err))
	}
	m := &Monitor{timings: newTimings(), listener: netutil.LimitListener(listener, maxConnections), patience: patience}
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), buildInfo(), counts(m.ask))
	registry.MustRegister(m.histograms...)
	mux := http.NewServeMux()
	for pattern, serve := range m.routes(registry) {
		mux.Handle(pattern, serve)
	}
	m.web = &http.Server{
		Handler: mux, ErrorLog: slog.NewLogLogger(log.Handler(), slog.LevelDebug),
		ReadTimeout: 10 * time.Second, WriteTimeout: 10 * time.Second, MaxHeaderBytes: 16 << 10,
	}
	return m, nil
}

func (m *Monitor) routes(metrics prometheus.Gatherer) map[string]http.HandlerFunc {
	routes := map[string]http.HandlerFunc{
		"GET /healthz": m.health,
		"GET /metrics": promhttp.HandlerFor(metrics, promhttp.HandlerOpts{}).ServeHTTP,
	}
	if m.Addr().Addr().IsLoopback() { // a profile costs processor time, and nobody signs in here
		routes["GET /debug/pprof/"], routes["GET /debug/pprof/profile"] = pprof.Index, pprof.Profile
	}
	return routes
}

// Addr returns where it listens.
func (m *Monitor) Addr() netip.AddrPort { return sipua.AddrPort(m.listener.Addr()) }

// Serve answers, from a server's counts, until Close.
func (m *Monitor) Serve(stats func() server.Stats) {
	m.stats = stats
	_ = m.web.Serve(m.listener) // it ends only by being closed
}

// Close drops the listener and its connections.
func (m *Monitor) Close() {
	_ = m.web.Close()
	_ = m.listener.Close()
}

// ask leaves at most one goroutine waiting on a server that hangs.
func (m *Monitor) ask() (server.Stats, error) {
	select {
	case answer := <-m.asking.DoChan("", func() (any, error) { return m.stats(), nil }):
		return answer.Val.(server.Stats), nil
	case <-time.After(m.patience):
		return server.Stats{}, errHung
	}
}

func (m *Monitor) health(w http.ResponseWriter, _ *http.Request) {
	switch stats, err := m.ask(); {
	case err != nil:
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
	case stats.Stopping:
		http.Error(w, "the server is stopping", http.StatusServiceUnavailable)
	default:
		_, _ = io.WriteString(w, "ok\n")
	}
}
