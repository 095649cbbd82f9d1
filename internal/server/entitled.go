package server

import (
	"fmt"

	"muster/internal/mcptt"
	"muster/internal/mcptt/sipua"
)

// entitled reports whether a request in a dialog is from that dialog's peer, although it did not come the dialog's own
// way: over another connection, say, or through a proxy that many share. If not, it has answered it.
func (s *Server) entitled(req *sipua.Request, peer sipua.Peer) bool {
	from, _ := req.From() // which is the dialog's
	user := s.users.Identified(from)
	asserted, isAsserted := req.Asserted()
	var ok bool
	switch {
	case req.Trusted && isAsserted && user != nil:
		ok = s.users.Identified(asserted) == user
	case req.Trusted:
		ok = peer.Proxied && (req.Peer.Origin == peer.Origin || !req.Peer.Origin.IsValid() || !peer.Origin.IsValid()) || user == nil && req.Peer.Addr.Addr() == peer.Addr.Addr()
	case user != nil && s.gate != nil:
		return s.authenticate(req, user.ID)
	default: // a partner, or a system without passwords
		ok = req.Peer.Addr.Addr() == peer.Addr.Addr()
	}
	if !ok {
		s.refuse(req, mcptt.Refuse(mcptt.WarnNotAllowed).Because("the request does not come from that participant"))
	}
	return ok
}

// checkIdentities refuses a user's request that names another as its sender. None of these is ever believed, but one
// who sends it should not be served as if they had not.
func (s *Server) checkIdentities(r *request) *mcptt.Refusal {
	var claimed []mcptt.ID
	if !r.Trusted {
		for _, uri := range append(r.URIs("P-Asserted-Identity"), r.URIs("P-Preferred-Identity")...) {
			id, _ := uri.ID()
			if user := s.users.Identified(id); user != nil {
				claimed = append(claimed, user.ID)
			}
		}
	}
	for _, id := range append(claimed, r.info.CallingUser) {
		if id != "" && id != r.user.ID {
			return mcptt.Refuse(mcptt.WarnNotAllowed).Because(fmt.Sprintf("you are signed in as %s, and cannot speak for %s", r.user.ID, id))
		}
	}
	return nil
}
