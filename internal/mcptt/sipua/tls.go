package sipua

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"strings"
	"time"
)

// To sipgo a TLS connection is one more TCP stream, in clear text. Only Via, Contact and Peer tell the two apart.

const (
	// DefaultTLSPort is the port of SIP over TLS where none is given.
	DefaultTLSPort   = 5061
	handshakeTimeout = 5 * time.Second
)

// ErrNoHandshake says that a peer took the connection, and then hung up or kept silent.
var ErrNoHandshake = errors.New("it does not answer with TLS")

// Connected reports whether the transport has connections.
func (t Transport) Connected() bool { return t == TCP || t == TLS }

// ListenTLS serves TLS on an address and returns it. Port zero takes a free one.
func (e *Endpoint) ListenTLS(addr netip.AddrPort, config *tls.Config) (netip.AddrPort, error) {
	tcp, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(addr))
	if err != nil {
		return netip.AddrPort{}, fmt.Errorf("cannot listen for SIP on %s (TLS): %w", addr, Cause(err))
	}
	addr = AddrPort(tcp.Addr())
	e.mu.Lock()
	e.listeningTLS = addr
	e.mu.Unlock()
	context.AfterFunc(e.ctx, func() { _ = tcp.Close() })
	e.Go(func(ctx context.Context) {
		e.acceptFrom(ctx, tls.NewListener(tcp, config), func(net.Conn) bool { return true })
	})
	return addr, nil
}

// ListeningFor returns the address at which peers of a transport reach the endpoint, if any.
func (e *Endpoint) ListeningFor(transport Transport) netip.AddrPort {
	e.mu.Lock()
	defer e.mu.Unlock()
	if transport == TLS {
		return e.listeningTLS
	}
	return e.listening
}

// greet completes the handshake of an accepted connection, which sipgo already reads, or closes it.
func (s *stream) greet(ctx context.Context) {
	if err := handshake(ctx, s.secure); err != nil {
		s.endpoint.options.Logger.Debug("no TLS handshake", "from", s.remote, "error", err)
		_ = s.Close()
	}
}

func handshake(ctx context.Context, conn *tls.Conn) error {
	ctx, cancel := context.WithTimeout(ctx, handshakeTimeout)
	defer cancel()
	return conn.HandshakeContext(ctx)
}

// secured returns a dialled connection once its peer has proved itself.
func secured(ctx context.Context, raw net.Conn, config *tls.Config) (net.Conn, error) {
	conn := tls.Client(raw, config)
	err := handshake(ctx, conn)
	if err == nil {
		return conn, nil
	}
	_ = raw.Close()
	if op, broken := errors.AsType[*net.OpError](err); (broken && op.Op != "remote error") || errors.Is(err, io.EOF) || errors.Is(err, context.DeadlineExceeded) {
		err = ErrNoHandshake
	}
	return nil, err
}

// carries reports whether there is a connection with the peer that is as safe as the peer must be.
func (e *Endpoint) carries(peer Peer) bool {
	conn := e.stream(peer.Addr)
	return conn != nil && (peer.Transport != TLS || conn.secure != nil)
}

// noteTLS marks a request that came over TLS. Its sender is reached by that connection or not at all, since there is
// no name by which to check whoever answers a new one.
func (r *Request) noteTLS() {
	if r.Peer.Transport != TCP {
		return
	}
	conn := r.endpoint.stream(r.Peer.Addr)
	switch via := r.raw.Via(); {
	case conn != nil && conn.secure != nil:
		r.Certificates = conn.secure.ConnectionState().PeerCertificates
	case conn == nil && via != nil && strings.EqualFold(via.Transport, string(TLS)): // it has just closed
	default:
		return
	}
	r.Peer.Transport, r.Peer.Redial = TLS, netip.AddrPort{}
}

// Chain is the certificates that a peer showed, its own first. It has the key, but nobody has checked who issued them.
type Chain = []*x509.Certificate
