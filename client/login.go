package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/icholy/digest"

	"muster/internal/idp"
	"muster/internal/mcptt/sipua"
)

// tokenRetry is the pause before a provider that did not renew a token is asked again.
const tokenRetry = 2 * time.Second

// Login is a user's sign-in at an OpenID Connect provider (TS 33.180 annex B). It renews its tokens for as long as the
// provider allows. Give the same one to every [Config] of that user and server.
type Login struct{ grant *idp.Grant }

// LogIn asks the server for its identity provider and has the user sign in there, within five minutes. open shows the
// user a URL; nil is the system's browser. A failure is a [*SettingError].
func LogIn(ctx context.Context, config Config, open func(url string) error) (*Login, error) {
	config.StateDir, config.Login, config.Password = "", nil, ""
	c, err := newClient(config)
	if err != nil {
		return nil, err
	}
	provider, err := c.findProvider(ctx)
	if c.sip.Close(); err != nil {
		return nil, err
	}
	if open == nil {
		open = idp.OpenBrowser
	}
	grant, err := idp.SignIn(ctx, provider, c.config.account(), config.CAFile, open)
	if err != nil {
		return nil, &SettingError{SettingLogin, fmt.Sprintf("The sign-in by browser failed: %v.", err), err}
	}
	return &Login{grant}, nil
}

// ResumeLogin takes up a [Login.Text], if it is for the same ID and server. It calls nobody.
func ResumeLogin(config Config, kept string) (*Login, error) {
	config, err := config.complete()
	if err != nil {
		return nil, err
	}
	grant, err := idp.Resume(kept, config.account(), config.CAFile)
	if err != nil {
		return nil, &SettingError{Setting: SettingLogin, Err: err}
	}
	return &Login{grant}, nil
}

// Text returns the sign-in, for [ResumeLogin]. It holds the refresh token: guard it like a password.
func (l *Login) Text() string { return l.grant.Text() }

// Keep calls keep with the Text, now and whenever that changes, in place of any earlier function. keep may not use l.
func (l *Login) Keep(keep func(text string)) { l.grant.Keep(keep) }

func (c Config) account() idp.Account { return idp.Account{ID: c.ID, Server: c.Server} }

func (c *Client) findProvider(ctx context.Context) (idp.Provider, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	l, err := c.connect(ctx)
	if err != nil {
		return idp.Provider{}, c.unreachable(err)
	}
	if err := mayCarryToken(l); err != nil {
		return idp.Provider{}, err
	}
	c.login.Mute = true
	res, err := c.newRegistration(l).register(ctx, 0) // which binds nothing, even where nobody is challenged
	if res == nil || outOfService(res.Status) {
		return idp.Provider{}, c.notRegistered(err)
	}
	provider, named := idp.Named(res.Headers("WWW-Authenticate"))
	if !named {
		return provider, &SettingError{SettingLogin, "The server offers no sign-in by browser. Use a password.", errors.New("no identity provider is named")}
	}
	if err := c.config.mayFollow(provider.Issuer); err != nil {
		return provider, &SettingError{Setting: SettingLogin, Err: err}
	}
	return provider, nil
}

// mayCarryToken refuses a way on which a token could be read, and then used by anyone.
func mayCarryToken(l *link) error {
	if l.peer.Transport == sipua.TLS || l.peer.Addr.Addr().IsLoopback() {
		return nil
	}
	return &SettingError{SettingTransport, "A sign-in by browser needs TLS. Choose that transport.", errors.New("a token may not travel in the clear")}
}

// heldToken returns the call server's token, or "" without a Login.
func (c Config) heldToken() string {
	if c.Login == nil {
		return ""
	}
	return c.Login.grant.Held(idp.CallServer).Text
}

// needToken makes sure of a token for a REGISTER. It waits for the provider only if the one in hand has expired, so
// that a slow provider holds up no call.
func (r *registration) needToken(ctx context.Context) error {
	login := r.client.config.Login
	if login == nil {
		return nil
	}
	if err := mayCarryToken(r.link); err != nil || time.Now().Before(login.grant.Held(idp.CallServer).Expires) {
		return err
	}
	switch _, err := login.grant.Token(ctx, idp.CallServer); {
	case errors.Is(err, idp.ErrEnded):
		return &SettingError{SettingLogin, fmt.Sprintf("Sign in by browser again, as %v.", err), err}
	case err != nil:
		return &SettingError{SettingLogin, fmt.Sprintf("The sign-in cannot be renewed: %v.", err), err}
	}
	return nil
}

// keepToken renews the call server's token halfway through its life, and has the registration show the new one.
func (c *Client) keepToken(ctx context.Context) {
	grant := c.config.Login.grant
	for shown, warned := "", false; ; {
		due := grant.Held(idp.CallServer).Due
		asked := time.Now()
		token, err := grant.Token(ctx, idp.CallServer)
		if stale := err == nil && !asked.Before(due) && token.Due.Equal(due); stale && !warned {
			warned = true
			c.events.put(LoginExpiring{At: token.Expires})
		} else if err == nil && !stale && warned {
			warned = false
			c.events.put(LoginExpiring{})
		}
		if err == nil && token.Text != shown {
			if shown != "" {
				signal(c.refresh)
			}
			shown = token.Text
		}
		wait := time.Until(token.Due)
		if wait <= 0 {
			wait = tokenRetry
		}
		select {
		case <-time.After(min(wait, registrationLifetime)):
		case <-ctx.Done():
			return
		}
	}
}

// tokenFor returns the source of a use's tokens, or nil without a Login.
func (c Config) tokenFor(use idp.Use) func(context.Context) (string, error) {
	if c.Login == nil {
		return nil
	}
	return func(ctx context.Context) (string, error) {
		token, err := c.Login.grant.Token(ctx, use)
		return token.Text, err
	}
}

// authorised sends a request to the call server with the user's token or password.
func (c Config) authorised(req *http.Request, transport http.RoundTripper) (*http.Response, error) {
	if c.Login == nil {
		return (&digest.Transport{Username: c.ID.User(), Password: c.Password, Transport: transport}).RoundTrip(req)
	}
	if idp.CheckURL(req.URL.String()) != nil {
		return nil, errors.New("a sign-in by browser needs an https:// URL")
	}
	token, err := c.tokenFor(idp.CallServer)(req.Context())
	if err != nil {
		return nil, err
	}
	req.Header.Set("Authorization", "Bearer "+token)
	return transport.RoundTrip(req)
}
