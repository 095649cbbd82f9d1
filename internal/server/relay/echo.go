package relay

import (
	"net/netip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/media"
)

// echoSSRC is the relay's own, which nothing but an echo carries.
var echoSSRC = media.NewSSRC()

// echo answers a leg that measures its round trip.
func (r *Relay) echo(to netip.AddrPort, data []byte) {
	if answer := media.Echo(echoSSRC, data); answer != nil {
		r.Tap.See(mcptt.Speech, r.Socket.Addr, to, answer)
		r.Socket.Send(to, answer)
	}
}
