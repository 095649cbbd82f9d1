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
	for rest := f.messages; len(rest) > 0; {
		n, err := f.conn.WriteBatch(rest, 0)
		if err != nil || n < 1 { // one bad address must not silence those after it
			rest = rest[1:]
			continue
		}
		sent, rest = sent+n, rest[n:]
	}
	return sent
}
