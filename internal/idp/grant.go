package idp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"muster/internal/mcptt"
)

const (
	grantFormat = 1
	// assumedLife is that of a token whose provider does not say.
	assumedLife = 2 * time.Minute
)

// Use is whom a token is shown to. Each gets one of its own, so that the call server holds none that fetches keys.
type Use int

// The uses.
const (
	CallServer Use = iota
	KeyService
)

var uses = [...][]string{CallServer: {string(Service), string(Documents)}, KeyService: {string(Keys), string(Groups)}}

// The errors that only the user can mend.
var (
	ErrEnded = errors.New("the sign-in has ended")
	ErrNewer = errors.New("the sign-in was kept by a newer Muster")
)

// Account is the user and the server for which a sign-in was made.
type Account struct {
	ID     mcptt.ID `json:"id"`
	Server string   `json:"server"`
}

// record is a grant as it is kept. It names the provider, so that no server can have the refresh token sent elsewhere.
type record struct {
	Version int `json:"version"`
	Account
	Provider
	TokenURL string   `json:"token_url"`
	Basic    []string `json:"scopes"`
	Refresh  string   `json:"refresh_token"`
}

// Token is an access token, and when it is to be renewed.
type Token struct {
	Text         string
	Due, Expires time.Time
}

func heldToken(t *oauth2.Token) Token {
	now, life := time.Now().Round(0), assumedLife // by the wall clock, which also runs while the computer sleeps
	if !t.Expiry.IsZero() {
		life = t.Expiry.Sub(now)
	}
	return Token{t.AccessToken, now.Add(life / 2), now.Add(life)}
}

// Grant is a sign-in, from which tokens are drawn. It is safe for concurrent use.
type Grant struct {
	web *http.Client
	// renewing is held across a request: a provider that changes the refresh token ends the sign-in if one is used twice.
	renewing sync.Mutex
	keep     func(string)
	// broad says that the provider refuses to narrow scopes; ended, that it refuses the refresh token.
	broad bool
	ended error

	mu     sync.Mutex
	record record
	tokens [len(uses)]Token
}

func newGrant(r record, web *http.Client) *Grant { return &Grant{record: r, web: web} }

// Resume takes up what Keep gave, if it is the account's.
func Resume(kept string, account Account, caFile string) (*Grant, error) {
	var r record
	switch err := json.Unmarshal([]byte(kept), &r); {
	case r.Version > grantFormat:
		return nil, ErrNewer
	case err != nil || r.Version != grantFormat || r.Account != account || r.Refresh == "":
		return nil, errors.New("no sign-in is kept for this user and server")
	}
	web, err := r.web(caFile)
	return newGrant(r, web), err
}

// IsKept tells a grant's text from a password.
func IsKept(text string) bool {
	var r record
	return json.Unmarshal([]byte(text), &r) == nil && r.Version > 0
}

// Text returns the grant, for Resume.
func (g *Grant) Text() string {
	g.renewing.Lock()
	defer g.renewing.Unlock()
	return g.record.text()
}

func (r record) text() string {
	text, _ := json.Marshal(r) // it holds only strings
	return string(text)
}

// Keep calls keep with the Text, now and whenever that changes.
func (g *Grant) Keep(keep func(string)) {
	g.renewing.Lock()
	defer g.renewing.Unlock()
	g.keep = keep
	g.save()
}

func (g *Grant) save() {
	if g.keep != nil {
		g.keep(g.record.text())
	}
}

// Held returns the token in hand, which may have expired or be empty. It does not wait.
func (g *Grant) Held(use Use) Token {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.tokens[use]
}

// Token returns a token that has not expired, renewing it if it is due. While the provider is away the old one serves.
func (g *Grant) Token(ctx context.Context, use Use) (Token, error) {
	if held := g.Held(use); time.Now().Before(held.Due) {
		return held, nil
	}
	err := g.renew(context.WithoutCancel(ctx), use) // giving up halfway could lose the new refresh token
	if held := g.Held(use); err == nil || time.Now().Before(held.Expires) {
		return held, nil
	}
	return Token{}, err
}

func (g *Grant) renew(ctx context.Context, use Use) error {
	g.renewing.Lock()
	defer g.renewing.Unlock()
	switch {
	case time.Now().Before(g.Held(use).Due):
		return nil
	case g.record.Refresh == "":
		return fmt.Errorf("%w: the identity provider gave no refresh token", ErrEnded)
	case g.ended != nil:
		return g.ended
	}
	token, err := g.ask(ctx, use)
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok && refused.ErrorCode == "invalid_scope" && !g.broad {
		g.broad = true
		token, err = g.ask(ctx, use)
	}
	if err != nil {
		if err = g.failure(err); errors.Is(err, ErrEnded) {
			g.ended = err
		}
		return err
	}
	g.mu.Lock()
	g.tokens[use] = heldToken(token)
	g.mu.Unlock()
	if token.RefreshToken != "" && token.RefreshToken != g.record.Refresh {
		g.record.Refresh = token.RefreshToken
		g.save()
	}
	return nil
}

// ask borrows the client credentials request, since oauth2's own refresh cannot name scopes (RFC 6749 §6).
func (g *Grant) ask(ctx context.Context, use Use) (*oauth2.Token, error) {
	request := clientcredentials.Config{
		ClientID: g.record.ClientID, TokenURL: g.record.TokenURL, AuthStyle: oauth2.AuthStyleInParams,
		EndpointParams: url.Values{"grant_type": {"refresh_token"}, "refresh_token": {g.record.Refresh}},
	}
	if !g.broad {
		request.Scopes = slices.Concat(g.record.Basic, uses[use])
	}
	return request.Token(oidc.ClientContext(ctx, g.web))
}

// failure leaves out the provider's own words, which may quote a token.
func (g *Grant) failure(err error) error {
	refused, answered := errors.AsType[*oauth2.RetrieveError](err)
	switch {
	case !answered:
		return g.record.unreachable(err)
	case slices.Contains([]string{"invalid_grant", "invalid_client", "unauthorized_client", "invalid_scope", "access_denied"}, refused.ErrorCode):
		return fmt.Errorf("%w: %w", ErrEnded, refusal(refused.ErrorCode, ""))
	default:
		return g.record.unreachable(fmt.Errorf("it answers %d", refused.Response.StatusCode))
	}
}
