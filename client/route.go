package client

import (
	"strings"

	"muster/internal/mcptt/sipua"
)

// proxies returns the route of a REGISTER: through the outbound proxy, if there is one, to the server. A server that is
// named by the user's own domain is left to the proxy to find.
func (c *Client) proxies(peer sipua.Peer) []sipua.URI {
	if c.config.Proxy == "" {
		return nil
	}
	hops := []sipua.URI{sipua.ProxyAt(peer.Addr, peer.Transport)}
	if server := c.config.Server; server != c.config.Proxy && !strings.EqualFold(server, c.config.SIPID.Domain()) {
		host, port, _ := sipua.SplitServer(server) // New has checked it
		hops = append(hops, sipua.ProxyURI(host, port, peer.Transport))
	}
	return hops
}

// followServiceRoute sends later requests the way that the registrar asks (RFC 3608), after our own first hop.
func (r *registration) followServiceRoute(res *sipua.Response) {
	peer, hops := r.link.peer, res.URIs("Service-Route")
	switch {
	case len(hops) == 0:
		hops = r.client.proxies(peer)
	case hops[0].Addr() != peer.Addr:
		hops = append([]sipua.URI{sipua.ProxyAt(peer.Addr, peer.Transport)}, hops...)
	}
	r.link.service.Route.Set(hops)
}
