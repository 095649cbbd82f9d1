package sipua

import (
	"cmp"
	"crypto/tls"
	"net/netip"
	"strings"

	"github.com/emiago/sipgo/sip"
)

// DefaultPort is SIP's port where none is given.
const DefaultPort = 5060

// Peer is where requests go.
type Peer struct {
	Transport Transport
	Addr      netip.AddrPort
	// Redial is where the peer accepts a connection, should the one with Addr close. Without it, that is the end.
	Redial netip.AddrPort
	// Dial checks whoever answers at Redial, for a peer over TLS.
	Dial *tls.Config
	// Proxied says that Addr is a proxy's, and so is shared by many users.
	Proxied bool
	// Origin is the user agent's own host, where a trusted proxy has reported it.
	Origin netip.Addr
	// NAT says that Addr is a mapping, which accepts no connection.
	NAT bool
}

// DependsOn reports whether the peer can be reached only through the TCP connection with addr.
func (p Peer) DependsOn(addr netip.AddrPort) bool {
	return p.Transport.Connected() && p.Addr == addr && !p.Redial.IsValid()
}

// Host returns the host from which the user agent signals, as far as that is known.
func (p Peer) Host() netip.Addr { return cmp.Or(p.Origin, p.Addr.Addr()) }

// Towards returns the peer for a route set that a trusted proxy gave: its first hop (RFC 3261 §8.1.2). A hop that has
// a name in place of an address is reached through p, and so is any hop of a peer over TLS.
func (p Peer) Towards(route []URI) Peer {
	if len(route) == 0 || p.Transport == TLS {
		return p
	}
	if hop := route[0].Addr(); hop.IsValid() && hop != p.Addr && hop != p.Redial {
		p.Addr, p.Redial, p.NAT = hop, hop, false
		if strings.EqualFold(route[0].uri.UriParams.GetOr("transport", ""), string(TCP)) {
			p.Transport = TCP
		}
	}
	return p
}

// Addr returns the address in u, which is not valid if u has a name there.
func (u URI) Addr() netip.AddrPort {
	return netip.AddrPortFrom(parseHost(u.uri.Host), uint16(cmp.Or(u.uri.Port, DefaultPort)))
}

func parseHost(host string) netip.Addr {
	addr, _ := netip.ParseAddr(strings.Trim(host, "[]"))
	return addr.Unmap()
}

func (e *Endpoint) trusts(host netip.Addr) bool {
	return e.options.Trusts != nil && e.options.Trusts(host)
}

// findPeer works out where a request came from. Only ports are taken from its headers: an untrusted peer cannot make us
// connect to another host.
func (r *Request) findPeer() {
	p := &r.Peer
	p.Transport = Transport(r.raw.Transport())
	p.Addr, _ = netip.ParseAddrPort(r.raw.Source()) // sipgo sets it from the socket
	source, vias := p.Addr.Addr(), r.vias()
	if len(vias) == 0 {
		return
	}
	r.Trusted, r.Forwarded = r.endpoint.trusts(source), len(vias) > 1
	claimed := parseHost(vias[0].Host)
	p.Proxied, p.NAT = r.Trusted || r.Forwarded, claimed.IsValid() && claimed.WithZone("") != source.WithZone("")
	switch contact := r.Contact().uri; {
	case p.Proxied:
		p.Redial = netip.AddrPortFrom(source, uint16(cmp.Or(vias[0].Port, DefaultPort)))
	case contact.Port > 0 && contact.Port != int(p.Addr.Port()) && !contact.UriParams.Has("ob") && !p.NAT:
		p.Redial = netip.AddrPortFrom(source, uint16(contact.Port))
	}
	if r.Trusted {
		p.Origin = r.endpoint.origin(vias[1:])
	}
}

// origin follows Vias down to the first host that is not trusted. Those below it are that host's own word.
func (e *Endpoint) origin(vias []*sip.ViaHeader) (host netip.Addr) {
	for _, via := range vias {
		if host = parseHost(via.Params.GetOr("received", via.Host)); !e.trusts(host) {
			break
		}
	}
	return host
}

func (m message) vias() (vias []*sip.ViaHeader) {
	for _, h := range m.data.GetHeaders("Via") {
		if via, ok := h.(*sip.ViaHeader); ok {
			vias = append(vias, via)
		}
	}
	return vias
}

// SeenAs returns the address from which the next hop says that the request came (RFC 3581), as text to compare.
func (r *Response) SeenAs() string {
	via := r.data.Via()
	if via == nil {
		return ""
	}
	return via.Params.GetOr("received", "") + " " + via.Params.GetOr("rport", "")
}

// Peer returns where the dialog's requests go.
func (d *Dialog) Peer() Peer { return *d.peer.Load() }
