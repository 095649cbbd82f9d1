// Package server is the MCPTT server: the participating and controlling functions of TS 24.379 in one process.
//
// This package does the I/O. The decisions are made by state machines in its subpackages: adhoc for who is in a
// call, arbiter for who talks, and alerts for who hears of an emergency.
package server

import (
	"cmp"
	"context"
	"log/slog"
	"maps"
	"net/netip"
	"slices"
	"sync"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
	"muster/internal/server/alerts"
	"muster/internal/server/config"
	"muster/internal/server/feed"
	"muster/internal/server/registry"
	"muster/internal/server/relay"
	"muster/internal/version"
)

// farewell is how long Close waits for participants to answer their BYE.
const farewell = 2 * time.Second

// Options are what a program, and not the configuration file, decides.
type Options struct {
	Logger *slog.Logger // default: no log
	// Tap sees all traffic.
	Tap mcptt.Tap
	// StateDir is where open alerts are kept across a restart. Without one they are not.
	StateDir string
}

// Server is a running server.
type Server struct {
	config      *config.Config
	log         *slog.Logger
	tap         mcptt.Tap
	sip         *sipua.Endpoint
	users       *registry.Registry
	directory   directory
	aliasStatus *feed.Feed[body.Aliases]
	watchers    watchers
	enquiries   enquiries
	alerts      *alerting
	ports       *relay.Ports
	counters    relay.Counters

	mu sync.Mutex
	// groups holds the running calls by ad hoc group ID, and sessions by the user part of their session identity.
	groups   map[mcptt.ID]*call
	sessions map[string]*call
	closed   bool
}

// Start listens and serves until Close.
func Start(cfg *config.Config, options Options) (*Server, error) {
	s := &Server{
		config: cfg, log: cmp.Or(options.Logger, slog.New(slog.DiscardHandler)), tap: options.Tap,
		directory: newDirectory(cfg.Aliases), aliasStatus: feed.New[body.Aliases](), enquiries: enquiries{waiting: map[mcptt.ID][]enquiry{}},
		groups: map[mcptt.ID]*call{}, sessions: map[string]*call{},
		ports: &relay.Ports{Addr: cfg.Listen.Media, First: cfg.Listen.MediaPorts.First, Last: cfg.Listen.MediaPorts.Last},
	}
	// A media address that cannot be used should show now, and not at the first call.
	probe, err := s.ports.Open()
	if err != nil {
		return nil, err
	}
	_ = probe.Close()
	s.users = registry.New(cfg, s.statusChanged)
	if s.alerts, err = s.loadAlerts(alerts.Store(options.StateDir)); err != nil {
		return nil, err
	}
	s.sip = sipua.New(sipua.Options{
		Logger: s.log, Agent: "musterd/" + version.Number, Host: cfg.Domain,
		OnRequest: s.onRequest, OnClosed: s.users.Disconnected, Tap: s.tap,
	})
	w := s.watchers.add()
	s.sip.Go(func(ctx context.Context) { s.alerts.follow(ctx, w) })
	if _, err := s.sip.Listen(cfg.Listen.SIP); err != nil {
		s.sip.Close()
		return nil, err
	}
	return s, nil
}

// Addr returns the address of SIP over TCP and UDP.
func (s *Server) Addr() netip.AddrPort { return s.sip.Listening() }

// contact returns the Contact of the participating function, as a peer should use it.
func (s *Server) contact(peer sipua.Peer) sipua.Contact {
	return sipua.ClientContact(sipua.ContactURI(s.config.PSI.User(), s.Addr(), peer.Transport))
}

// Stats are the server's counts since it started.
type Stats struct {
	// Calls are those running now.
	Calls int
	// Forwarded counts speech packets sent. Malformed counts packets that could not be read; Stray, those from
	// outside a call or from a participant without the floor.
	Forwarded, Malformed, Stray uint64
}

// Stats returns the counts.
func (s *Server) Stats() Stats {
	s.mu.Lock()
	defer s.mu.Unlock()
	return Stats{
		Calls: len(s.groups), Forwarded: s.counters.Forwarded.Load(),
		Malformed: s.counters.Malformed.Load() + s.sip.Malformed(), Stray: s.counters.Stray.Load(),
	}
}

// Close releases every call, closes every socket and waits for the server's goroutines.
func (s *Server) Close() {
	s.mu.Lock()
	s.closed = true
	calls := slices.Collect(maps.Values(s.groups))
	s.mu.Unlock()
	for _, c := range calls {
		c.post(adhoc.Release{Reason: mcptt.ReleasedShutdown})
	}
	for _, c := range calls {
		<-c.stopped
	}
	s.sip.Settle(farewell)
	s.sip.Close()
	s.users.Close()
}
