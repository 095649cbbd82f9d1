package server

import (
	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/login"
	"muster/internal/server/registry"
)

// identify returns the MCPTT ID of a request's sender, on the core's word or on the sender's own proof. Failing both,
// it has answered the request.
func (s *Server) identify(req *sipua.Request) (mcptt.ID, bool) {
	if asserted, ok := req.Asserted(); ok {
		user := s.users.Identified(asserted)
		if user == nil {
			s.refuse(req, errNoSuchIdentity(req, asserted))
			return "", false
		}
		return user.ID, true
	}
	from, err := req.From()
	if err != nil {
		s.refuse(req, mcptt.Malformed(err))
		return "", false
	}
	if user := s.users.Identified(from); user != nil {
		from = user.ID
	}
	return from, s.authenticate(req, from)
}

// authenticate reports whether a request is from the user whom it names. If not, it has answered it.
func (s *Server) authenticate(req *sipua.Request, from mcptt.ID) bool {
	attempt := attemptIn(req, from)
	attempt.SignedIn = s.overOwnConnection(req, from)
	if s.config().Auth.Open() || (req.Method != sip.REGISTER && attempt.SignedIn) {
		return true
	}
	if token := s.tokenIn(req); token != "" {
		return s.admitToken(req, from, token)
	}
	verdict := login.Missing
	if s.gate != nil {
		verdict = s.gate.Check(attempt)
	}
	switch {
	case verdict == login.Right && s.users.User(from) != nil:
		return true
	case verdict == login.Right, verdict == login.Wrong:
		s.log.Warn("refused a password", "user", from, "from", attempt.From)
		s.refuse(req, mcptt.Refuse(mcptt.WarnAuthorisationFailed).Because("the ID or the password is wrong"))
	case s.tokens != nil:
		challenge(req, s.gate, attempt, verdict, s.tokens.Challenge(s.config().Domain))
	default:
		challenge(req, s.gate, attempt, verdict)
	}
	return false
}

// overOwnConnection spares a call the challenge's round trip. A datagram's source is too easily forged for that,
// and a proxy's connection is everybody's.
func (s *Server) overOwnConnection(req *sipua.Request, user mcptt.ID) bool {
	return req.Peer.Transport.Connected() && !req.Peer.Proxied && s.users.HasDevice(user, func(d *registry.Device) bool {
		return !d.Peer.Proxied && d.Peer.Transport == req.Peer.Transport && d.Peer.Addr == req.Peer.Addr
	})
}

// attemptIn takes the source that a trusted proxy reports, so that its users are not all slowed together.
func attemptIn(req *sipua.Request, user mcptt.ID) login.Attempt {
	return login.Attempt{User: user, From: req.Peer.Host(), Method: string(req.Method), Authorization: req.Headers("Authorization")}
}

// challenge offers the gate's challenges, if there is a gate, and then the others.
func challenge(req *sipua.Request, gate *login.Gate, attempt login.Attempt, verdict login.Verdict, others ...string) {
	if verdict == login.Slowed { // not with 503, which a proxy takes for the whole server's failure
		seconds, why := gate.RetryAfter(attempt)
		refusal := mcptt.Refuse(mcptt.WarnAuthorisationFailed).Because(why)
		refusal.Status = sip.StatusTemporarilyUnavailable
		req.Refuse(refusal, sipua.Content{Headers: []sipua.Header{{Name: "Retry-After", Value: seconds}}})
		return
	}
	if gate != nil {
		others = append(gate.Challenges(attempt, verdict), others...)
	}
	var content sipua.Content
	for _, value := range others {
		content.Headers = append(content.Headers, sipua.Header{Name: "WWW-Authenticate", Value: value})
	}
	req.Respond(sip.StatusUnauthorized, content)
}
