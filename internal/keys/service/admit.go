package service

import (
	"errors"
	"net/http"
	"net/netip"
	"net/url"
	"strings"

	"muster/internal/idp"
	"muster/internal/keys/kms"
	"muster/internal/mcptt"
	"muster/internal/server/config"
	"muster/internal/server/login"
)

func (s *Service) believesAnyone(cfg *config.Config) bool {
	return !cfg.Auth.Digest && s.options.Bearer == nil
}

// admit returns whom a request is from: a user, or the call server. If neither, it has answered the request.
func (s *Service) admit(w http.ResponseWriter, r *http.Request, st *state) (mcptt.ID, bool) {
	id, err := mcptt.ParseID(strings.Trim(r.Header.Get(kms.IdentityHeader), `"`))
	scheme, _, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	switch {
	case s.options.Bearer != nil && strings.EqualFold(scheme, "Bearer"):
		return s.admitToken(w, r, st)
	case err != nil:
		http.Error(w, "name the user in the header "+kms.IdentityHeader, http.StatusBadRequest)
	case !s.believesAnyone(st.config):
		return id, s.admitPassword(w, r, st, id)
	case !kms.IsLoopback((&url.URL{Host: r.Host}).Hostname()):
		// A web page whose name has been pointed at loopback must not fetch keys.
		http.Error(w, `with auth.mode = "none", keys.url must name a loopback address`, http.StatusForbidden)
	case st.users[id] == nil && id != st.config.PSI:
		refuseStranger(w)
	default:
		return id, true
	}
	return "", false
}

// tokenError is a refusal that may be told to the sender.
type tokenError struct{ error }

func (e tokenError) Unwrap() error { return e.error }

func bearerOf(tokens *idp.Verifier) func(*http.Request) (mcptt.ID, error) {
	return func(r *http.Request) (mcptt.ID, error) {
		token, _ := idp.Bearer(r.Header.Values("Authorization"))
		pass, err := tokens.Verify(r.Context(), token, idp.Keys)
		if err != nil {
			return "", tokenError{err}
		}
		return pass.User, nil
	}
}

func refuseStranger(w http.ResponseWriter) {
	http.Error(w, "there is no such user; if the user is new, send the key service SIGHUP", http.StatusForbidden)
}

func (s *Service) admitToken(w http.ResponseWriter, r *http.Request, st *state) (mcptt.ID, bool) {
	switch id, err := s.options.Bearer(r); {
	case err != nil:
		s.log.Warn("refused a token", "from", r.RemoteAddr, "why", err)
		if !errors.As(err, new(tokenError)) {
			err = errors.New("the token is not accepted; sign in again")
		}
		idp.Refuse(w, err)
	case st.users[id] == nil:
		refuseStranger(w)
	default:
		return id, true
	}
	return "", false
}

func (s *Service) admitPassword(w http.ResponseWriter, r *http.Request, st *state, id mcptt.ID) bool {
	gate, known := s.users, st.users[id] != nil
	advice := "check the ID and the password; one that was set before there was a key service must be set again with musterd password"
	if id == st.config.PSI {
		gate, known, advice = s.server, true, "the call server and the key service must have the same keys.server_secret"
	}
	if gate == nil {
		http.Error(w, "no password is accepted for this identity; sign in with a token", http.StatusForbidden)
		return false
	}
	from, _ := netip.ParseAddrPort(r.RemoteAddr)
	attempt := login.Attempt{User: id, From: from.Addr(), Method: r.Method, URI: r.RequestURI, Authorization: r.Header.Values("Authorization")}
	verdict := gate.Check(attempt)
	switch {
	case verdict == login.Right && known:
		return true
	case verdict == login.Right:
		refuseStranger(w)
		return false
	case verdict == login.Wrong && gate == s.server: // the users' gate logs for itself
		s.log.Warn("refused a password", "user", id, "from", from.Addr())
	}
	gate.Refuse(w, attempt, verdict, advice)
	return false
}
