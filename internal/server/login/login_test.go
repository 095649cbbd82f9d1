package login

import (
	"errors"
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/icholy/digest"

	"muster/internal/atomicfile"
	"muster/internal/promise"
)

const user = "sip:desk1@mc.example"

var here, elsewhere = netip.MustParseAddr("127.0.0.1"), netip.MustParseAddr("127.0.0.2")

func gateOn(t *testing.T, path, realm string) *Gate {
	t.Helper()
	g, err := NewGate(path, realm, []Algorithm{SHA256}, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func answer(t *testing.T, g *Gate, password string) Attempt {
	t.Helper()
	challenge, err := digest.ParseChallenge(g.challenge(here))
	if err != nil {
		t.Fatal(err)
	}
	credentials, err := digest.Digest(challenge, digest.Options{Method: "REGISTER", URI: "sip:mc.example", Username: "desk1", Password: password})
	if err != nil {
		t.Fatal(err)
	}
	return Attempt{User: user, From: here, Method: "REGISTER", Authorization: []string{credentials.String()}}
}

func want(t *testing.T, what string, got, want Verdict) {
	t.Helper()
	if got != want {
		t.Errorf("%s: verdict %d, want %d", what, got, want)
	}
}

func store(t *testing.T, path, realm string, set func(Passwords)) {
	t.Helper()
	passwords, err := Load(path, realm)
	if err == nil {
		set(passwords)
		err = passwords.Save(path)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// The example's nonce is not one of ours, so a right response is stale.
func TestExampleOfRFC7616(t *testing.T) {
	const realm, mufasa = "http-auth@example.org", "sip:Mufasa@example.org"
	path := filepath.Join(t.TempDir(), "passwords.json")
	store(t, path, realm, func(p Passwords) { p.Set(mufasa, "Circle of Life", []Algorithm{SHA256}) })
	header := `Digest username="Mufasa", realm="http-auth@example.org", uri="/dir/index.html", algorithm=SHA-256, ` +
		`nonce="7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v", nc=00000001, cnonce="f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ", ` +
		`qop=auth, response="753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"`
	g := gateOn(t, path, realm)
	check := func(a Attempt) Verdict { return g.check(a, g.credentials(a)) }
	want(t, "the example", check(Attempt{User: mufasa, Method: "GET", URI: "/dir/index.html", Authorization: []string{header}}), Stale)
	want(t, "another method", check(Attempt{User: mufasa, Method: "PUT", Authorization: []string{header}}), Wrong)
	want(t, "another URI", check(Attempt{User: mufasa, Method: "GET", URI: "/other", Authorization: []string{header}}), Wrong)
}

func TestNonceWorksOnceFromOneAddressForAWhile(t *testing.T) {
	g := gateOn(t, promise.Sample("passwords.json"), "mc.example")
	synctest.Test(t, func(t *testing.T) {
		first, late := answer(t, g, "sample"), answer(t, g, "sample")
		moved := first
		moved.From = elsewhere
		want(t, "from elsewhere", g.Check(moved), Stale)
		want(t, "the first use", g.Check(first), Right)
		want(t, "a replay", g.Check(first), Stale)
		time.Sleep(nonceLifetime + time.Second)
		want(t, "an old nonce", g.Check(late), Stale)
		want(t, "a new nonce", g.Check(answer(t, g, "sample")), Right)
		if len(g.used) != 1 {
			t.Errorf("%d nonces are remembered, want 1", len(g.used))
		}
	})
}

func TestNewPasswordsAreTakenUpAndADamagedFileIsNot(t *testing.T) {
	path := filepath.Join(t.TempDir(), "passwords.json")
	g := gateOn(t, path, "mc.example")
	want(t, "with no file", g.Check(answer(t, g, "")), Wrong)
	for _, password := range []string{"first", "second"} {
		store(t, path, "mc.example", func(p Passwords) { p.Set(user, password, []Algorithm{SHA256}) })
		want(t, password, g.Check(answer(t, g, password)), Right)
	}
	want(t, "the old password", g.Check(answer(t, g, "first")), Wrong)
	if data, _ := os.ReadFile(path); strings.Contains(string(data), "second") || strings.Contains(string(data), "MD5") {
		t.Errorf("the file holds more than it needs:\n%s", data)
	}
	if _, err := Load(path, "other.example"); err == nil {
		t.Error("another domain's passwords were taken")
	}

	if err := os.WriteFile(path, []byte(`{"version": 2}`), 0o600); err != nil {
		t.Fatal(err)
	}
	want(t, "after the damage", g.Check(answer(t, g, "second")), Right)
	if _, err := Load(path, "mc.example"); !errors.Is(err, atomicfile.ErrNewer) {
		t.Errorf("a newer file gave %v", err)
	}
}

func (g *Gate) challenge(to netip.Addr) string { return g.challenges(g.newNonce(to), Missing)[0] }
