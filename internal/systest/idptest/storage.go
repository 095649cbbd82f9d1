package idptest

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"

	"muster/internal/systest"
)

// storage is what the code flow and refreshing need of op.Storage. Each refresh token works once.
type storage struct {
	op.Storage
	p *Provider
}

func (s storage) put(key string, to *session) string {
	s.p.mu.Lock()
	defer s.p.mu.Unlock()
	s.p.sessions[key], s.p.secrets = to, append(s.p.secrets, key)
	return key
}

func (s storage) get(key string, once bool) (*session, error) {
	s.p.mu.Lock()
	defer s.p.mu.Unlock()
	found := s.p.sessions[key]
	if found == nil || s.p.policy.Revoked {
		return nil, errors.New("unknown")
	}
	if once {
		delete(s.p.sessions, key)
	}
	now := *found
	now.audience, now.scopes = s.p.policy.Audience, now.Scopes
	return &now, nil
}

func (s storage) CreateAuthRequest(_ context.Context, r *oidc.AuthRequest, _ string) (op.AuthRequest, error) {
	if r.CodeChallengeMethod != oidc.CodeChallengeMethodS256 || !slices.Contains(r.ACRValues, "3gpp:acr:password") {
		return nil, errors.New("TS 33.180 B.4.2.2 asks for S256 and acr_values")
	}
	made := &session{AuthRequest: *r, id: rand.Text()}
	s.put(made.id, made)
	return made, nil
}

func (s storage) AuthRequestByID(_ context.Context, id string) (op.AuthRequest, error) {
	return s.get(id, false)
}

func (s storage) AuthRequestByCode(_ context.Context, code string) (op.AuthRequest, error) {
	return s.get(code, true)
}

func (s storage) SaveAuthCode(_ context.Context, id, code string) error {
	found, err := s.get(id, true)
	s.put(code, found)
	return err
}

func (s storage) TokenRequestByRefreshToken(_ context.Context, token string) (op.RefreshTokenRequest, error) {
	found, err := s.get(token, false)
	if err == nil {
		found.broad = s.p.now().Broad
	}
	return found, err
}

func (s storage) CreateAccessAndRefreshTokens(_ context.Context, r op.TokenRequest, used string) (id, refresh string, expires time.Time, err error) {
	_, _ = s.get(used, true)
	return rand.Text(), s.put(rand.Text(), r.(*session)), time.Now().Add(s.p.now().Life), nil
}

func (storage) GetPrivateClaimsFromScopes(_ context.Context, user, _ string, scopes []string) (map[string]any, error) {
	return map[string]any{"mcptt_id": systest.ID(user), "scope": strings.Join(scopes, " ")}, nil
}

func (storage) SetUserinfoFromScopes(_ context.Context, info *oidc.UserInfo, user, _ string, _ []string) error {
	info.Subject = user
	info.AppendClaims("mcptt_id", systest.ID(user))
	return nil
}

func (storage) DeleteAuthRequest(context.Context, string) error { return nil }
func (s storage) GetClientByClientID(context.Context, string) (op.Client, error) {
	return nativeClient{url: s.p.URL}, nil
}
func (s storage) SigningKey(context.Context) (op.SigningKey, error) { return signingKey{s.p.key}, nil }
func (s storage) KeySet(context.Context) ([]op.Key, error) {
	return []op.Key{signingKey{s.p.key.Public()}}, nil
}
func (storage) SignatureAlgorithms(context.Context) ([]jose.SignatureAlgorithm, error) {
	return []jose.SignatureAlgorithm{jose.ES256}, nil
}

type signingKey struct{ key any }

func (k signingKey) Key() any                                  { return k.key }
func (signingKey) ID() string                                  { return "1" }
func (signingKey) Use() string                                 { return "sig" }
func (signingKey) Algorithm() jose.SignatureAlgorithm          { return jose.ES256 }
func (signingKey) SignatureAlgorithm() jose.SignatureAlgorithm { return jose.ES256 }

// session is a sign-in. Its user is the request's login_hint.
type session struct {
	oidc.AuthRequest
	id, audience string
	scopes       []string
	broad        bool
}

func (s *session) GetID() string         { return s.id }
func (s *session) GetACR() string        { return s.ACRValues[0] }
func (*session) GetAMR() []string        { return []string{"pwd"} }
func (s *session) GetAudience() []string { return []string{s.audience} }
func (*session) GetAuthTime() time.Time  { return time.Now() }
func (s *session) GetClientID() string   { return s.ClientID }
func (s *session) GetNonce() string      { return s.Nonce }
func (s *session) GetScopes() []string   { return s.scopes }
func (s *session) GetSubject() string    { return s.LoginHint }
func (*session) Done() bool              { return true }
func (s *session) GetCodeChallenge() *oidc.CodeChallenge {
	return &oidc.CodeChallenge{Challenge: s.CodeChallenge, Method: s.CodeChallengeMethod}
}

func (s *session) SetCurrentScopes(scopes []string) {
	if !s.broad {
		s.scopes = scopes
	}
}

// nativeClient is Muster as the provider knows it: public, with a loopback redirect.
type nativeClient struct {
	op.Client
	url string
}

func same(scopes []string) []string { return scopes }

func (nativeClient) GetID() string                       { return providerClient }
func (nativeClient) RedirectURIs() []string              { return []string{"http://127.0.0.1/callback"} }
func (nativeClient) ApplicationType() op.ApplicationType { return op.ApplicationTypeNative }
func (nativeClient) AuthMethod() oidc.AuthMethod         { return oidc.AuthMethodNone }
func (nativeClient) ResponseTypes() []oidc.ResponseType {
	return []oidc.ResponseType{oidc.ResponseTypeCode}
}
func (nativeClient) GrantTypes() []oidc.GrantType {
	return []oidc.GrantType{oidc.GrantTypeCode, oidc.GrantTypeRefreshToken}
}
func (c nativeClient) LoginURL(id string) string                                  { return c.url + "/authorize/callback?id=" + id }
func (nativeClient) AccessTokenType() op.AccessTokenType                          { return op.AccessTokenTypeJWT }
func (nativeClient) IDTokenLifetime() time.Duration                               { return time.Hour }
func (nativeClient) DevMode() bool                                                { return false }
func (nativeClient) IsScopeAllowed(scope string) bool                             { return strings.HasPrefix(scope, "3gpp:mc:") }
func (nativeClient) IDTokenUserinfoClaimsAssertion() bool                         { return true }
func (nativeClient) ClockSkew() time.Duration                                     { return 0 }
func (nativeClient) RestrictAdditionalIdTokenScopes() func([]string) []string     { return same } //nolint:revive // the library's spelling
func (nativeClient) RestrictAdditionalAccessTokenScopes() func([]string) []string { return same }
