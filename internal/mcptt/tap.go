package mcptt

import "net/netip"

// Channel is one of the kinds of traffic that a call makes.
type Channel uint8

// The channels.
const (
	SIPOverTCP Channel = iota
	SIPOverUDP
	Speech
	FloorControl
)

// Tap sees bytes as they cross a socket. It is called from many goroutines and may not keep data.
type Tap func(channel Channel, from, to netip.AddrPort, data []byte)

// See calls t, if there is one.
func (t Tap) See(channel Channel, from, to netip.AddrPort, data []byte) {
	if t != nil {
		t(channel, from, to, data)
	}
}
