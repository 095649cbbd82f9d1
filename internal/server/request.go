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

func (s *Server) onRequest(req *sipua.Request) {
	var handle handler
	switch req.Method {
	case sip.REGISTER:
		handle = s.register
	case sip.PUBLISH:
		handle = s.publish
	case sip.SUBSCRIBE:
		handle = s.subscribe
	case sip.INVITE:
		handle = s.invite
	case sip.MESSAGE:
		handle = s.message
	default:
		req.Unsupported()
		return
	}
	r, refusal := s.read(req)
	if refusal == nil {
		refusal = handle(r)
	}
	if refusal != nil {
		s.refuse(req, refusal)
	}
}

func (s *Server) refuse(req *sipua.Request, refusal *mcptt.Refusal, content ...sipua.Content) {
	from, _ := req.From()
	s.log.Info("refused", "method", req.Method, "user", from, "why", refusal)
	req.Refuse(refusal, content...)
}

// read finds out who sends a request. With auth.mode "none", From is believed.
func (s *Server) read(req *sipua.Request) (*request, *mcptt.Refusal) {
	from, err := req.From()
	if err != nil {
		return nil, mcptt.Malformed(err)
	}
	user := s.users.User(from)
	switch {
	case user == nil && (req.Method == sip.REGISTER || req.Method == sip.PUBLISH):
		return nil, mcptt.Refuse(mcptt.WarnAuthorisationFailed).Because(fmt.Sprintf("%s is not one of its users", from))
	case req.Method != sip.REGISTER && req.Method != sip.PUBLISH && len(s.users.Devices(from)) == 0:
		return nil, mcptt.Refuse(mcptt.WarnUserUnknown)
	}
	return readBodies(req, user)
}

func readBodies(req *sipua.Request, user *config.User) (*request, *mcptt.Refusal) {
	r := &request{Request: req, user: user}
	var err error
	if r.parts, r.info, err = req.Bodies(); err == nil {
		r.location, err = r.parts.Location()
		if r.info.Alert == body.True || r.info.Emergency == body.True { // an emergency is worth more than its position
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
	return r.Target().User() == s.config.PSI.User()
}
