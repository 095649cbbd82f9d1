// Package partner keeps in touch with another MCPTT system's server: whether it answers, what ends if it stops, and
// who of its users match a call's criteria.
package partner

import (
	"context"
	"crypto/tls"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/config"
)

const (
	// Patience is how long a request waits for a sign of life: its own response, or that to a probe.
	Patience = time.Second
	// messageTimeout bounds the wait for the response to a MESSAGE.
	messageTimeout = 4 * time.Second
)

// Link is the way to one partner. It is safe for concurrent use.
type Link struct {
	// Dial, for a partner over TLS, and OnDistrust are set before use. The latter learns of each new reason for which TLS cannot be set up.
	Dial       *tls.Config
	OnDistrust func(why string)

	endpoint  *sipua.Endpoint
	own       mcptt.ID
	agreement atomic.Pointer[config.Partner]
	login     *sipua.Login
	// poke asks for a probe now; hungUp says that the connection has closed, and spoke that one not up has sent a request.
	poke, hungUp, spoke chan struct{}

	mu     sync.Mutex
	health health
	// since is when it last came up, and heard when it last answered a probe. isUp is closed while it is up.
	since, heard time.Time
	isUp         chan struct{}
	// overUDP says that it has never accepted a connection.
	overUDP, hasTCP bool
	ties            map[*Tie]bool
	// distrust is why the last TLS handshake failed, if it did.
	distrust string
}

// Tie is something that cannot go on without the partner.
type Tie struct {
	// User and Group, where set, are whose it is and in which call.
	User, Group mcptt.ID
	// End must not wait.
	End func(mcptt.ReleaseReason)
}

// NewLink returns a link that nobody watches yet. own is this server's identity.
func NewLink(endpoint *sipua.Endpoint, own mcptt.ID, agreement *config.Partner) *Link {
	l := &Link{
		endpoint: endpoint, own: own, login: &sipua.Login{Username: strings.TrimPrefix(string(own), "sip:"), Password: agreement.Secret},
		poke: make(chan struct{}, 1), hungUp: make(chan struct{}, 1), spoke: make(chan struct{}, 1),
		isUp: make(chan struct{}), ties: map[*Tie]bool{},
	}
	l.agreement.Store(agreement)
	return l
}

// Agreement returns the partner's settings as last loaded.
func (l *Link) Agreement() *config.Partner { return l.agreement.Load() }

// Renew takes settings whose Link is the same.
func (l *Link) Renew(agreement *config.Partner) { l.agreement.Store(agreement) }

// Address returns the addressing of a request to the partner's service.
func (l *Link) Address() sipua.Address {
	a := l.Agreement()
	peer := sipua.Peer{Transport: sipua.TCP, Addr: a.Address, Redial: a.Address}
	l.mu.Lock()
	defer l.mu.Unlock()
	if a.OverTLS {
		peer.Transport, peer.Dial = sipua.TLS, l.Dial
	} else if l.overUDP {
		peer = sipua.Peer{Transport: sipua.UDP, Addr: a.Address}
	}
	return sipua.Address{Peer: peer, From: l.own, To: a.PSI, Login: l.login}
}

// Tell sends a MESSAGE. A refusal is returned as the error, a *mcptt.Refusal.
func (l *Link) Tell(ctx context.Context, parts ...body.Part) error {
	ctx, cancel := context.WithTimeout(ctx, messageTimeout)
	defer cancel()
	_, err := sipua.Succeeded(l.endpoint.Do(ctx, l.Address(), sip.MESSAGE, sipua.Content{Headers: sipua.FromServer(l.own), Parts: parts}))
	return err
}

// Tie has t ended if the partner is lost, until the function that it returns is called.
func (l *Link) Tie(t *Tie) (untie func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ties[t] = true
	return func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		delete(l.ties, t)
	}
}

// Ties returns what depends on the partner now.
func (l *Link) Ties() []*Tie {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Collect(maps.Keys(l.ties))
}

// Cut ends all that depends on the partner.
func (l *Link) Cut(reason mcptt.ReleaseReason) {
	for _, t := range l.Ties() {
		t.End(reason)
	}
}

// Silence says that the partner does not answer, in a dispatcher's words.
func (l *Link) Silence() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.distrust != "" {
		return l.Agreement().Name + "'s server has not proved who it is"
	}
	return l.Agreement().Name + " does not answer"
}

// Explain says what the partner's refusal was.
func (l *Link) Explain(r *mcptt.Refusal) string {
	name := l.Agreement().Name
	if r.Status == sip.StatusUnauthorized || r.Status == sip.StatusProxyAuthRequired {
		return name + " does not accept this server's secret"
	}
	if r.Warning == mcptt.WarnAuthorisationFailed && !strings.Contains(r.Detail, "partner") { // it took us for a user
		return name + " does not have this server as a partner; it needs a [[partner]] with the domain " + l.own.Domain()
	}
	return name + ": " + r.Words()
}
