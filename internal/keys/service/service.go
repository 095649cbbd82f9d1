// Package service is the key service: the KMS of TS 33.180 annex D, and the source of group keys. It runs apart from
// the call server, which therefore holds no key to speech.
package service

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"muster/internal/certs"
	"muster/internal/keys"
	"muster/internal/mcptt"
	"muster/internal/server/config"
	"muster/internal/server/login"
)

// Options are what the configuration file does not hold. All may be left out.
type Options struct {
	Logger *slog.Logger
	// StateDir keeps the root secrets. Without it they last as long as the service.
	StateDir string
	// TLS stands in for keys.certificate. One of them is needed on any address but loopback.
	TLS *tls.Config
	// Bearer says whose token a request has. It is asked about requests with "Authorization: Bearer", and its error is
	// logged. With it, no request is believed without credentials. The default follows auth.oidc.
	Bearer func(*http.Request) (mcptt.ID, error)
}

// Service is a running key service.
type Service struct {
	options   Options
	log       *slog.Logger
	url       string
	authority *keys.Authority
	// users and server check passwords, where there are any.
	users, server *login.Gate
	http          *http.Server
	serving       sync.WaitGroup

	reloading   sync.Mutex
	current     atomic.Pointer[state]
	certificate atomic.Pointer[tls.Certificate]
}

// state is what a reload replaces.
type state struct {
	config  *config.Config
	secrets secrets
	users   map[mcptt.ID]*config.User
	groups  []group
}

func newState(cfg *config.Config, s secrets) (*state, error) {
	users := make(map[mcptt.ID]*config.User, len(cfg.Users))
	for _, u := range cfg.Users {
		users[u.ID] = u
	}
	groups, err := groupsOf(cfg, s)
	return &state{cfg, s, users, groups}, err
}

func periodOf(cfg *config.Config) time.Duration {
	return cmp.Or(cfg.Keys.Period, config.DefaultKeyPeriod)
}

// Start listens on cfg.Keys.Listen, whose port may be 0.
func Start(cfg *config.Config, o Options) (*Service, error) {
	s := &Service{options: o, log: cmp.Or(o.Logger, slog.New(slog.DiscardHandler))}
	if tokens, err := cfg.Verifier(); err != nil {
		return nil, err
	} else if tokens != nil && o.Bearer == nil {
		s.options.Bearer = bearerOf(tokens)
	}
	if err := s.loadCertificate(cfg); err != nil {
		return nil, err
	} else if o.TLS == nil && s.certificate.Load() != nil {
		o.TLS = certs.Serving(s.certificate.Load)
	}
	switch address := cfg.Keys.Listen; {
	case !address.IsValid():
		return nil, errors.New("there is no key service to run; set keys.listen")
	case !address.Addr().IsLoopback() && o.TLS == nil:
		return nil, fmt.Errorf("keys.listen is %v, and without TLS keys would cross the network in the clear; set keys.certificate or use 127.0.0.1", address)
	case !address.Addr().IsLoopback() && s.believesAnyone(cfg):
		return nil, fmt.Errorf(`keys.listen is %v, and with auth.mode = "none" anyone could fetch any user's keys; use 127.0.0.1`, address)
	}
	if err := s.prepare(cfg); err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", cfg.Keys.Listen.String())
	if err != nil {
		return nil, fmt.Errorf("keys.listen: %w", err)
	}
	s.url = "http://" + listener.Addr().String()
	if o.TLS != nil {
		s.url, listener = "https://"+listener.Addr().String(), tls.NewListener(listener, o.TLS)
	}
	s.http = &http.Server{
		Handler: s.handler(), MaxHeaderBytes: 32 << 10, ErrorLog: slog.NewLogLogger(s.log.Handler(), slog.LevelDebug),
		ReadTimeout: 10 * time.Second, WriteTimeout: time.Minute, IdleTimeout: 30 * time.Second,
	}
	s.serving.Go(func() {
		if err := s.http.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			s.log.Error("the key service has stopped answering", "error", err)
		}
	})
	return s, nil
}

func (s *Service) loadCertificate(cfg *config.Config) error {
	pair, err := cfg.Keys.Load()
	s.certificate.Store(cmp.Or(pair, s.certificate.Load()))
	return err
}

func (s *Service) prepare(cfg *config.Config) (err error) {
	if cfg.Auth.Digest {
		if s.users, err = login.NewGate(cfg.Keys.Passwords, cfg.KeyRealm(), cfg.Auth.Algorithms(), s.log); err != nil {
			return fmt.Errorf("keys.passwords: %w", err)
		}
	}
	if cfg.Keys.ServerSecret != "" {
		s.server = login.NewGateFor(cfg.PSI, cfg.Keys.ServerSecret, cfg.KeyRealm(), []login.Algorithm{login.SHA256})
	}
	root, made := newSecrets(cfg.Domain).withGroups(cfg.Groups), false
	if dir := s.options.StateDir; dir != "" {
		if root, made, err = updateSecrets(dir, cfg, true); err != nil {
			return err
		}
	}
	if made {
		s.log.Warn("made new root secrets; back the file up", "file", filepath.Join(s.options.StateDir, SecretsFile))
	}
	if s.authority, err = keys.NewAuthority(cfg.KeyRealm(), keys.Schedule{Period: periodOf(cfg)}, root.SAKKE, root.ECCSI); err != nil {
		return err
	}
	first, err := newState(cfg, root)
	s.current.Store(first)
	return err
}

// URL returns where the service listens.
func (s *Service) URL() string { return s.url }

// Reload takes new users and groups. A configuration that needs a restart is refused whole.
func (s *Service) Reload(next *config.Config) (err error) {
	s.reloading.Lock()
	defer s.reloading.Unlock()
	old := s.current.Load()
	if key := needsRestart(old.config, next); key != "" {
		return fmt.Errorf("a change of %s needs a restart", key)
	}
	root := old.secrets.withGroups(next.Groups)
	if dir := s.options.StateDir; dir != "" {
		if root, _, err = updateSecrets(dir, next, false); err != nil {
			return err
		}
		if !bytes.Equal(root.SAKKE, old.secrets.SAKKE) || !bytes.Equal(root.ECCSI, old.secrets.ECCSI) {
			return fmt.Errorf("the master keys in %s have changed, which needs a restart", filepath.Join(dir, SecretsFile))
		}
	}
	fresh, err := newState(next, root)
	if err == nil {
		err = s.loadCertificate(next)
	}
	if err == nil {
		s.current.Store(fresh)
	}
	return err
}

func needsRestart(old, next *config.Config) string {
	switch {
	case old.Domain != next.Domain:
		return "domain"
	case old.PSI != next.PSI:
		return "psi"
	case old.Auth.Digest != next.Auth.Digest || old.Auth.MD5 != next.Auth.MD5 || old.Auth.OIDC != next.Auth.OIDC:
		return "[auth]"
	case old.Keys.Listen != next.Keys.Listen:
		return "keys.listen"
	case (old.Keys.Certificate == "") != (next.Keys.Certificate == ""):
		return "keys.certificate"
	case periodOf(old) != periodOf(next):
		return "keys.period"
	case old.Keys.Passwords != next.Keys.Passwords:
		return "keys.passwords"
	case old.Keys.ServerSecret != next.Keys.ServerSecret:
		return "keys.server_secret"
	default:
		return ""
	}
}

// Close stops the service, after a moment for the requests in hand.
func (s *Service) Close() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	if s.http.Shutdown(ctx) != nil {
		_ = s.http.Close()
	}
	s.serving.Wait()
}
