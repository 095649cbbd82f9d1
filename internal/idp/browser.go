package idp

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os/exec"
	"runtime"
	"slices"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"muster/internal/mcptt"
)

const (
	// browserPatience is how long the user has to sign in.
	browserPatience = 5 * time.Minute
	callbackPath    = "/callback"
)

// SignIn runs the authorisation code flow with PKCE and a loopback redirect (RFC 8252). open shows a URL to the user.
func SignIn(ctx context.Context, p Provider, account Account, caFile string, open func(string) error) (*Grant, error) {
	web, err := p.web(caFile)
	if err != nil {
		return nil, err
	}
	found, err := p.discover(ctx, web)
	if err != nil {
		return nil, err
	}
	endpoint := found.Endpoint()
	if err := p.mayCall(endpoint.AuthURL); err != nil {
		return nil, fmt.Errorf("the identity provider's sign-in page: %w", err)
	}
	endpoint.AuthStyle = oauth2.AuthStyleInParams // a public client has no secret
	g := newGrant(record{Version: grantFormat, Account: account, Provider: p, TokenURL: endpoint.TokenURL, Basic: basicScopes(found)}, web)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, fmt.Errorf("cannot listen for the browser: %w", err)
	}
	flow := oauth2.Config{
		ClientID: p.ClientID, Endpoint: endpoint, RedirectURL: "http://" + listener.Addr().String() + callbackPath,
		Scopes: slices.Concat(g.record.Basic, uses[CallServer], uses[KeyService]),
	}
	state, nonce, verifier := rand.Text(), rand.Text(), oauth2.GenerateVerifier()
	page := flow.AuthCodeURL(state, oauth2.S256ChallengeOption(verifier), oidc.Nonce(nonce), oauth2.SetAuthURLParam("acr_values", "3gpp:acr:password"))
	reply, err := awaitReply(ctx, listener, state, func() error { return open(page) })
	switch {
	case err != nil:
		return nil, err
	case reply.Has("iss") && reply.Get("iss") != p.Issuer: // RFC 9207
		return nil, errors.New("the browser came back from another identity provider")
	case !reply.Has("code"):
		return nil, refusal(reply.Get("error"), reply.Get("error_description"))
	}
	ctx = oidc.ClientContext(ctx, web)
	token, err := flow.Exchange(ctx, reply.Get("code"), oauth2.VerifierOption(verifier))
	if err != nil {
		return nil, g.failure(err)
	}
	if err := checkIdentity(ctx, found.Verifier(&oidc.Config{ClientID: p.ClientID}), token, nonce, account.ID); err != nil {
		return nil, err
	}
	if g.record.Refresh = token.RefreshToken; token.RefreshToken == "" { // so this token must serve for everything
		g.tokens[CallServer], g.tokens[KeyService] = heldToken(token), heldToken(token)
	}
	return g, nil
}

// basicScopes asks for offline_access only where that is known, as some providers refuse it and others need it.
func basicScopes(found *oidc.Provider) []string {
	var offers struct {
		Scopes []string `json:"scopes_supported"`
	}
	if found.Claims(&offers) == nil && slices.Contains(offers.Scopes, oidc.ScopeOfflineAccess) {
		return []string{oidc.ScopeOpenID, oidc.ScopeOfflineAccess}
	}
	return []string{oidc.ScopeOpenID}
}

func checkIdentity(ctx context.Context, verifier *oidc.IDTokenVerifier, token *oauth2.Token, nonce string, want mcptt.ID) error {
	text, _ := token.Extra("id_token").(string)
	identity, err := verifier.Verify(ctx, text)
	if err != nil {
		return fmt.Errorf("the identity provider's ID token is not accepted: %w", err)
	}
	var claims struct {
		ID string `json:"mcptt_id"`
	}
	_ = identity.Claims(&claims) // the server has the last word
	switch id, _ := mcptt.ParseID(claims.ID); {
	case identity.Nonce != nonce:
		return errors.New("the identity provider's ID token is from another sign-in")
	case claims.ID != "" && id != want:
		return fmt.Errorf("the browser is signed in as %.100q, not as %s; sign out there, or change the MCPTT ID", claims.ID, want)
	}
	return nil
}

// awaitReply serves the redirect. A request without our state is anybody's, and ends nothing.
func awaitReply(ctx context.Context, listener net.Listener, state string, open func() error) (url.Values, error) {
	replies := make(chan url.Values, 1)
	web := &http.Server{ReadTimeout: requestTimeout, MaxHeaderBytes: maxToken, Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		reply := r.URL.Query()
		if r.URL.Path != callbackPath || subtle.ConstantTimeCompare([]byte(reply.Get("state")), []byte(state)) != 1 {
			http.NotFound(w, r)
			return
		}
		const text = "You can close this page and go back to Muster.\n"
		w.Header().Set("Content-Length", fmt.Sprint(len(text)))
		w.Header().Set("Cache-Control", "no-store")
		_, _ = w.Write([]byte(text))
		_ = http.NewResponseController(w).Flush()
		select {
		case replies <- reply:
		default:
		}
	})}
	go func() { _ = web.Serve(listener) }()
	defer listener.Close()
	defer web.Close()
	if err := open(); err != nil {
		return nil, fmt.Errorf("cannot open a browser: %w", err)
	}
	select {
	case reply := <-replies:
		return reply, nil
	case <-time.After(browserPatience):
		return nil, fmt.Errorf("nobody signed in in the browser within %.0f minutes", browserPatience.Minutes())
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// OpenBrowser shows a page in the system's browser.
func OpenBrowser(page string) error {
	opener := map[string][]string{"windows": {"rundll32", "url.dll,FileProtocolHandler"}, "darwin": {"open"}}[runtime.GOOS]
	if opener == nil {
		opener = []string{"xdg-open"}
	}
	cmd := exec.Command(opener[0], append(opener[1:], page)...)
	if err := cmd.Start(); err != nil {
		return err
	}
	exited := make(chan error, 1)
	go func() { exited <- cmd.Wait() }()
	select {
	case err := <-exited:
		if err != nil {
			return fmt.Errorf("%s: %w", opener[0], err)
		}
	case <-time.After(time.Second): // it may last as long as the browser
	}
	return nil
}

func refusal(code, description string) error {
	return fmt.Errorf("the identity provider says %.200q", cmp.Or(description, code))
}
