package idp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"

	"muster/internal/mcptt"
)

const (
	maxToken = 16 << 10
	// askingPause spaces out our requests to the provider. Each forged token would otherwise cause one.
	askingPause = time.Second
)

// ErrUnreachable says that nothing is known against a token or a sign-in, but that the provider could not be asked.
var ErrUnreachable = errors.New("cannot reach the identity provider")

// Verifier checks access tokens that are JWTs. It is safe for concurrent use.
type Verifier struct {
	Provider
	audience string
	web      *http.Client
	// discovering is held while the provider is looked up, which is left until the first token so that a server starts
	// without it.
	discovering sync.Mutex
	failure     error
	failed      time.Time
	verifier    atomic.Pointer[oidc.IDTokenVerifier]
}

// Pass is what a good token says.
type Pass struct {
	User    mcptt.ID
	Expires time.Time
	Scopes  []Scope
}

// NewVerifier returns a verifier of the tokens that a provider issues for an audience.
func NewVerifier(p Provider, audience, caFile string) (*Verifier, error) {
	web, err := p.web(caFile)
	return &Verifier{Provider: p, audience: audience, web: web}, err
}

func (v *Verifier) ready(ctx context.Context) (*oidc.IDTokenVerifier, error) {
	if known := v.verifier.Load(); known != nil {
		return known, nil
	}
	v.discovering.Lock()
	defer v.discovering.Unlock()
	if v.verifier.Load() == nil && time.Since(v.failed) > askingPause {
		found, err := v.discover(ctx, v.web)
		if v.failure, v.failed = err, time.Now(); err == nil {
			v.verifier.Store(found.VerifierContext(oidc.ClientContext(ctx, paced(*v.web)), &oidc.Config{SkipClientIDCheck: true}))
		}
	}
	return v.verifier.Load(), v.failure
}

// paced is for the key set, which go-oidc fetches one request at a time, and only for a signature that it does not know.
func paced(web http.Client) *http.Client {
	var last atomic.Int64
	next := web.Transport
	web.Transport = roundTripper(func(req *http.Request) (*http.Response, error) {
		time.Sleep(min(askingPause, time.Until(time.Unix(0, last.Load()).Add(askingPause))))
		last.Store(time.Now().UnixNano())
		return next.RoundTrip(req)
	})
	return &web
}

// Verify checks a token's signature, issuer, audience, expiry and scope. Its error never quotes the token.
func (v *Verifier) Verify(ctx context.Context, token string, scope Scope) (Pass, error) {
	if len(token) > maxToken {
		return Pass{}, fmt.Errorf("the token is longer than %d KiB", maxToken>>10)
	}
	verifier, err := v.ready(context.WithoutCancel(ctx))
	if err != nil {
		return Pass{}, err
	}
	verified, err := verifier.Verify(ctx, token)
	switch {
	case errors.As(err, new(*oidc.TokenExpiredError)):
		return Pass{}, errors.New("the token has expired")
	case err != nil && strings.Contains(err.Error(), "fetching keys"): // go-oidc has no type for it
		return Pass{}, v.unreachable(errors.New("its signing keys cannot be fetched"))
	case err != nil:
		return Pass{}, fmt.Errorf("the token is not a JWT that %s has signed", v.Issuer)
	case !slices.Contains(verified.Audience, v.audience):
		return Pass{}, fmt.Errorf("the token is for another audience than %s", v.audience)
	}
	var claims struct {
		ID    string `json:"mcptt_id"`
		Scope scopes `json:"scope"`
		SCP   scopes `json:"scp"`
	}
	err = verified.Claims(&claims)
	pass := Pass{Expires: verified.Expiry, Scopes: append(claims.Scope, claims.SCP...)}
	if err != nil || !slices.Contains(pass.Scopes, scope) {
		return Pass{}, fmt.Errorf("the token lacks the scope %s", scope)
	}
	if pass.User, err = mcptt.ParseID(claims.ID); err != nil {
		return Pass{}, errors.New("the token has no mcptt_id")
	}
	return pass, nil
}

// VerifyFor is Verify for a token that must be one user's.
func (v *Verifier) VerifyFor(ctx context.Context, token string, scope Scope, user mcptt.ID) (Pass, error) {
	pass, err := v.Verify(ctx, token, scope)
	if err == nil && pass.User != user {
		return Pass{}, fmt.Errorf("the token is that of %s", pass.User)
	}
	return pass, err
}

// scopes is a claim that providers write as one text (RFC 9068) or as a list.
type scopes []Scope

func (s *scopes) UnmarshalJSON(data []byte) error {
	var text string
	if json.Unmarshal(data, &text) != nil {
		return json.Unmarshal(data, (*[]Scope)(s))
	}
	for word := range strings.FieldsSeq(text) {
		*s = append(*s, Scope(word))
	}
	return nil
}

// Refuse answers an HTTP request whose token has failed (RFC 6750 §3).
func Refuse(w http.ResponseWriter, err error) {
	if errors.Is(err, ErrUnreachable) {
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
		return
	}
	w.Header().Set("WWW-Authenticate", `Bearer error="invalid_token"`)
	http.Error(w, err.Error(), http.StatusUnauthorized)
}
