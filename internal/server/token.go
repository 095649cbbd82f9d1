package server

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/idp"
	"muster/internal/mcptt"
	"muster/internal/mcptt/sipua"
)

// tokenIn returns a request's access token, from its info body (TS 24.379 §7.3) or its header (RFC 8898), or "".
func (s *Server) tokenIn(req *sipua.Request) string {
	if s.tokens == nil {
		return ""
	}
	if token, ok := idp.Bearer(req.Headers("Authorization")); ok || (req.Method != sip.REGISTER && req.Method != sip.PUBLISH) {
		return token
	}
	_, info, _ := req.Bodies() // one that cannot be read has no token
	return info.AccessToken
}

// admitToken reports whether a token is the user's. If not, it has answered the request.
func (s *Server) admitToken(req *sipua.Request, user mcptt.ID, token string) bool {
	pass, err := s.tokens.VerifyFor(context.Background(), token, idp.Service, user)
	switch {
	case errors.Is(err, idp.ErrUnreachable):
		s.refuse(req, &mcptt.Refusal{Status: sip.StatusServiceUnavailable, Detail: err.Error()})
	case err != nil:
		s.refuse(req, mcptt.Refuse(mcptt.WarnAuthorisationFailed).Because(err.Error()))
	case slices.Contains(pass.Scopes, idp.Keys) && !s.broadTokenSeen.Swap(true):
		s.log.Warn("a token that this server was given also opens the key service; have the identity provider narrow scopes at a refresh", "user", user)
	}
	req.ProvenUntil = pass.Expires
	return err == nil
}

// provenFor shortens a registration to the life of the token that made it.
func (r *request) provenFor(lifetime time.Duration) time.Duration {
	if r.ProvenUntil.IsZero() {
		return lifetime
	}
	return max(0, min(lifetime, time.Until(r.ProvenUntil)))
}
