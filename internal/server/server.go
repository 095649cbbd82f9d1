// Package server is the MCPTT server: the participating and controlling functions of TS 24.379 in one process.
//
// This package does the I/O. The decisions are made by state machines in its subpackages: adhoc for who is in a
// call, arbiter for who talks, and alerts for who hears of an emergency.
package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"log/slog"
	"maps"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"muster/internal/idp"
	"muster/internal/keys"
	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
	"muster/internal/server/alerts"
	"muster/internal/server/config"
	"muster/internal/server/feed"
	"muster/internal/server/login"
	"muster/internal/server/registry"
	"muster/internal/server/relay"
	"muster/internal/version"
)

// farewell is how long Close waits for participants to answer their BYE.
const farewell = 2 * time.Second

func init() { sipua.ShrinkBuffers() }

// Options are what a program, and not the configuration file, decides.
type Options struct {
	Logger *slog.Logger // default: no log
	// Tap sees all traffic.
	Tap mcptt.Tap
	// StateDir is where open alerts and emergencies are kept across a restart. Without one they are not.
	StateDir string
	// Timer, if set, is given the times of TS 22.179.
	Timer Timer
}

// Server is a running server.
type Server struct {
	current        atomic.Pointer[config.Config]
	reloading      sync.RWMutex
	gate           *login.Gate   // nil where no password is taken
	tokens         *idp.Verifier // nil where no token is
	broadTokenSeen atomic.Bool
	xcapRoot       string
	xcapTLSRoot    string
	certificate    atomic.Pointer[tls.Certificate]
	shown          shownChains
	log            *slog.Logger
	tap            mcptt.Tap
	sip            *sipua.Endpoint
	users          *registry.Registry
	directory      directory
	aliasStatus    *feed.Feed[body.Presence]
	groupStatus    *feed.Feed[body.Presence]
	watchers       *watchers
	locateRequests locateRequests
	alerts         *alerting
	ports          *relay.Ports
	counters       relay.Counters
	usage          usage
	tallies        tallies
	timer          Timer
	partners       atomic.Pointer[partnerSet]
	// sequence numbers the lists that partners are sent, and sealKey seals their session identities.
	sequence   atomic.Int64
	sealKey    string
	keyring    *keys.Keyring
	groupStore groupStore

	mu sync.Mutex
	// groups holds the running calls by group ID, and sessions by the user part of their session identity.
	groups   map[mcptt.ID]*call
	sessions map[string]*call
	urgent   map[mcptt.ID]urgency
	closed   bool
}

// Start listens and serves until Close.
func Start(cfg *config.Config, options Options) (*Server, error) {
	s := &Server{
		log: cmp.Or(options.Logger, slog.New(slog.DiscardHandler)), tap: options.Tap, timer: options.Timer, sealKey: randomName(), watchers: newWatchers(),
		directory:   directory{plain: feed.New[entry](), located: feed.New[entry]()},
		aliasStatus: feed.New[body.Presence](), groupStatus: feed.New[body.Presence](), locateRequests: locateRequests{waiting: map[mcptt.ID][]locateRequest{}},
		groups: map[mcptt.ID]*call{}, sessions: map[string]*call{}, urgent: map[mcptt.ID]urgency{},
		ports: &relay.Ports{Addr: cfg.Listen.Media, First: cfg.Listen.MediaPorts.First, Last: cfg.Listen.MediaPorts.Last},
	}
	// A media address that cannot be used should show now, and not at the first call.
	probe, err := s.ports.Open()
	if err != nil {
		return nil, err
	}
	_ = probe.Close()
	if err := s.loadCertificate(cfg); err != nil {
		return nil, err
	}
	if auth := cfg.Auth; auth.Digest {
		if s.gate, err = login.NewGate(auth.Passwords, cfg.Domain, auth.Algorithms(), s.log); err != nil {
			return nil, err
		}
	}
	if s.tokens, err = cfg.Verifier(); err != nil {
		return nil, err
	}
	s.current.Store(cfg)
	s.partners.Store(&partnerSet{})
	s.sequence.Store(time.Now().UnixMicro()) // so that it also rises across a restart
	s.users = registry.New(cfg, s.statusChanged)
	if err := s.loadUrgencies(options.StateDir); err != nil {
		return nil, err
	}
	s.listNames()
	if s.alerts, err = s.loadAlerts(alerts.Store(options.StateDir)); err != nil {
		return nil, err
	}
	s.sip = sipua.New(sipua.Options{
		Logger: s.log, Agent: "musterd/" + version.Number, Host: cfg.Domain,
		OnRequest: s.onRequest, OnClosed: s.disconnected, Entitled: s.entitled, Tap: s.tap, Source: cfg.Listen.Host(),
		Trusts: func(host netip.Addr) bool { return s.config().Core.Trusts(host) }, Room: s.room,
	})
	s.followKeys()
	partners := s.setPartners(cfg)
	s.sip.Go(s.watchers.sift)
	w := s.watchers.add()
	s.sip.Go(func(ctx context.Context) { s.alerts.follow(ctx, w) })
	if err = s.serveDocuments(); err == nil {
		err = s.listen()
	}
	if err != nil {
		s.sip.Close()
		return nil, err
	}
	for _, p := range partners {
		p.watch()
	}
	return s, nil
}

// config returns the configuration as last loaded. What it points to never changes.
func (s *Server) config() *config.Config { return s.current.Load() }

// Addr returns the address of SIP over TCP and UDP, which is not valid if that is off.
func (s *Server) Addr() netip.AddrPort { return s.sip.Listening() }

// contact returns the Contact of the participating function, as a peer should use it.
func (s *Server) contact(peer sipua.Peer) sipua.Contact {
	return sipua.ClientContact(s.uriFor(s.config().PSI.User(), peer))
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
	for _, p := range s.allPartners() {
		p.Cut(mcptt.ReleasedShutdown)
	}
	s.sip.Settle(farewell)
	s.sip.Close()
	s.users.Close()
}
