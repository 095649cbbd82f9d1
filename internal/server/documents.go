package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"time"

	"muster/internal/mcptt/sipua"
	"muster/internal/server/xcap"
)

// serveDocuments listens for XCAP until the SIP endpoint closes.
func (s *Server) serveDocuments() (err error) {
	at := s.config().Listen
	if s.xcapRoot, err = s.serveDocumentsAt(at.XCAP, "http"); err == nil {
		s.xcapTLSRoot, err = s.serveDocumentsAt(at.XCAPTLS, "https")
	}
	return err
}

func (s *Server) serveDocumentsAt(addr netip.AddrPort, scheme string) (root string, err error) {
	if !addr.IsValid() {
		return "", nil
	}
	listener, err := net.Listen("tcp", addr.String())
	if err != nil {
		return "", fmt.Errorf("cannot listen for XCAP on %s: %w", addr, sipua.Cause(err))
	}
	if scheme == "https" {
		listener = tls.NewListener(listener, s.serving())
	}
	web := &http.Server{
		Handler: xcap.Handler(s.config, s.gate, s.tokens), ErrorLog: slog.NewLogLogger(s.log.Handler(), slog.LevelDebug),
		ReadTimeout: 10 * time.Second, WriteTimeout: time.Minute, MaxHeaderBytes: 16 << 10,
	}
	s.sip.Go(func(ctx context.Context) {
		context.AfterFunc(ctx, func() { _ = web.Close() })
		_ = web.Serve(listener) // it ends only by being closed
	})
	return scheme + "://" + listener.Addr().String() + xcap.Root, nil
}

// XCAPRoot returns the URL under which users' documents are, by HTTPS if that is on, or "" if none are served.
func (s *Server) XCAPRoot() string { return cmp.Or(s.xcapTLSRoot, s.xcapRoot) }

// xcapRootFor prefers the root that is as safe as the peer's signalling: a client without TLS may lack the CA.
func (s *Server) xcapRootFor(peer sipua.Peer) string {
	if peer.Transport == sipua.TLS {
		return s.XCAPRoot()
	}
	return cmp.Or(s.xcapRoot, s.xcapTLSRoot)
}
