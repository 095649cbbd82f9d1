package relay

import (
	"fmt"
	"net/netip"
	"sync/atomic"

	"muster/internal/mcptt/media"
)

// Ports hands out the server's media sockets. It is safe for concurrent use.
type Ports struct {
	Addr netip.Addr
	// First and Last bound the ports. Zero takes any free one.
	First, Last uint16
	// next goes round the range, so that a call's stray packets do not reach the one after it.
	next atomic.Uint32
}

// Open opens a socket on the next free port.
func (p *Ports) Open() (media.Socket, error) {
	size := uint32(p.Last-p.First) + 1
	var err error
	for range size {
		var socket media.Socket
		if socket, err = media.Listen(netip.AddrPortFrom(p.Addr, p.First+uint16((p.next.Add(1)-1)%size))); err == nil {
			return socket, nil
		}
	}
	if p.First == 0 {
		return media.Socket{}, fmt.Errorf("cannot open a media port on %s: %w", p.Addr, err)
	}
	return media.Socket{}, fmt.Errorf("no media port from %d to %d is free on %s: %w", p.First, p.Last, p.Addr, err)
}
