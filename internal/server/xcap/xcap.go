// Package xcap serves the user profile and the service configuration of TS 24.484, whole and read-only (RFC 4825).
package xcap

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/icholy/digest"

	"muster/internal/idp"
	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/server/config"
	"muster/internal/server/login"
)

// Root is the path under which the documents are.
const Root = "/xcap-root/"

type handler struct {
	config func() *config.Config
	gate   *login.Gate
	tokens *idp.Verifier
}

// Handler serves the documents of the current configuration. Without a gate and a verifier it serves anyone.
func Handler(current func() *config.Config, gate *login.Gate, tokens *idp.Verifier) http.Handler {
	h, mux := handler{current, gate, tokens}, http.NewServeMux()
	for pattern, serve := range h.routes() {
		mux.Handle(pattern, serve)
	}
	return mux
}

func (h handler) routes() map[string]http.HandlerFunc {
	return map[string]http.HandlerFunc{
		"GET " + Root + body.UserProfilePath("{user}"): h.serveProfile,
		"GET " + Root + body.ServiceConfigPath:         h.serveService,
	}
}

func (h handler) serveProfile(w http.ResponseWriter, r *http.Request) {
	cfg := h.config()
	id, _ := mcptt.ParseID(r.PathValue("user"))
	if !h.admits(w, r, cfg, id) {
		return
	}
	if user := find(cfg, id); user != nil {
		serve(w, r, userProfile(cfg, user))
	} else {
		http.NotFound(w, r)
	}
}

func (h handler) serveService(w http.ResponseWriter, r *http.Request) {
	if cfg := h.config(); h.admits(w, r, cfg, sender(r, cfg.Domain)) {
		serve(w, r, serviceConfig(cfg))
	}
}

// sender returns whom a request for a document that is nobody's own claims to be from.
func sender(r *http.Request, domain string) mcptt.ID {
	claim := strings.Trim(r.Header.Get("X-3GPP-Intended-Identity"), `"`) // TS 24.109 §4.2
	if credentials, err := digest.ParseCredentials(r.Header.Get("Authorization")); err == nil && claim == "" {
		if claim = credentials.Username; !strings.Contains(claim, "@") {
			claim += "@" + domain
		}
	}
	id, _ := mcptt.ParseID(claim)
	return id
}

// admits reports whether a request is from a user. If not, it has answered it.
func (h handler) admits(w http.ResponseWriter, r *http.Request, cfg *config.Config, user mcptt.ID) bool {
	if token, ok := idp.Bearer(r.Header.Values("Authorization")); ok && h.tokens != nil {
		return h.admitsToken(w, r, cfg, user, token)
	}
	if h.tokens != nil {
		defer w.Header().Del("Www-Authenticate") // which matters only if the password is right
		w.Header().Set("Www-Authenticate", h.tokens.Challenge(cfg.Domain))
	}
	if h.gate == nil {
		if h.tokens != nil {
			http.Error(w, "Give the token of the document's user.", http.StatusUnauthorized)
		}
		return h.tokens == nil
	}
	from, _ := netip.ParseAddrPort(r.RemoteAddr)
	attempt := login.Attempt{User: user, From: from.Addr(), Method: r.Method, URI: r.RequestURI, Authorization: r.Header.Values("Authorization")}
	verdict := h.gate.Check(attempt)
	if verdict == login.Right && find(cfg, user) != nil {
		return true
	}
	h.gate.Refuse(w, attempt, verdict, "Give the ID and the password of the document's user.")
	return false
}

// admitsToken takes any user's token for a request that names nobody.
func (h handler) admitsToken(w http.ResponseWriter, r *http.Request, cfg *config.Config, user mcptt.ID, token string) bool {
	pass, err := h.tokens.Verify(r.Context(), token, idp.Documents)
	anybodys := user == "" && r.PathValue("user") == ""
	if err == nil && ((pass.User != user && !anybodys) || find(cfg, pass.User) == nil) {
		err = errors.New("the token is not that of the document's user")
	}
	if err != nil {
		idp.Refuse(w, err)
	}
	return err == nil
}

func find(cfg *config.Config, id mcptt.ID) *config.User {
	if i := slices.IndexFunc(cfg.Users, func(u *config.User) bool { return u.ID == id }); i >= 0 {
		return cfg.Users[i]
	}
	return nil
}

func serve(w http.ResponseWriter, r *http.Request, document body.Part) {
	sum := sha256.Sum256(document.Data)
	w.Header().Set("Content-Type", string(document.Type))
	w.Header().Set("ETag", fmt.Sprintf(`"%x"`, sum[:12]))
	w.Header().Set("Cache-Control", "private, no-cache")
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(document.Data))
}
