//go:build !linux

package relay

import (
	"net/netip"

	"muster/internal/mcptt/media"
)

// fanOut sends one packet to many, one by one: only Linux has sendmmsg.
type fanOut struct {
	socket media.Socket
	stale  bool
}

func newFanOut(socket media.Socket) *fanOut { return &fanOut{socket: socket} }

// send returns how many listeners, other than the sender, were sent the packet.
func (f *fanOut) send(packet []byte, listeners []netip.AddrPort, sender netip.AddrPort) (sent int) {
	for _, to := range listeners {
		if to != sender {
			f.socket.Send(to, packet)
			sent++
		}
	}
	return sent
}

// scatter sends each of many its own packet.
type scatter struct{ socket media.Socket }

func newScatter(socket media.Socket) *scatter { return &scatter{socket} }

func (s *scatter) send(queue []datagram) {
	for _, d := range queue {
		s.socket.Send(d.to, d.data)
	}
}
