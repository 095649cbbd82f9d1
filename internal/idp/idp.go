// Package idp deals with an OpenID Connect identity provider (TS 33.180 annex B): the sign-in by browser and the
// renewal of tokens for a client, and the check of a token for a server.
package idp

import (
	"context"
	"crypto/tls"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"

	"muster/internal/certs"
)

// Scope is what a token is good for.
type Scope string

// The scopes of TS 33.180 B.4.2.2.
const (
	Service   Scope = "3gpp:mc:ptt_service"
	Documents Scope = "3gpp:mc:ptt_config_management_service"
	Keys      Scope = "3gpp:mc:ptt_key_management_service"
	Groups    Scope = "3gpp:mc:ptt_group_management_service"
)

const requestTimeout = 5 * time.Second

// Provider is an identity provider, and the name under which it knows our clients.
type Provider struct {
	Issuer   string `json:"issuer"`
	ClientID string `json:"client_id"`
}

// Challenge returns the WWW-Authenticate value that names the provider (RFC 8898 §4). The client ID is our extension.
func (p Provider) Challenge(realm string) string {
	return fmt.Sprintf(`Bearer realm=%q, scope=%q, authz_server=%q, client_id=%q`, realm, Service, p.Issuer, p.ClientID)
}

var parameter = regexp.MustCompile(`(\w+)\s*=\s*"([^"]*)"`)

// Named returns the provider in some WWW-Authenticate values, if there is one.
func Named(challenges []string) (p Provider, ok bool) {
	params, _ := Bearer(challenges)
	for _, match := range parameter.FindAllStringSubmatch(params, -1) {
		switch strings.ToLower(match[1]) {
		case "authz_server":
			p.Issuer = match[2]
		case "client_id":
			p.ClientID = match[2]
		}
	}
	return p, p.Issuer != "" && p.ClientID != ""
}

// Bearer returns what follows that scheme in the first header value that has it.
func Bearer(values []string) (string, bool) {
	for _, value := range values {
		if scheme, rest, _ := strings.Cut(strings.TrimSpace(value), " "); strings.EqualFold(scheme, "Bearer") {
			return strings.TrimSpace(rest), true
		}
	}
	return "", false
}

// CheckURL refuses a URL to which no token may go: any but HTTPS, or HTTP on this machine.
func CheckURL(text string) error {
	u, err := url.Parse(text)
	if err == nil && u.Host != "" && u.User == nil {
		addr, _ := netip.ParseAddr(u.Hostname())
		if u.Scheme == "https" || (u.Scheme == "http" && (addr.IsLoopback() || u.Hostname() == "localhost")) {
			return nil
		}
	}
	return fmt.Errorf("%.200q is not an https:// URL", text)
}

// mayCall holds a provider that is reached by HTTPS to that.
func (p Provider) mayCall(endpoint string) error {
	if strings.HasPrefix(p.Issuer, "https:") && !strings.HasPrefix(endpoint, "https:") {
		return fmt.Errorf("%.200q is not an https:// URL", endpoint)
	}
	return CheckURL(endpoint)
}

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(req *http.Request) (*http.Response, error) { return f(req) }

// web returns a client for the provider. That often has a public certificate where the servers have a private CA, so
// both are believed.
func (p Provider) web(caFile string) (*http.Client, error) {
	roots, err := certs.WithSystem(caFile)
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: &tls.Config{RootCAs: roots}, DisableKeepAlives: true}
	return &http.Client{
		Timeout: requestTimeout, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: roundTripper(func(req *http.Request) (*http.Response, error) {
			if err := p.mayCall(req.URL.String()); err != nil {
				return nil, err
			}
			res, err := transport.RoundTrip(req)
			if err == nil {
				res.Body = http.MaxBytesReader(nil, res.Body, 1<<20)
			}
			return res, err
		}),
	}, err
}

func (p Provider) discover(ctx context.Context, web *http.Client) (*oidc.Provider, error) {
	found, err := oidc.NewProvider(oidc.ClientContext(ctx, web), p.Issuer)
	if err != nil {
		return nil, p.unreachable(err)
	}
	return found, nil
}

func (p Provider) unreachable(err error) error {
	return fmt.Errorf("%w at %s: %.300s", ErrUnreachable, p.Issuer, certs.Cause(err).Error())
}
