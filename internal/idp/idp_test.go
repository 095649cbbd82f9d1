package idp

import (
	"errors"
	"os"
	"strings"
	"testing"

	"muster/internal/promise"
)

func TestSampleResumesForItsAccountAlone(t *testing.T) {
	data, err := os.ReadFile(promise.Sample("login.json"))
	if err != nil {
		t.Fatal(err)
	}
	kept, account := strings.TrimSpace(string(data)), Account{"sip:desk1@mc.example", "mc.example"}
	if g, err := Resume(kept, account, ""); err != nil || g.Text() != kept || !IsKept(kept) {
		t.Errorf("got %v", err)
	}
	if _, err := Resume(kept, Account{account.ID, "other.example"}, ""); err == nil {
		t.Error("it resumes for another server")
	}
	if _, err := Resume(strings.Replace(kept, ":1,", ":2,", 1), account, ""); !errors.Is(err, ErrNewer) {
		t.Errorf("a newer version gives %v", err)
	}
}

func TestTokensGoOnlyWhereTheyCannotBeRead(t *testing.T) {
	for url, want := range map[string]bool{
		"https://id.example/a": true, "http://127.0.0.1:8/": true, "http://[::1]/": true,
		"http://id.example": false, "http://localhost.example": false, "file:///a": false, "https://a:b@id.example": false, "-x": false,
	} {
		if got := CheckURL(url) == nil; got != want {
			t.Errorf("%s: allowed is %v", url, got)
		}
	}
	if (Provider{Issuer: "https://id.example"}).mayCall("http://127.0.0.1/") == nil {
		t.Error("a provider on HTTPS may lead to HTTP")
	}
}

func FuzzNamed(f *testing.F) {
	f.Add(Provider{"https://id.example", "muster"}.Challenge("mc.example"))
	f.Fuzz(func(t *testing.T, challenge string) {
		if p, ok := Named([]string{challenge}); ok && (!strings.Contains(challenge, p.Issuer) || !strings.Contains(challenge, p.ClientID)) {
			t.Errorf("%q names %v", challenge, p)
		}
	})
}

// Administrators register it at their provider.
func TestPromisedRedirectPath(t *testing.T) {
	promise.Keep(t, "routes-login", []string{"GET " + callbackPath})
}
