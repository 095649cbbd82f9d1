package relay

import (
	"net"
	"net/netip"

	"golang.org/x/net/ipv4"

	"muster/internal/mcptt/media"
)

// fanOut sends one packet to many with sendmmsg, which serves IPv6 sockets too.
type fanOut struct {
	conn *ipv4.PacketConn
	// stale says that the listeners have changed since messages was built.
	stale    bool
	sender   netip.AddrPort
	messages []ipv4.Message
	payload  [1][]byte // shared by every message
}

func newFanOut(socket media.Socket) *fanOut {
	return &fanOut{conn: ipv4.NewPacketConn(socket.UDPConn)}
}

// send returns how many listeners, other than the sender, were sent the packet.
func (f *fanOut) send(packet []byte, listeners []netip.AddrPort, sender netip.AddrPort) (sent int) {
	if f.stale || sender != f.sender {
		f.stale, f.sender, f.messages = false, sender, f.messages[:0]
		for _, to := range listeners {
			if to != sender {
				f.messages = append(f.messages, ipv4.Message{Buffers: f.payload[:], Addr: net.UDPAddrFromAddrPort(to)})
			}
		}
	}
	f.payload[0] = packet
	return writeAll(f.conn, f.messages)
}

func writeAll(conn *ipv4.PacketConn, messages []ipv4.Message) (sent int) {
	for rest := messages; len(rest) > 0; {
		n, err := conn.WriteBatch(rest, 0)
		if err != nil || n < 1 { // one bad address must not silence those after it
			rest = rest[1:]
			continue
		}
		sent, rest = sent+n, rest[n:]
	}
	return sent
}

// scatter sends each of many its own packet with sendmmsg.
type scatter struct {
	conn *ipv4.PacketConn
	// messages keep their buffer lists and addresses from one use to the next.
	messages []ipv4.Message
}

func newScatter(socket media.Socket) *scatter {
	return &scatter{conn: ipv4.NewPacketConn(socket.UDPConn)}
}

func (s *scatter) send(queue []datagram) {
	for i, d := range queue {
		if i == len(s.messages) {
			s.messages = append(s.messages, ipv4.Message{Buffers: make([][]byte, 1), Addr: &net.UDPAddr{}})
		}
		addr, ip := s.messages[i].Addr.(*net.UDPAddr), d.to.Addr().As16()
		addr.IP, addr.Port, addr.Zone = append(addr.IP[:0], ip[:]...), int(d.to.Port()), d.to.Addr().Zone()
		s.messages[i].Buffers[0] = d.data
	}
	writeAll(s.conn, s.messages[:len(queue)])
}
