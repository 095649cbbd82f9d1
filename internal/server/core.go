package server

import (
	"fmt"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/registry"
)

// statusFlowFailed is an edge proxy's word that its connection with the client has gone (RFC 5626 §11.5).
const statusFlowFailed = 430

// arrived reports whether a response shows that a request reached the device. The others may be a proxy's.
func arrived(status int) bool {
	return status < 500 && status != sip.StatusRequestTimeout && status != statusFlowFailed && status != sip.StatusTemporarilyUnavailable
}

func errNoSuchIdentity(req *sipua.Request, id mcptt.ID) *mcptt.Refusal {
	warning := mcptt.WarnUserUnknown
	if req.Method == sip.REGISTER || req.Method == sip.PUBLISH {
		warning = mcptt.WarnAuthorisationFailed
	}
	return mcptt.Refuse(warning).Because(fmt.Sprintf("no user has the SIP identity %s", id))
}

// wayBack returns how to reach whoever is being registered: by the Path (RFC 3327), by the configured route, or else
// the way that the REGISTER came.
func (s *Server) wayBack(req *sipua.Request, peer sipua.Peer) (sipua.Peer, *sipua.Route) {
	if !req.Trusted {
		return peer, nil
	}
	hops := req.URIs("Path")
	if core := s.config().Core; len(hops) == 0 && core.Route.IsValid() {
		peer.Transport, peer.Addr, peer.Redial = sipua.TCP, core.Route, core.Route
		if core.RouteOverUDP {
			peer.Transport = sipua.UDP
		}
		hops = []sipua.URI{sipua.ProxyAt(core.Route, peer.Transport)}
	}
	return peer.Towards(hops), sipua.NewRoute(hops...)
}

// isThirdParty reports whether a REGISTER is one party's on behalf of another.
func isThirdParty(req *sipua.Request) bool {
	if enclosed, _ := req.Enclosed(); enclosed != nil {
		return true
	}
	from, _ := req.From()
	to, err := req.To()
	return req.Trusted && !req.Forwarded && err == nil && from != to
}

// registerFor serves a third-party REGISTER (TS 24.379 §7.3.2). The core is then the registrar and knows the user's
// contacts, so the one binding is to the SIP identity itself, for as long as the core says.
func (s *Server) registerFor(req *sipua.Request) *mcptt.Refusal {
	if !req.Trusted || req.Forwarded { // what the core only passes on is not its own word
		return mcptt.Refuse(mcptt.WarnAuthorisationFailed).Because("a third-party REGISTER is taken only from the SIP core")
	}
	identity, err := req.To()
	if err != nil {
		return mcptt.Malformed(err)
	}
	user := s.users.Identified(identity)
	if user == nil {
		return errNoSuchIdentity(req, identity)
	}
	enclosed, err := req.Enclosed()
	if err != nil {
		return mcptt.Malformed(err)
	}
	device := registry.Device{Contact: sipua.URIOf(identity), Identity: identity, Peer: req.Peer}
	if enclosed != nil {
		_, info, err := enclosed.Bodies()
		if err != nil {
			return mcptt.Malformed(err)
		}
		device.Peer, device.ClientID = enclosed.Peer, info.ClientID
	}
	device.Peer, device.Route = s.wayBack(req, device.Peer)
	lifetime, given := req.Lifetime(sipua.URI{})
	if !given {
		lifetime = maxRegistration
	}
	if lifetime == 0 {
		s.users.Unbind(user.ID, device.Contact)
	} else if refusal := s.users.Bind(user.ID, device, lifetime); refusal != nil {
		return refusal
	}
	s.log.Debug("third-party registration", "user", user.ID, "identity", identity, "lifetime", lifetime)
	req.Respond(sip.StatusOK, sipua.Content{Headers: []sipua.Header{sipua.Expires(lifetime)}})
	return nil
}
