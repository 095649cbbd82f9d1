package client

import (
	"context"
	"net"
	"net/netip"

	"muster/internal/mcptt/sipua"
)

// link is the way to the server.
type link struct {
	peer  sipua.Peer
	local netip.AddrPort
	uri   sipua.URI
	// service addresses the participating function.
	service sipua.Address
}

func (l *link) contact() sipua.Contact { return sipua.ClientContact(l.uri) }

func (c *Client) connect(ctx context.Context) (*link, error) {
	select {
	case <-c.dropped: // news of the connection before this one
	default:
	}
	// Dialling UDP sends nothing. It resolves the name, and shows which of our addresses leads there.
	probe, err := new(net.Dialer).DialContext(ctx, "udp", c.config.Server)
	if err != nil {
		return nil, err
	}
	server, local := sipua.AddrPort(probe.RemoteAddr()), sipua.AddrPort(probe.LocalAddr())
	_ = probe.Close()

	l := &link{peer: sipua.Peer{Transport: sipua.TCP, Addr: server}}
	if c.config.Transport == UDP {
		l.peer.Transport = sipua.UDP
		if l.local = c.sip.Listening(); l.local.Addr() != local.Addr() {
			l.local, err = c.sip.Listen(netip.AddrPortFrom(local.Addr(), 0))
		}
		l.uri = sipua.ContactURI(c.config.ID.User(), l.local, sipua.UDP)
	} else {
		l.local, err = c.sip.Connect(ctx, server)
		l.uri = sipua.ContactURI(c.config.ID.User(), l.local, sipua.TCP).Outbound()
	}
	if err != nil {
		return nil, err
	}
	l.service = sipua.Address{Peer: l.peer, From: c.config.ID, To: c.config.PSI}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.link = l
	return l, nil
}

func (c *Client) onClosed(addr netip.AddrPort) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.link != nil && c.link.peer.Addr == addr {
		signal(c.dropped)
	}
}

func (c *Client) disconnect(cause error) {
	c.mu.Lock()
	c.link = nil
	c.mu.Unlock()
	c.locator.change(func() { c.locator.configuration = nil })
	c.setStatus(cause)
	c.loseCalls()
}

func (c *Client) loseCalls() {
	for _, call := range c.Calls() {
		call.lose(errConnectionClosed)
	}
}
