package sipua

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"

	"github.com/emiago/sipgo/sip"
)

const (
	dialTimeout = 3 * time.Second
	// writeTimeout is how long a peer that has stopped reading may hold a writer before it is cut off.
	writeTimeout = 2 * time.Second
)

// Listen serves UDP and TCP on one address (RFC 3261 §18.2.1) and returns it. Port zero takes a free one.
func (e *Endpoint) Listen(addr netip.AddrPort) (netip.AddrPort, error) {
	tcp, udp, err := listenBoth(addr)
	// A free TCP port may be taken for UDP.
	for try := 0; err != nil && addr.Port() == 0 && try < 20; try++ {
		tcp, udp, err = listenBoth(addr)
	}
	if err != nil {
		return netip.AddrPort{}, err
	}
	addr = AddrPort(tcp.Addr())
	datagrams := &datagrams{UDPConn: udp, endpoint: e, reading: make(chan struct{})}
	e.mu.Lock()
	e.listening, e.datagrams = addr, datagrams
	e.mu.Unlock()
	context.AfterFunc(e.ctx, func() { _, _ = tcp.Close(), udp.Close() })

	if e.Go(func(context.Context) { _ = e.transport.ServeUDP(datagrams) }) {
		<-datagrams.reading
	}
	e.Go(func(ctx context.Context) { e.acceptFrom(ctx, tcp, func(net.Conn) bool { return true }) })
	return addr, nil
}

// Listening returns the address that Listen last returned, if any.
func (e *Endpoint) Listening() netip.AddrPort {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.listening
}

// Owns reports whether an address is that of one of the endpoint's own sockets. It looks at every connection.
func (e *Endpoint) Owns(addr netip.AddrPort) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, conn := range e.conns {
		if conn.local == addr {
			return true
		}
	}
	return e.listening == addr
}

func listenBoth(addr netip.AddrPort) (*net.TCPListener, *net.UDPConn, error) {
	tcp, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(addr))
	if err != nil {
		return nil, nil, fmt.Errorf("cannot listen for SIP on %s (TCP): %w", addr, Cause(err))
	}
	udp, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(AddrPort(tcp.Addr())))
	if err != nil {
		_ = tcp.Close()
		return nil, nil, fmt.Errorf("cannot listen for SIP on %s (UDP): %w", addr, Cause(err))
	}
	return tcp, udp, nil
}

// Cause strips a network error of the operation and address, for a message that names them itself.
func Cause(err error) error {
	for {
		inner := errors.Unwrap(err)
		if inner == nil {
			return err
		}
		err = inner
	}
}

// Connect makes sure of a TCP connection with addr and returns its local address.
func (e *Endpoint) Connect(ctx context.Context, addr netip.AddrPort) (netip.AddrPort, error) {
	return e.ConnectTLS(ctx, addr, nil)
}

// ConnectTLS is Connect over TLS, unless config is nil.
func (e *Endpoint) ConnectTLS(ctx context.Context, addr netip.AddrPort, config *tls.Config) (netip.AddrPort, error) {
	conn := e.stream(addr)
	if conn == nil {
		dialer := net.Dialer{Timeout: dialTimeout}
		if source := e.options.Source; source.IsValid() && source.Is4() == addr.Addr().Is4() {
			dialer.LocalAddr = &net.TCPAddr{IP: source.AsSlice(), Zone: source.Zone()}
		}
		callBacks := e.options.CallBacks && config == nil // nothing would prove who calls back
		if callBacks {
			// Binding first gives a port that no other connection has, and that can therefore be listened on.
			dialer.Control, dialer.LocalAddr = sharePort, cmp.Or[net.Addr](dialer.LocalAddr, &net.TCPAddr{})
		}
		raw, err := dialer.DialContext(ctx, "tcp", addr.String())
		if err == nil && config != nil {
			raw, err = secured(ctx, raw, config)
		}
		if err != nil {
			return netip.AddrPort{}, err
		}
		if conn = e.adopt(raw, false); conn == nil {
			return netip.AddrPort{}, net.ErrClosed
		}
		if callBacks && conn.Conn == raw {
			e.acceptCallBacks(conn)
		}
	}
	if config != nil && conn.secure == nil {
		return netip.AddrPort{}, ErrNoHandshake
	}
	select {
	case <-conn.reading:
		return conn.local, nil
	case <-ctx.Done():
		return netip.AddrPort{}, ctx.Err()
	}
}

// Disconnect closes the TCP connection with addr, if there is one.
func (e *Endpoint) Disconnect(addr netip.AddrPort) {
	if conn := e.stream(addr); conn != nil {
		_ = conn.Close()
	}
}

func (e *Endpoint) stream(addr netip.AddrPort) *stream {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.conns[addr]
}

// adopt gives a connection to sipgo. Of two that were dialled at once, the first is kept.
func (e *Endpoint) adopt(raw net.Conn, accepted bool) *stream {
	conn := &stream{Conn: raw, endpoint: e, local: AddrPort(raw.LocalAddr()), remote: AddrPort(raw.RemoteAddr()), reading: make(chan struct{})}
	conn.secure, _ = raw.(*tls.Conn)
	conn.messages = framer{source: tapped{conn}, tooLarge: conn.refuseTooLarge}
	conn.open, conn.end = context.WithCancel(context.Background())
	e.mu.Lock()
	if earlier := e.conns[conn.remote]; earlier != nil || e.conns == nil {
		e.mu.Unlock()
		_ = raw.Close()
		return earlier
	}
	e.conns[conn.remote] = conn
	e.mu.Unlock()
	if accepted {
		e.enter(conn)
	}
	if !e.adopted.give(conn) {
		return nil
	}
	if conn.secure != nil {
		e.Go(conn.greet)
	}
	return conn
}

// tie ends a transaction with its connection. sipgo has an option for this, but in v1.7.4 it panics on a transaction
// that is just being started.
func (e *Endpoint) tie(tx sip.Transaction, addr netip.AddrPort) {
	conn := e.stream(addr)
	if conn == nil {
		tx.Terminate()
		return
	}
	untie := context.AfterFunc(conn.open, tx.Terminate)
	if !tx.OnTerminate(func(string, error) { untie() }) {
		untie()
	}
}

// closed tells the owner, and every dialog that cannot be reached another way.
func (e *Endpoint) closed(addr netip.AddrPort) {
	e.mu.Lock()
	delete(e.conns, addr)
	var lost []*Dialog
	for d := range e.tied[addr] {
		if d.Peer().DependsOn(addr) {
			lost = append(lost, d)
		}
	}
	e.mu.Unlock()
	e.Go(func(context.Context) {
		e.options.OnClosed(addr)
		for _, d := range lost {
			d.lose(errNotConnected)
		}
	})
}

// AddrPort converts the address of a TCP or UDP socket.
func AddrPort(addr net.Addr) netip.AddrPort {
	parsed, _ := netip.ParseAddrPort(addr.String()) // TCP and UDP addresses always have this form
	return parsed
}
