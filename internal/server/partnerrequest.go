package server

import (
	"fmt"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/login"
)

// onRequest serves a request outside any dialog.
func (s *Server) onRequest(req *sipua.Request) {
	p := s.claimedPartner(req)
	if p == nil {
		s.fromUser(req)
		return
	}
	if !p.authenticate(req) {
		return
	}
	p.Heard()
	r, refusal := readBodies(req, nil)
	if refusal == nil {
		refusal = p.serve(r)
	}
	if refusal != nil {
		s.refuse(req, refusal)
	}
}

// claimedPartner returns the partner from which a request says that it comes, if any.
func (s *Server) claimedPartner(req *sipua.Request) *partnerSystem {
	if req.Method != sip.INVITE && req.Method != sip.MESSAGE && req.Method != sip.SUBSCRIBE {
		return nil
	}
	from, _ := req.From()
	if s.users.Identified(from) != nil { // a user's SIP identity may be of any domain
		return nil
	}
	for _, p := range *s.partners.Load() {
		if a := p.Agreement(); from == a.PSI || from.Domain() == a.Domain || strings.Contains(req.Header("P-Asserted-Identity"), "<"+string(a.PSI)+">") {
			return p
		}
	}
	return nil
}

// authenticate reports whether a request is the partner's. If not, it has answered it.
func (p *partnerSystem) authenticate(req *sipua.Request) bool {
	s, a, source := p.server, p.Agreement(), req.Peer.Addr
	asserted, _ := req.Asserted()
	problem := p.doubtsCertificate(req)
	switch datagram := req.Peer.Transport == sipua.UDP && p.gate == nil; {
	case problem != "":
	case source.Addr().Unmap() != a.Address.Addr(), datagram && source.Port() != a.Address.Port():
		problem = fmt.Sprintf("the request does not come from the address of the partner %s", a.Domain)
	case datagram && !s.config().Auth.Open(): // its source is too easily forged
		problem = "a partner without a secret must use TCP"
	case p.gate == nil && !a.OverTLS && req.Peer.Proxied && asserted != a.PSI: // a proxy's address is everybody's
		problem = "a partner behind a proxy needs a secret, or the core's word for its identity"
	case p.gate == nil:
		return true
	default:
		attempt := attemptIn(req, a.PSI)
		verdict := p.gate.Check(attempt)
		if verdict == login.Right {
			return true
		}
		if problem = "the partners' secrets differ, or this one's psi is not " + string(a.PSI); verdict != login.Wrong {
			challenge(req, p.gate, attempt, verdict)
			return false
		}
	}
	s.refuse(req, mcptt.Refuse(mcptt.WarnAuthorisationFailed).Because(problem))
	return false
}

func (p *partnerSystem) serve(r *request) *mcptt.Refusal {
	s := p.server
	switch {
	case r.Method == sip.MESSAGE:
		return p.errand(r)
	case r.Method == sip.SUBSCRIBE && r.Token("Event") == body.DirectoryEvent:
		return p.shareUsers(r)
	case r.Method == sip.INVITE && !isSession(r.Target()) && s.isTerminating(r):
		return p.terminate(r)
	case s.partnerOf(r.info.CallingUser) != p:
		return p.errNotItsUser(r.info.CallingUser)
	}
	r.user = p.guest(r.info.CallingUser, r.info.Vouched)
	if refusal := s.checkShare(r); refusal != nil {
		return refusal
	}
	switch {
	case r.Method == sip.INVITE:
		return s.invite(r)
	case r.Token("Event") == "conference":
		return s.subscribeToRoster(r)
	default:
		return &mcptt.Refusal{Status: statusBadEvent}
	}
}

// isTerminating tells the invitation of one of our users from a call that we are asked to host.
func (s *Server) isTerminating(r *request) bool {
	return strings.Contains(r.Header("Contact"), ";isfocus") || r.info.CallingGroup != "" || s.users.User(r.info.RequestURI) != nil
}

func (p *partnerSystem) errand(r *request) *mcptt.Refusal {
	if !p.server.forService(r) {
		return p.server.errOtherPSI()
	}
	switch r.info.Errand {
	case body.GetUserlist:
		return p.evaluate(r)
	case body.CallReleased:
		p.stopEvaluating(r.info.RequestURI, nil, "the call was released")
		r.OK()
		return nil
	case body.Userlist, body.AddUsers, body.RemoveUsers:
		return p.listed(r)
	default:
		return mcptt.Refuse(mcptt.WarnNotAllowed).Because("a partner's MESSAGE must be about the users of an ad hoc call")
	}
}

func (s *Server) errOtherPSI() *mcptt.Refusal {
	return mcptt.Refuse(mcptt.WarnNoController).Because("its psi is " + string(s.config().PSI))
}

// speaksFor reports whether the partner may act for the caller of a call that it hosts.
func (p *partnerSystem) speaksFor(caller mcptt.ID) bool {
	s, a := p.server, p.Agreement()
	if s.users.User(caller) == nil {
		return caller != "" && (caller.Domain() == a.Domain || slices.Contains(a.SpeaksFor, caller.Domain()))
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.forwarded[caller] || s.config().Adhoc.Host == a.Domain
}

func (p *partnerSystem) errNotItsUser(id mcptt.ID) *mcptt.Refusal {
	if id == "" {
		return mcptt.Refuse(mcptt.WarnNotAllowed).Because("the request names no calling user")
	}
	return mcptt.Refuse(mcptt.WarnNotAllowed).Because(fmt.Sprintf("%s is not a user of %s", id, p.Agreement().Domain))
}
