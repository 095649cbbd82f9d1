// Package idptest runs an identity provider for the tests of other packages.
package idptest

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/zitadel/oidc/v3/pkg/op"

	"muster/client"
	"muster/internal/certs"
	"muster/internal/idp"
	"muster/internal/server/config"
	"muster/internal/systest"
)

const providerClient = "muster"

// Provider is an OpenID Connect provider on loopback, over HTTPS. The protocol is zitadel/oidc's; ours is the storage.
type Provider struct {
	URL string
	t   testing.TB
	ca  *systest.CA
	key *ecdsa.PrivateKey

	mu       sync.Mutex
	policy   Policy
	sessions map[string]*session // by request ID, code or refresh token
	secrets  []string
}

// Policy is how a provider behaves.
type Policy struct {
	Life     time.Duration
	Audience string
	// Broad refuses to narrow scopes, Revoked refuses refresh tokens, and Down answers nothing but 503.
	Broad, Revoked, Down bool
}

// Start serves until the test ends.
func Start(t testing.TB, ca *systest.CA) *Provider {
	t.Helper()
	p := &Provider{t: t, ca: ca, policy: Policy{Life: time.Hour, Audience: providerClient}, sessions: map[string]*session{}}
	web := httptest.NewUnstartedServer(nil)
	p.URL = "https://" + web.Listener.Addr().String()
	pair, pairErr := ca.Issue(time.Hour, "127.0.0.1").Load()
	var keyErr error
	p.key, keyErr = ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	provider, err := op.NewProvider(&op.Config{CryptoKey: [32]byte{1}, CodeMethodS256: true, GrantTypeRefreshToken: true}, storage{p: p}, op.StaticIssuer(p.URL))
	if err := errors.Join(pairErr, keyErr, err); err != nil {
		t.Fatal(err)
	}
	web.Config.ErrorLog = log.New(io.Discard, "", 0)
	web.Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if p.now().Down {
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		provider.ServeHTTP(w, r)
	})
	web.TLS = &tls.Config{Certificates: []tls.Certificate{*pair}}
	web.StartTLS()
	t.Cleanup(web.Close)
	return p
}

func (p *Provider) now() Policy {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.policy
}

// Change alters the policy.
func (p *Provider) Change(change func(*Policy)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change(&p.policy)
}

// Secrets returns every code and refresh token so far.
func (p *Provider) Secrets() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return append([]string(nil), p.secrets...)
}

// Serves has a server take the provider's tokens, beside any passwords.
func (p *Provider) Serves(c *config.Config) {
	c.Auth.OIDC = config.OIDC{Provider: idp.Provider{Issuer: p.URL, ClientID: providerClient}, Audience: providerClient}
	c.TLS.CAFile = p.ca.File
}

// Browser follows a URL as the browser of a user who is signed in at the provider.
func (p *Provider) Browser(name string) func(string) error {
	return func(page string) error {
		roots, _ := certs.Authorities(p.ca.File)
		browser := http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, DisableKeepAlives: true}}
		req, err := http.NewRequestWithContext(context.Background(), http.MethodGet, page+"&login_hint="+name, nil)
		if err != nil {
			return err
		}
		res, err := browser.Do(req)
		if err != nil {
			return err
		}
		defer res.Body.Close()
		if text, _ := io.ReadAll(res.Body); !strings.Contains(string(text), "go back to Muster") {
			return fmt.Errorf("the browser shows %s: %s", res.Status, text)
		}
		return nil
	}
}

// LogsIn signs a client's user in by browser. It goes after the changes that name the server.
func (p *Provider) LogsIn(c *client.Config) {
	p.t.Helper()
	var err error
	c.Password, c.CAFile = "", p.ca.File
	if c.Login, err = client.LogIn(systest.Context(p.t), *c, p.Browser(c.ID.User())); err != nil {
		p.t.Fatal(err)
	}
}
