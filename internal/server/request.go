package server

import (
	"fmt"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/config"
)

// handler serves a request from a configured user. It either responds, or returns the refusal to send.
type handler func(*request) *mcptt.Refusal

// request is a request with its sender known and its common bodies read.
type request struct {
	*sipua.Request
	user     *config.User
	parts    body.Parts
	info     body.Info
	location body.Location
}

// fromUser serves a request outside any dialog that is no partner's.
func (s *Server) fromUser(req *sipua.Request) {
	var handle handler
	switch req.Method {
	case sip.REGISTER:
		if handle = s.register; isThirdParty(req) {
			if refusal := s.registerFor(req); refusal != nil {
				s.refuse(req, refusal)
			}
			return
		}
	case sip.PUBLISH:
		handle = s.publish
	case sip.SUBSCRIBE:
		handle = s.orRelayed(s.subscribe)
	case sip.INVITE:
		handle = s.orRelayed(s.invite)
	case sip.MESSAGE:
		handle = s.message
	default:
		req.Unsupported()
		return
	}
	from, known := s.identify(req)
	if !known {
		return
	}
	r, refusal := s.read(req, from)
	if refusal == nil {
		refusal = s.checkIdentities(r)
	}
	if refusal == nil {
		refusal = s.admit(r)
	}
	if refusal == nil {
		refusal = handle(r)
	}
	if refusal != nil {
		s.refuse(req, refusal)
	}
}

func (s *Server) refuse(req *sipua.Request, refusal *mcptt.Refusal, content ...sipua.Content) {
	from, _ := req.From()
	s.log.Info("refused", "method", req.Method, "user", from, "from", req.Peer.Host(), "why", refusal)
	if s.tallies.refused.Add(1); refusal.Status == sip.StatusServiceUnavailable {
		s.tallies.overloaded.Add(1)
	}
	req.Refuse(refusal, content...)
}

// read takes a request whose sender has been established.
func (s *Server) read(req *sipua.Request, from mcptt.ID) (*request, *mcptt.Refusal) {
	user := s.users.User(from)
	switch {
	case user == nil && (req.Method == sip.REGISTER || req.Method == sip.PUBLISH):
		return nil, mcptt.Refuse(mcptt.WarnAuthorisationFailed).Because(fmt.Sprintf("%s is not one of its users", from))
	case user == nil, req.Method != sip.REGISTER && req.Method != sip.PUBLISH && !s.users.IsRegistered(from):
		return nil, mcptt.Refuse(mcptt.WarnUserUnknown)
	}
	return readBodies(req, user)
}

func readBodies(req *sipua.Request, user *config.User) (*request, *mcptt.Refusal) {
	r := &request{Request: req, user: user}
	var err error
	if r.parts, r.info, err = req.Bodies(); err == nil {
		r.location, err = r.parts.Location()
		if kind, _ := r.info.Kind(); r.info.Alert == body.True || r.info.GroupAlert == body.True || kind == mcptt.Emergency { // an emergency is worth more than its position
			err = nil
		}
	}
	if err != nil {
		return nil, mcptt.Malformed(err)
	}
	return r, nil
}

// forService reports whether a request is addressed to the server's PSI. The host may be the server's address.
func (s *Server) forService(r *request) bool {
	return r.Target().User() == s.config().PSI.User()
}
