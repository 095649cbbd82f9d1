package login

import (
	"fmt"
	"net/http"
	"strconv"
	"time"
)

// RetryAfter returns, for an attempt that was Slowed, the value of that header and the reason in words.
func (g *Gate) RetryAfter(a Attempt) (seconds, why string) {
	g.judging.Lock()
	defer g.judging.Unlock()
	seconds = strconv.Itoa(int(g.brake.wait(a, time.Now())/time.Second) + 1)
	return seconds, fmt.Sprintf("too many wrong passwords have come from this address; try again within %.0f s", longestWait.Seconds())
}

// Challenges returns the WWW-Authenticate values that answer an attempt. A signed-in device whose nonce has grown old
// stays known by the new one.
func (g *Gate) Challenges(a Attempt, verdict Verdict) []string {
	nonce := g.newNonce(a.From)
	if c := g.credentials(a); verdict == Stale && c != nil && g.gave(c.Nonce, a.From) && expired(c.Nonce) {
		g.judging.Lock()
		defer g.judging.Unlock()
		if g.brake.knows(a.User, c.Nonce) {
			g.brake.right(a, nonce)
		}
	}
	return g.challenges(nonce, verdict)
}

// Refuse answers an HTTP request that was not Right.
func (g *Gate) Refuse(w http.ResponseWriter, a Attempt, verdict Verdict, advice string) {
	if verdict == Slowed {
		seconds, why := g.RetryAfter(a)
		w.Header().Set("Retry-After", seconds)
		http.Error(w, why, http.StatusTooManyRequests)
		return
	}
	if verdict == Wrong && g.log != nil {
		g.log.Warn("refused a password", "user", a.User, "from", a.From)
	}
	w.Header()["Www-Authenticate"] = append(g.Challenges(a, verdict), w.Header()["Www-Authenticate"]...)
	http.Error(w, advice, http.StatusUnauthorized)
}
