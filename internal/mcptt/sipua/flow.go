package sipua

import (
	"context"
	"errors"
	"maps"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/emiago/sipgo/sip"
)

// ping is the keep-alive of RFC 5626 §3.5.1.
const ping = "\r\n\r\n"

// KeepAlive holds open the mappings in a NAT through which a peer reaches us. Over UDP there may be a connection too,
// for large requests.
func (e *Endpoint) KeepAlive(peer Peer) {
	if conn := e.stream(peer.Addr); conn != nil {
		_, _ = conn.Write([]byte(ping)) // a failure closes it, which is reported
	}
	e.mu.Lock()
	udp := e.datagrams
	e.mu.Unlock()
	if peer.Transport == UDP && udp != nil {
		_, _ = udp.WriteTo([]byte(ping), net.UDPAddrFromAddrPort(peer.Addr))
	}
}

// Moved sends what is meant for a contact over UDP to its new mapping in a NAT: its dialogs' requests and, for as long
// as a transaction lasts, the repeats of those already under way.
func (e *Endpoint) Moved(contact URI, from, to netip.AddrPort) {
	e.mu.Lock()
	dialogs, udp := slices.Collect(maps.Values(e.dialogs)), e.datagrams
	e.mu.Unlock()
	for _, d := range dialogs {
		d.mu.Lock()
		if peer := d.Peer(); peer.Transport == UDP && peer.Addr == from && d.target.Equal(contact) {
			peer.Addr = to
			d.peer.Store(&peer)
		}
		d.mu.Unlock()
	}
	if udp != nil && from.Addr() == to.Addr() {
		udp.moved.Store(from, to)
		time.AfterFunc(sip.Timer_F, func() { udp.moved.CompareAndDelete(from, to) })
	}
}

// acceptCallBacks listens on a connection's source port for as long as it is open, and for its peer's host alone.
// Where the system does not share the port, the connection itself still serves.
func (e *Endpoint) acceptCallBacks(conn *stream) {
	listener, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(conn.local))
	if err != nil {
		e.options.Logger.Debug("cannot listen on the connection's own port", "error", err)
		return
	}
	context.AfterFunc(conn.open, func() { _ = listener.Close() })
	e.Go(func(ctx context.Context) {
		e.acceptFrom(ctx, listener, func(raw net.Conn) bool { return AddrPort(raw.RemoteAddr()).Addr() == conn.remote.Addr() })
	})
}

func (e *Endpoint) acceptFrom(ctx context.Context, listener net.Listener, welcome func(net.Conn) bool) {
	for ctx.Err() == nil {
		switch conn, err := listener.Accept(); {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			e.options.Logger.Warn("cannot accept a connection", "error", err)
			time.Sleep(100 * time.Millisecond) // out of descriptors, most likely
		case welcome(conn):
			e.adopt(conn, true)
		default:
			_ = conn.Close()
		}
	}
}
