package login

import (
	"cmp"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"log/slog"
	"maps"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/icholy/digest"

	"muster/internal/mcptt"
)

const nonceLifetime = 5 * time.Minute

// Verdict is what credentials came to.
type Verdict int

// The verdicts. Missing and Stale are answered with a challenge.
const (
	Missing Verdict = iota
	Stale           // right for a nonce that is old or used, or not looked at as the nonce is another's
	Wrong
	Right
	Slowed // not looked at, as its source has been wrong too often
)

// Attempt is a request that may carry credentials.
type Attempt struct {
	User        mcptt.ID
	From        netip.Addr
	Method, URI string
	// Authorization has the values of the headers of that name.
	Authorization []string
	// SignedIn says that it came over a connection on which the user is signed in, and so is never Slowed.
	SignedIn bool
}

// Gate gives challenges and judges the answers. It is safe for concurrent use.
type Gate struct {
	path, realm string
	algorithms  []Algorithm
	key         string
	log         *slog.Logger

	// judging makes each verdict count before the next attempt is looked at.
	judging sync.Mutex
	brake   brake

	mu        sync.Mutex
	passwords Passwords
	read      os.FileInfo
	// used holds the counts with which each nonce has been answered, so that no request can be replayed.
	used  map[string]map[int]bool
	swept time.Time
}

// NewGate reads a password file, and reads it again whenever it has changed. It offers the algorithms in order.
func NewGate(path, realm string, algorithms []Algorithm, log *slog.Logger) (*Gate, error) {
	g := &Gate{path: path, realm: realm, algorithms: algorithms, key: rand.Text(), log: log, brake: newBrake(), used: map[string]map[int]bool{}}
	g.read, _ = os.Stat(path)
	var err error
	g.passwords, err = Load(path, realm)
	return g, err
}

// NewGateFor returns a gate for one identity, whose password is known.
func NewGateFor(id mcptt.ID, password, realm string, algorithms []Algorithm) *Gate {
	g := &Gate{realm: realm, algorithms: algorithms, key: rand.Text(), brake: newBrake(), used: map[string]map[int]bool{}}
	g.passwords = Passwords{Realm: realm, Users: map[mcptt.ID][]Hash{}}
	g.passwords.Set(id, password, algorithms)
	return g
}

func (g *Gate) newNonce(to netip.Addr) string {
	return g.sign(fmt.Sprintf("%d.%s", time.Now().Unix(), rand.Text()[:16]), to)
}

func (g *Gate) gave(nonce string, to netip.Addr) bool {
	stamp, _, _ := strings.Cut(nonce, "-")
	return hmac.Equal([]byte(g.sign(stamp, to)), []byte(nonce))
}

func (g *Gate) challenges(nonce string, verdict Verdict) (values []string) {
	for _, algorithm := range g.algorithms {
		challenge := digest.Challenge{Realm: g.realm, Nonce: nonce, Algorithm: string(algorithm), QOP: []string{"auth"}, Stale: verdict == Stale}
		values = append(values, challenge.String())
	}
	return values
}

// sign makes a nonce that needs no memory until it is answered rightly, and works only from one address.
func (g *Gate) sign(stamp string, addr netip.Addr) string {
	mac := hmac.New(sha256.New, []byte(g.key))
	fmt.Fprintln(mac, stamp, addr.Unmap())
	return fmt.Sprintf("%s-%x", stamp, mac.Sum(nil)[:16])
}

func expired(nonce string) bool {
	issued, _, _ := strings.Cut(nonce, ".")
	seconds, _ := strconv.ParseInt(issued, 10, 64)
	return time.Since(time.Unix(seconds, 0)).Abs() > nonceLifetime
}

// Check judges an attempt. A user who has no password, or does not exist, fares as one who gave a wrong one.
func (g *Gate) Check(a Attempt) Verdict {
	c := g.credentials(a)
	if c == nil {
		return Missing
	}
	// Only our own nonce shows that the source is not forged. Any other must neither count against it nor get an answer.
	if !g.gave(c.Nonce, a.From) {
		return Stale
	}
	g.judging.Lock()
	defer g.judging.Unlock()
	now := time.Now()
	if !a.SignedIn && !g.brake.knows(a.User, c.Nonce) && g.brake.wait(a, now) > 0 {
		return Slowed
	}
	verdict := g.check(a, c)
	switch verdict {
	case Wrong:
		g.brake.wrong(a, c.Nonce, now)
	case Right:
		g.brake.right(a, c.Nonce)
	}
	return verdict
}

func (g *Gate) credentials(a Attempt) *digest.Credentials {
	for _, header := range a.Authorization {
		if c, err := digest.ParseCredentials(header); err == nil && c.Realm == g.realm && c.Nonce != "" {
			return c
		}
	}
	return nil
}

func (g *Gate) check(a Attempt, c *digest.Credentials) Verdict {
	algorithm := Algorithm(strings.ToUpper(cmp.Or(c.Algorithm, string(MD5))))
	hash := g.hash(a.User, c.Username, algorithm)
	want, err := digest.Digest(&digest.Challenge{Realm: g.realm, Nonce: c.Nonce, Algorithm: string(algorithm), QOP: []string{"auth"}},
		digest.Options{Method: a.Method, URI: c.URI, Count: c.Nc, Cnonce: c.Cnonce, A1: cmp.Or(hash, g.key)})
	// A proxy may rewrite a SIP Request-URI, so a caller that has none to compare leaves it empty.
	if err != nil || !slices.Contains(g.algorithms, algorithm) || (a.URI != "" && a.URI != c.URI) ||
		subtle.ConstantTimeCompare([]byte(want.Response), []byte(strings.ToLower(c.Response))) != 1 {
		return Wrong
	}
	if expired(c.Nonce) || !g.use(c.Nonce, want.Nc) {
		return Stale
	}
	return Right
}

func (g *Gate) hash(user mcptt.ID, username string, algorithm Algorithm) string {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.reread()
	for _, h := range g.passwords.Users[user] {
		if h.Username == username && h.Algorithm == algorithm {
			return h.Value
		}
	}
	return ""
}

// reread keeps the passwords that it has if the file is gone or damaged: a slip must not sign everyone out.
func (g *Gate) reread() {
	now, err := os.Stat(g.path)
	if err != nil || (g.read != nil && os.SameFile(now, g.read) && now.ModTime().Equal(g.read.ModTime()) && now.Size() == g.read.Size()) {
		return
	}
	g.read = now
	passwords, err := Load(g.path, g.realm)
	if err != nil {
		g.log.Error("the passwords stay as they were", "error", err)
		return
	}
	g.passwords = passwords
}

func (g *Gate) use(nonce string, count int) (first bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if time.Since(g.swept) > nonceLifetime {
		g.swept = time.Now()
		maps.DeleteFunc(g.used, func(old string, _ map[int]bool) bool { return expired(old) })
	}
	if g.used[nonce] == nil {
		g.used[nonce] = map[int]bool{}
	}
	first, g.used[nonce][count] = !g.used[nonce][count], true
	return first
}
