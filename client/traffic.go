package client

import (
	"net/netip"

	"muster/internal/mcptt"
)

// Channel is a kind of traffic. Later versions may add values.
type Channel = mcptt.Channel

// The channels that [Config.OnTraffic] sees.
const (
	SIPOverTCP   = mcptt.SIPOverTCP
	SIPOverUDP   = mcptt.SIPOverUDP
	FloorControl = mcptt.FloorControl
)

// Traffic is one datagram, or any part of a TCP stream, as it crossed a socket. It can hold credentials.
type Traffic struct {
	Channel       Channel
	Local, Remote netip.AddrPort
	Sent          bool
	Data          []byte
}

func (c *Client) seeSIP(channel Channel, from, to netip.AddrPort, data []byte) {
	switch {
	case c.config.OnTraffic == nil:
	case c.sip.Owns(from):
		c.config.OnTraffic(Traffic{Channel: channel, Local: from, Remote: to, Sent: true, Data: data})
	case c.sip.Owns(to):
		c.config.OnTraffic(Traffic{Channel: channel, Local: to, Remote: from, Data: data})
	}
}

func (c *Call) seeFloor(remote netip.AddrPort, sent bool, data []byte) {
	if see := c.client.config.OnTraffic; see != nil {
		see(Traffic{Channel: FloorControl, Local: c.streams.floor.Addr, Remote: remote, Sent: sent, Data: data})
	}
}
