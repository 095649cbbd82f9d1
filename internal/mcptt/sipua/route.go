package sipua

import (
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/emiago/sipgo/sip"
)

// Route lists the proxies that a request outside a dialog must pass. It is safe for concurrent use, as a registrar
// may change it at each refresh. A nil Route is empty.
type Route struct{ hops atomic.Pointer[[]URI] }

// NewRoute returns a route through hops.
func NewRoute(hops ...URI) *Route {
	r := &Route{}
	r.Set(hops)
	return r
}

// Set replaces the hops.
func (r *Route) Set(hops []URI) { r.hops.Store(&hops) }

// Hops returns the proxies, the nearest first.
func (r *Route) Hops() []URI {
	if r == nil {
		return nil
	}
	return *r.hops.Load()
}

// ProxyURI returns the URI of a loose router. Port zero is left out.
func ProxyURI(host string, port uint16, transport Transport) URI {
	uri := sip.Uri{Scheme: "sip", Host: host, Port: int(port)}
	uri.UriParams.Add("transport", strings.ToLower(string(transport)))
	uri.UriParams.Add("lr", "")
	return URI{uri}
}

// ProxyAt is ProxyURI for an address.
func ProxyAt(addr netip.AddrPort, transport Transport) URI {
	return ProxyURI(addr.Addr().WithZone("").String(), addr.Port(), transport)
}

// addressInList matches a display name, which is skipped, a URI in brackets, or a bare one.
var addressInList = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|<([^>]*)>|((?i:sips?):[^,;\s]+)`)

// URIs returns the SIP URIs in the headers of a name, such as Path, in order. Those of other schemes are left out.
func (m message) URIs(name string) (uris []URI) {
	for _, match := range addressInList.FindAllStringSubmatch(m.Header(name), -1) {
		if uri, err := ParseURI(match[1] + match[2]); err == nil && !uri.IsZero() && strings.HasPrefix(strings.ToLower(uri.uri.Scheme), "sip") {
			uris = append(uris, uri)
		}
	}
	return uris
}

// follow takes a dialog's route set. It needs d.mu, once the dialog is shared.
func (d *Dialog) follow(routes []URI) {
	d.routes = routes
	if peer := d.Peer(); d.endpoint.trusts(peer.Addr.Addr()) {
		peer = peer.Towards(routes)
		d.peer.Store(&peer)
	}
}

// addressing returns the Request-URI and the Route headers of RFC 3261 §12.2.1.1. It needs d.mu.
func (d *Dialog) addressing() (URI, []URI) {
	if len(d.routes) > 0 && !d.routes[0].uri.UriParams.Has("lr") { // a strict router
		return d.routes[0], append(slices.Clone(d.routes[1:]), d.target)
	}
	return d.target, d.routes
}
