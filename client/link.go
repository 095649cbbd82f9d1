package client

import (
	"context"
	"crypto/tls"
	"net"
	"net/netip"
	"sync/atomic"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt/sipua"
)

// link is the way to the server.
type link struct {
	peer  sipua.Peer
	local netip.AddrPort
	uri   sipua.URI
	// service addresses the participating function.
	service sipua.Address
	// roundTrip is how long the last heartbeat took.
	roundTrip atomic.Int64
}

func (l *link) contact() sipua.Contact { return sipua.ClientContact(l.uri) }

// probeTimeout is how long a server may take to answer while there is another to try.
const probeTimeout = 2 * time.Second

// connect takes the first of the server's addresses that works (RFC 3263 §4.3).
func (c *Client) connect(ctx context.Context) (*link, error) {
	transport := map[Transport]sipua.Transport{TCP: sipua.TCP, UDP: sipua.UDP, TLS: sipua.TLS}[c.config.Transport]
	addrs, err := sipua.Locate(ctx, c.config.Resolver, c.config.firstHop(), transport)
	for i, addr := range addrs {
		var l *link
		if l, err = c.open(ctx, sipua.Peer{Transport: transport, Addr: addr}); err != nil {
			continue
		}
		if i < len(addrs)-1 && !c.answers(ctx, l) {
			c.sip.Disconnect(addr)
			continue
		}
		c.mu.Lock()
		c.link = l
		c.mu.Unlock()
		return l, nil
	}
	return nil, err
}

func (c *Client) answers(ctx context.Context, l *link) bool {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	res, err := c.sip.Do(ctx, l.service, sip.OPTIONS, sipua.Content{})
	return err == nil && !outOfService(res.Status)
}

// outOfService reports whether a status is a proxy's word that the server is not there, or the server's own.
func outOfService(status int) bool {
	return status == sip.StatusRequestTimeout || (status >= sip.StatusBadGateway && status <= sip.StatusGatewayTimeout)
}

func (c *Client) open(ctx context.Context, peer sipua.Peer) (*link, error) {
	select {
	case <-c.dropped: // news of the connection before this one
	default:
	}
	l, id := &link{peer: peer}, c.config.SIPID
	var err error
	if peer.Transport == sipua.UDP {
		l.local, err = c.listenTowards(peer.Addr)
		l.uri = sipua.ContactURI(id.User(), l.local, sipua.UDP)
	} else {
		var secure *tls.Config
		if peer.Transport == sipua.TLS {
			secure = c.config.verifying(c.config.serverName())
		}
		l.local, err = c.sip.ConnectTLS(ctx, peer.Addr, secure)
		l.uri = sipua.ContactURI(id.User(), l.local, peer.Transport).Outbound()
	}
	l.service = sipua.Address{
		Peer: peer, From: id, To: c.config.PSI, Route: sipua.NewRoute(c.proxies(peer)...),
		Headers: []sipua.Header{{Name: "P-Preferred-Identity", Value: "<" + string(id) + ">"}},
	}
	return l, err
}

// sourceTowards returns the address of ours that leads to a server. Dialling UDP sends nothing.
func sourceTowards(server netip.AddrPort) (netip.Addr, error) {
	probe, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(server))
	if err != nil {
		return netip.Addr{}, err
	}
	defer probe.Close()
	return sipua.AddrPort(probe.LocalAddr()).Addr(), nil
}

func (c *Client) listenTowards(server netip.AddrPort) (netip.AddrPort, error) {
	host, err := sourceTowards(server)
	if err != nil {
		return netip.AddrPort{}, err
	}
	if local := c.sip.Listening(); local.Addr() == host {
		return local, nil
	}
	return c.sip.Listen(netip.AddrPortFrom(host, 0))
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
