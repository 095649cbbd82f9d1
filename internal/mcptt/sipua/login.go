package sipua

import (
	"slices"
	"strings"
	"sync"

	"github.com/emiago/sipgo/sip"
	"github.com/icholy/digest"
)

// Login answers digest challenges (RFC 8760). It remembers the server's last and the proxy's last, so that later
// requests need no second trip.
type Login struct {
	Username, Password string
	// Token, if set, answers a server's Bearer challenge (RFC 8898), and leaves the password for proxies. It must not wait.
	Token func() string
	// Mute leaves the server's challenges unanswered, for a caller who only wants to read them.
	Mute bool

	mu sync.Mutex
	// answers holds them by the header that answers each.
	answers map[string]*answer
	// bearer says that the server has asked for a token.
	bearer bool
}

type answer struct {
	challenge *digest.Challenge
	count     int
}

var answerHeaders = map[int][2]string{
	sip.StatusUnauthorized:      {"WWW-Authenticate", "Authorization"},
	sip.StatusProxyAuthRequired: {"Proxy-Authenticate", "Proxy-Authorization"},
}

// learn takes the first challenge of a response that it can answer, and reports whether there was one.
func (l *Login) learn(res *Response) bool {
	names, challenged := answerHeaders[res.Status]
	if l == nil || !challenged {
		return false
	}
	if res.Status == sip.StatusUnauthorized {
		l.mu.Lock()
		l.bearer = slices.ContainsFunc(res.Headers(names[0]), func(v string) bool { return strings.HasPrefix(strings.ToLower(v), "bearer ") })
		bearer := l.bearer
		l.mu.Unlock()
		if l.Mute || (l.Token != nil && (bearer || l.Password == "")) {
			return bearer && !l.Mute
		}
	}
	for _, h := range res.data.GetHeaders(names[0]) {
		if challenge, err := digest.ParseChallenge(h.Value()); err == nil && digest.CanDigest(challenge) {
			l.mu.Lock()
			defer l.mu.Unlock()
			if l.answers == nil {
				l.answers = map[string]*answer{}
			}
			l.answers[names[1]] = &answer{challenge: challenge}
			return true
		}
	}
	return false
}

func (l *Login) sign(req *sip.Request) {
	if l == nil || req.IsAck() {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.bearer && l.Token != nil && req.Method != sip.OPTIONS && !req.To().Params.Has("tag") {
		req.AppendHeader(sip.NewHeader("Authorization", oneLine.Replace("Bearer "+l.Token())))
	}
	for header, a := range l.answers {
		a.count++
		credentials, err := digest.Digest(a.challenge, digest.Options{
			Method: string(req.Method), URI: req.Recipient.String(), Count: a.count, Username: l.Username, Password: l.Password,
		})
		if err == nil { // learn took only a challenge that can be answered
			req.AppendHeader(sip.NewHeader(header, oneLine.Replace(credentials.String())))
		}
	}
}

// authorised sends a request, and once more for each of a proxy's challenge and the server's.
func (d *Dialog) authorised(send func() (*Response, error)) (*Response, error) {
	for answered := map[int]bool{}; ; {
		res, err := send()
		if err != nil || answered[res.Status] || !d.login.learn(res) {
			return res, err
		}
		answered[res.Status] = true
	}
}

// AskedForToken reports whether the server takes tokens.
func (l *Login) AskedForToken() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.bearer
}

// Challenged reports whether a peer has asked for the password.
func (l *Login) Challenged() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.answers) > 0
}
