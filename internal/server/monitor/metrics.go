package monitor

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"muster/internal/mcptt"
	"muster/internal/server"
	"muster/internal/version"
)

// buckets have a bound at each limit of TS 22.179 §6.15: 150, 300, 350 and 1,000 ms.
var buckets = []float64{0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.15, 0.3, 0.35, 0.5, 1, 2.5, 10}

type series struct {
	what server.Timing
	kind mcptt.Kind
}

// timings holds every series from the start, so that a rate is known before the first emergency.
type timings struct {
	histograms []prometheus.Collector
	series     map[series]prometheus.Observer
}

func newTimings() timings {
	t := timings{series: map[series]prometheus.Observer{}}
	options := func(name, help string) prometheus.HistogramOpts {
		return prometheus.HistogramOpts{Name: "muster_" + name + "_seconds", Help: help, Buckets: buckets}
	}
	for what, opts := range map[server.Timing]prometheus.HistogramOpts{
		server.FloorAccess: options("floor_access", "KPI 1: from a Floor Request for a free floor to its Floor Granted."),
		server.CallSetUp:   options("call_setup", "KPI 2: from a caller's INVITE to its 200."),
		server.LateEntry:   options("late_entry", "KPI 4: from an INVITE for a running call until speech is relayed to that device."),
	} {
		byKind := prometheus.NewHistogramVec(opts, []string{"kind"})
		t.histograms = append(t.histograms, byKind)
		for _, kind := range []mcptt.Kind{mcptt.Normal, mcptt.Broadcast, mcptt.ImminentPeril, mcptt.Emergency} {
			t.series[series{what, kind}] = byKind.WithLabelValues(string(kind))
		}
	}
	relaying := prometheus.NewHistogram(options("relay", "KPI 3: from reading a packet of speech to sending its last copy."))
	t.histograms, t.series[series{what: server.Relaying}] = append(t.histograms, relaying), relaying
	return t
}

// Time is a [server.Timer].
func (t timings) Time(what server.Timing, kind mcptt.Kind, took time.Duration) {
	if observer := t.series[series{what, kind}]; observer != nil {
		observer.Observe(took.Seconds())
	}
}

func buildInfo() prometheus.Collector {
	return prometheus.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "muster_build_info", Help: "Always 1.", ConstLabels: prometheus.Labels{"version": version.Number},
	}, func() float64 { return 1 })
}

// counts collects a server's Stats, which it asks for once a scrape.
type counts func() (server.Stats, error)

// Describe leaves the collector unchecked, as the server does not exist yet when it is registered.
func (counts) Describe(chan<- *prometheus.Desc) {}

func (ask counts) Collect(metrics chan<- prometheus.Metric) {
	s, err := ask()
	if err != nil {
		metrics <- prometheus.NewInvalidMetric(prometheus.NewInvalidDesc(err), err)
		return
	}
	gauge := func(name, help string, n int) {
		metrics <- prometheus.MustNewConstMetric(prometheus.NewDesc("muster_"+name, help, nil, nil), prometheus.GaugeValue, float64(n))
	}
	counter := func(name, help string, n uint64) {
		metrics <- prometheus.MustNewConstMetric(prometheus.NewDesc("muster_"+name+"_total", help, nil, nil), prometheus.CounterValue, float64(n))
	}
	gauge("registered_users", "Users who are signed in.", s.Registered)
	gauge("connections", "SIP connections over TCP and TLS.", s.Connections)
	gauge("calls", "Calls that this server hosts.", s.Calls)
	gauge("participants", "Devices in those calls.", s.Participants)
	gauge("open_alerts", "Emergency alerts that nobody has cancelled.", s.OpenAlerts)
	counter("forwarded_packets", "Packets of speech sent.", s.Forwarded)
	counter("malformed_packets", "Datagrams that could not be read.", s.Malformed)
	counter("stray_packets", "Packets from outside a call, or speech without the floor.", s.Stray)
	counter("refused_requests", "SIP requests refused.", s.Refused)
	counter("overloaded_requests", "SIP requests refused with 503.", s.Overloaded)
	counter("roster_notifications", "Notifications of who is in a call.", s.RosterNotifications)
	counter("roster_bytes", "The size of their bodies.", s.RosterBytes)
}
