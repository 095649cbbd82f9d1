package sipua

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"sync"
	"time"

	"muster/internal/mcptt"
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
	e.mu.Lock()
	e.listening = addr
	e.mu.Unlock()
	context.AfterFunc(e.ctx, func() { _, _ = tcp.Close(), udp.Close() })

	datagrams := &datagrams{UDPConn: udp, endpoint: e, reading: make(chan struct{})}
	if e.Go(func(context.Context) { _ = e.transport.ServeUDP(datagrams) }) {
		<-datagrams.reading
	}
	e.Go(func(ctx context.Context) {
		for ctx.Err() == nil {
			if conn, err := tcp.Accept(); err == nil {
				e.adopt(conn)
			} else if !errors.Is(err, net.ErrClosed) {
				e.options.Logger.Warn("cannot accept a connection", "error", err)
				time.Sleep(100 * time.Millisecond) // out of descriptors, most likely
			}
		}
	})
	return addr, nil
}

// Listening returns the address that Listen last returned, if any.
func (e *Endpoint) Listening() netip.AddrPort {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.listening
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
	conn := e.stream(addr)
	if conn == nil {
		dialer := net.Dialer{Timeout: dialTimeout}
		raw, err := dialer.DialContext(ctx, "tcp", addr.String())
		if err != nil {
			return netip.AddrPort{}, err
		}
		if conn = e.adopt(raw); conn == nil {
			return netip.AddrPort{}, net.ErrClosed
		}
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
func (e *Endpoint) adopt(raw net.Conn) *stream {
	conn := &stream{Conn: raw, endpoint: e, local: AddrPort(raw.LocalAddr()), remote: AddrPort(raw.RemoteAddr()), reading: make(chan struct{})}
	e.mu.Lock()
	if earlier := e.conns[conn.remote]; earlier != nil || e.conns == nil {
		e.mu.Unlock()
		_ = raw.Close()
		return earlier
	}
	e.conns[conn.remote] = conn
	e.mu.Unlock()
	if !e.adopted.give(conn) {
		return nil
	}
	return conn
}

// closed tells the owner, and every dialog that cannot be reached another way.
func (e *Endpoint) closed(addr netip.AddrPort) {
	e.mu.Lock()
	delete(e.conns, addr)
	var lost []*Dialog
	for _, d := range e.dialogs {
		if d.peer.DependsOn(addr) {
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

// stream is a TCP connection that reports its traffic and its end.
type stream struct {
	net.Conn
	endpoint      *Endpoint
	local, remote netip.AddrPort
	// reading closes once sipgo reads the connection, and so can also send on it.
	reading        chan struct{}
	begin, closing sync.Once
}

func (s *stream) Read(b []byte) (int, error) {
	s.begin.Do(func() { close(s.reading) })
	n, err := s.Conn.Read(b)
	if n > 0 {
		s.endpoint.options.Tap.See(mcptt.SIPOverTCP, s.remote, s.local, b[:n])
	}
	return n, err
}

func (s *stream) Write(b []byte) (int, error) {
	s.endpoint.options.Tap.See(mcptt.SIPOverTCP, s.local, s.remote, b)
	_ = s.SetWriteDeadline(time.Now().Add(writeTimeout))
	n, err := s.Conn.Write(b)
	if err != nil {
		_ = s.Close()
	}
	return n, err
}

func (s *stream) Close() error {
	s.closing.Do(func() {
		_ = s.Conn.Close()
		s.endpoint.closed(s.remote)
	})
	return nil
}

// datagrams is the UDP socket, reporting its traffic.
type datagrams struct {
	*net.UDPConn
	endpoint *Endpoint
	reading  chan struct{}
	begin    sync.Once
}

func (d *datagrams) ReadFrom(b []byte) (int, net.Addr, error) {
	d.begin.Do(func() { close(d.reading) })
	for {
		n, from, err := d.UDPConn.ReadFrom(b)
		if err == nil {
			d.endpoint.options.Tap.See(mcptt.SIPOverUDP, AddrPort(from), AddrPort(d.LocalAddr()), b[:n])
			if len(bytes.Trim(b[:n], "\r\n\x00")) > 0 { // not a keep-alive
				d.endpoint.received.Add(1)
			}
		}
		if err == nil || errors.Is(err, net.ErrClosed) { // sipgo would stop serving on any other error
			return n, from, err
		}
	}
}

func (d *datagrams) WriteTo(b []byte, to net.Addr) (int, error) {
	d.endpoint.options.Tap.See(mcptt.SIPOverUDP, AddrPort(d.LocalAddr()), AddrPort(to), b)
	return d.UDPConn.WriteTo(b, to)
}

// handover is a listener through which sipgo receives the connections that we accepted or dialled.
type handover struct {
	conns chan net.Conn
	done  chan struct{}
	close func()
}

func newHandover() *handover {
	h := &handover{conns: make(chan net.Conn), done: make(chan struct{})}
	h.close = sync.OnceFunc(func() { close(h.done) })
	return h
}

func (h *handover) give(conn net.Conn) bool {
	select {
	case h.conns <- conn:
		return true
	case <-h.done:
		return false
	}
}

func (h *handover) Accept() (net.Conn, error) {
	select {
	case conn := <-h.conns:
		return conn, nil
	case <-h.done:
		return nil, net.ErrClosed
	}
}

func (h *handover) Addr() net.Addr { return &net.TCPAddr{IP: net.IPv4zero} }

func (h *handover) Close() error {
	h.close()
	return nil
}
