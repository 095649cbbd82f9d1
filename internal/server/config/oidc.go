package config

import (
	"cmp"
	"strings"

	"muster/internal/idp"
)

// OIDC is the identity provider whose tokens sign users in. The zero value is none.
type OIDC struct {
	idp.Provider
	// Audience is what a token's aud must hold.
	Audience string
}

// On reports whether tokens are taken.
func (o OIDC) On() bool { return o.Issuer != "" }

// Open reports whether whoever connects is believed.
func (a Auth) Open() bool { return !a.Digest && !a.OIDC.On() }

// Verifier returns the checker of tokens, or nil if none are taken.
func (c *Config) Verifier() (*idp.Verifier, error) {
	if o := c.Auth.OIDC; o.On() {
		return idp.NewVerifier(o.Provider, o.Audience, c.TLS.CAFile)
	}
	return nil, nil
}

func readOIDC(t *table, wanted bool) (o OIDC) {
	if !wanted {
		if t.present() {
			t.fail(`needs auth.mode = "oidc" or "digest+oidc"`)
		}
		return o
	}
	defer t.refuseUnknownKeys()
	issuer, client := t.require("issuer"), t.require("client_id")
	var given bool
	if o.Issuer, given = issuer.text(); given {
		if err := idp.CheckURL(o.Issuer); err != nil {
			issuer.fail("%v", err)
		}
	}
	if o.ClientID, _ = client.text(); strings.ContainsAny(o.ClientID, `"\`) {
		client.fail("must hold no quote or backslash")
	}
	audience, _ := t.get("audience").text()
	o.Audience = cmp.Or(audience, o.ClientID)
	return o
}
