package sipua

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/netip"
	"sync"
	"time"

	"muster/internal/mcptt"
)

// stream is a TCP connection that reports its traffic and its end.
type stream struct {
	net.Conn
	endpoint      *Endpoint
	local, remote netip.AddrPort
	// secure is Conn, if that is TLS.
	secure *tls.Conn
	// reading closes once sipgo reads the connection, and so can also send on it.
	reading        chan struct{}
	begin, closing sync.Once
	// open ends when the connection does.
	open     context.Context
	end      context.CancelFunc
	messages framer
	visit
}

func (s *stream) Read(b []byte) (int, error) {
	s.begin.Do(func() { close(s.reading) })
	return s.messages.Read(b)
}

// tapped reads a stream's bytes as they come.
type tapped struct{ *stream }

func (s tapped) Read(b []byte) (int, error) {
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
		if s.secure != nil { // whose own Close would wait to write to a peer that may not be reading
			_ = s.secure.NetConn().Close()
		}
		_ = s.Conn.Close()
		s.end()
		s.endpoint.door.leave(s)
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
	// moved maps the address that a peer has just left to its new one, until someone is heard from the old.
	moved sync.Map
	// buffer belongs to the one goroutine that reads.
	buffer [largestDatagram]byte
}

func (d *datagrams) ReadFrom(b []byte) (int, net.Addr, error) {
	d.begin.Do(func() { close(d.reading) })
	for {
		n, from, err := d.UDPConn.ReadFrom(d.buffer[:])
		if errors.Is(err, net.ErrClosed) {
			return 0, nil, err
		} else if err != nil { // sipgo would stop serving
			continue
		}
		data := d.buffer[:n]
		d.moved.Delete(AddrPort(from))
		d.endpoint.options.Tap.See(mcptt.SIPOverUDP, AddrPort(from), AddrPort(d.LocalAddr()), data)
		if len(bytes.Trim(data, "\r\n\x00")) > 0 { // not a keep-alive
			d.endpoint.received.Add(1)
		}
		return copy(b, data), parcel{from, data}, nil
	}
}

func (d *datagrams) WriteTo(b []byte, to net.Addr) (int, error) {
	if now, ok := d.moved.Load(AddrPort(to)); ok {
		to = net.UDPAddrFromAddrPort(now.(netip.AddrPort))
	}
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
