package service_test

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/icholy/digest"
	"go.uber.org/goleak"

	"muster/internal/keys"
	"muster/internal/keys/fetch"
	"muster/internal/keys/kms"
	"muster/internal/keys/mikey"
	"muster/internal/keys/service"
	"muster/internal/mcptt"
	"muster/internal/promise"
	"muster/internal/server/config"
	"muster/internal/systest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var template, fire = systest.ID("adhoc-template"), systest.ID("fire")

func configOf(t testing.TB, changes ...func(*config.Config)) *config.Config {
	c := systest.Config(t)
	for _, change := range append(changes, systest.WithGroups) {
		change(c)
	}
	return c
}

func as(c *config.Config, name string) fetch.Options {
	return fetch.Options{URL: c.Keys.URL, ID: systest.ID(name), Password: systest.PasswordOf(name)}
}

// try makes one attempt.
func try(t testing.TB, ring *keys.Keyring, o fetch.Options) error {
	ctx, cancel := context.WithCancel(systest.Context(t))
	defer cancel()
	outcome := errors.New("no attempt ended")
	fetch.Follow(ctx, ring, o, nil, func(err error) { outcome = err; cancel() })
	return outcome
}

func filled(t testing.TB, o fetch.Options) *keys.Keyring {
	t.Helper()
	ring := keys.NewKeyring(o.ID)
	if err := try(t, ring, o); err != nil {
		t.Fatal(err)
	}
	return ring
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func refused(t *testing.T, o fetch.Options, want string) {
	t.Helper()
	ring := keys.NewKeyring(o.ID)
	if wantError(t, try(t, ring, o), want); ring.Ready(time.Now()) {
		t.Errorf("%s got keys", o.ID)
	}
}

func has(ring *keys.Keyring, group mcptt.ID) bool {
	_, ok := ring.GroupKey(group, time.Now())
	return ok
}

func wantSameGroupKey(t *testing.T, group mcptt.ID, a, b *keys.Keyring) {
	t.Helper()
	sent, ok := a.GroupKey(group, time.Now())
	if got, _ := b.GroupKeyByID(group, sent.ID); !ok || !reflect.DeepEqual(got, sent) {
		t.Errorf("%v has %v of %s, and %v has %v", a, sent, group, b, got)
	}
}

func wantKeyArrives(t *testing.T, from, to *keys.Keyring, id mcptt.ID) {
	t.Helper()
	key := keys.NewKey(keys.Private)
	message, err := from.Seal(key, id, time.Now())
	if err != nil {
		t.Fatal(err)
	}
	if got, _, err := to.Open(message, time.Now()); err != nil || !reflect.DeepEqual(got, key) {
		t.Errorf("opened %v, %v", got, err)
	}
}

func TestWhoGetsWhichKeys(t *testing.T) {
	for mode, change := range map[string]func(*config.Config){"none": func(*config.Config) {}, "digest": systest.WithPasswords(t)} {
		t.Run(mode, func(t *testing.T) {
			c := configOf(t, func(c *config.Config) {
				c.Users = append(c.Users, &config.User{ID: systest.ID("barred"), Profile: &config.Profile{}})
			}, change)
			systest.WithKeys(t)(c)
			desk, engine, medic := filled(t, as(c, "desk1")), filled(t, as(c, "engine1")), filled(t, as(c, "medic1"))
			server := filled(t, fetch.Options{URL: c.Keys.URL, ID: c.PSI, Password: c.Keys.ServerSecret})
			wantKeyArrives(t, desk, medic, systest.ID("medic1"))
			wantKeyArrives(t, desk, server, c.PSI)
			wantSameGroupKey(t, template, desk, medic)
			wantSameGroupKey(t, fire, desk, engine)
			if has(medic, fire) || has(server, fire) || has(server, template) || has(filled(t, as(c, "barred")), template) {
				t.Error("a group's key went to a non-member, the call server or a user who may not participate")
			}
			refused(t, as(c, "nobody"), "refuses sip:nobody@")
			refused(t, as(c, "fire"), "refuses sip:fire@")
		})
	}
}

// post asks as a user, with the options' password or hash.
func post(t *testing.T, o fetch.Options, path, hash string) (int, []byte) {
	t.Helper()
	req, err := http.NewRequestWithContext(systest.Context(t), http.MethodPost, o.URL+path, nil)
	if err != nil {
		t.Fatal(err)
	}
	req.Header.Set(kms.IdentityHeader, string(o.ID))
	transport := digest.Transport{Username: o.ID.User(), Password: o.Password, Transport: &http.Transport{DisableKeepAlives: true}}
	transport.Digest = func(_ *http.Request, c *digest.Challenge, o digest.Options) (*digest.Credentials, error) {
		o.A1 = hash
		return digest.Digest(c, o)
	}
	res, err := transport.RoundTrip(req)
	if err != nil {
		t.Fatal(err)
	}
	defer res.Body.Close()
	body, _ := io.ReadAll(res.Body)
	return res.StatusCode, body
}

func TestRefusalsAndALogWithoutSecrets(t *testing.T) {
	var log bytes.Buffer
	logger := slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	c, dir := configOf(t, systest.WithPasswords(t)), t.TempDir()
	s := systest.StartKeys(t, c, service.Options{Logger: logger, StateDir: dir})
	desk := as(c, "desk1")
	desk.Logger = logger
	refused(t, fetch.Options{URL: desk.URL, ID: desk.ID, Password: "a wrong guess", Logger: logger}, "check the ID and the password")
	refused(t, fetch.Options{URL: desk.URL, ID: desk.ID, Username: "medic1", Password: systest.PasswordOf("medic1")}, "refuses")
	refused(t, fetch.Options{URL: desk.URL, ID: desk.ID, Username: c.PSI.User(), Password: c.Keys.ServerSecret}, "refuses")
	refused(t, fetch.Options{URL: desk.URL, ID: c.PSI, Password: desk.Password}, "keys.server_secret")

	own := kms.KeyProvPath + "/" + url.PathEscape(string(desk.ID))
	at := func(periods int) string {
		return fmt.Sprintf("%s/%08x00000000", own, uint32(time.Now().Add(time.Duration(periods)*c.Keys.Period).Unix()+mikey.NTPOffset))
	}
	for path, want := range map[string]int{
		kms.KeyProvPath + "/sip:medic1@mc.example": 403, kms.KeyProvPath + "/gms@kms.mc.example": 403,
		at(-2): 403, at(2): 403, own + "/now": 403, at(1): 200, kms.KeyProvPath: 200,
	} {
		if status, body := post(t, desk, path, ""); status != want || bytes.Contains(body, []byte("UserDecryptKey")) != (want == 200) {
			t.Errorf("%s: %d, want %d", path, status, want)
		}
	}
	for path, want := range map[string]int{c.Auth.Passwords: 401, c.Keys.Passwords: 200} {
		var file struct {
			Users map[mcptt.ID][]struct{ Hash string }
		}
		if err := json.Unmarshal(read(t, path), &file); err != nil {
			t.Fatal(err)
		}
		if status, _ := post(t, desk, own, file.Users[desk.ID][0].Hash); status != want {
			t.Errorf("the hash in %s: %d, want %d", path, status, want)
		}
	}

	_, body := post(t, desk, own, "")
	sets, _ := kms.ParseResponse(body)
	key, _ := filled(t, desk).GroupKey(fire, time.Now())
	s.Close()
	var root struct {
		SAKKE, ECCSI []byte
		Groups       map[mcptt.ID][]byte
	}
	if err := json.Unmarshal(read(t, filepath.Join(dir, service.SecretsFile)), &root); err != nil {
		t.Fatal(err)
	}
	text := strings.ToLower(log.String())
	for _, secret := range [][]byte{root.SAKKE, root.ECCSI, root.Groups[fire], key.Secret[:], sets.KeySets[0].RSK, []byte(desk.Password), []byte("a wrong guess"), []byte(c.Keys.ServerSecret)} {
		for _, form := range []string{string(secret), fmt.Sprintf("%x", secret), fmt.Sprintf("%d", secret), base64.StdEncoding.EncodeToString(secret)} {
			if strings.Contains(text, strings.ToLower(form)) {
				t.Errorf("the log has %q", form)
			}
		}
	}
	if !strings.Contains(text, "refused a password") || !strings.Contains(text, "issued key sets") {
		t.Errorf("the log is %s", text)
	}
}

func TestPeriodsRollOverWithoutAGap(t *testing.T) {
	c := configOf(t, func(c *config.Config) { c.Keys.Period = 2 * time.Second })
	systest.WithKeys(t)(c)
	o := as(c, "engine1")
	ring, done := keys.NewKeyring(o.ID), make(chan struct{})
	ctx, cancel := context.WithCancel(t.Context())
	defer func() { cancel(); <-done }()
	go func() { defer close(done); fetch.Follow(ctx, ring, o, nil, nil) }()
	systest.Eventually(t, "the next key is there", func() bool {
		_, ok := ring.GroupKey(fire, time.Now().Add(c.Keys.Period))
		return ok
	})
	var seen []keys.ID
	systest.Eventually(t, "three periods have ended", func() bool {
		now := time.Now()
		key, ok := ring.GroupKey(fire, now)
		if !ok || !ring.Ready(now) {
			t.Fatalf("no keys at %v", now)
		}
		if !slices.Contains(seen, key.ID) {
			seen = append(seen, key.ID)
			if _, ok := ring.GroupKeyByID(fire, seen[max(len(seen)-2, 0)]); !ok {
				t.Error("the previous key is gone")
			}
		}
		return len(seen) == 4
	})
	wantKeyArrives(t, ring, ring, o.ID)
	systest.Eventually(t, "old keys are forgotten", func() bool {
		_, ok := ring.GroupKeyByID(fire, seen[0])
		return !ok && !ring.Ready(time.Now().Add(-3*c.Keys.Period))
	})
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func write(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestARestartKeepsTheKeysAndNewSecretsReplaceThem(t *testing.T) {
	c, options := configOf(t), service.Options{StateDir: t.TempDir()}
	first := systest.StartKeys(t, c, options)
	before := filled(t, as(c, "desk1"))
	first.Close()
	if wantError(t, try(t, before, as(c, "desk1")), "musterd keys is running"); !has(before, fire) {
		t.Error("a failure lost the keys")
	}
	systest.StartKeys(t, c, options)
	after := filled(t, as(c, "engine1"))
	wantKeyArrives(t, before, after, systest.ID("engine1"))
	wantSameGroupKey(t, fire, before, after)

	systest.WithKeys(t)(c)
	if err := try(t, before, as(c, "desk1")); err != nil {
		t.Fatal(err)
	}
	after = filled(t, as(c, "engine1"))
	wantKeyArrives(t, before, after, systest.ID("engine1"))
	wantSameGroupKey(t, fire, before, after)
}

func TestSecretsThatCannotBeUsedAreLeftAsTheyAre(t *testing.T) {
	sample := string(read(t, promise.Sample("key-secrets.json")))
	c, dir := configOf(t), t.TempDir()
	c.Keys.Listen = netip.MustParseAddrPort("127.0.0.1:0")
	path := filepath.Join(dir, service.SecretsFile)
	for text, want := range map[string]string{
		strings.Replace(sample, `"version": 1`, `"version": 2`, 1):   "newer version",
		strings.Replace(sample, `"mc.example"`, `"rail.example"`, 1): "secrets of rail.example",
		strings.Replace(sample, "ERER", "", 1):                       "restore it from a backup",
		strings.Replace(sample, "AAEC", "", 1):                       "restore it from a backup",
		sample[:100]:                                                 "restore it from a backup",
		"":                                                           "restore it from a backup",
	} {
		write(t, path, []byte(text))
		_, err := service.Start(c, service.Options{StateDir: dir})
		if wantError(t, err, want); string(read(t, path)) != text {
			t.Errorf("%s: the file was changed", want)
		}
	}
	write(t, path, []byte(sample))
	out := filepath.Join(dir, "out.json")
	if err := service.Export(c, dir, template, out); err != nil || !bytes.Equal(read(t, out), read(t, promise.Sample("group-secret.json"))) {
		t.Errorf("the sample's group was not exported as its sample: %v", err)
	}
	wantError(t, service.Export(c, dir, template, path), "exists already")
	wantError(t, service.Export(c, dir, fire, out), "start or reload the service first")
}

func TestAReloadChangesWhoGetsKeys(t *testing.T) {
	c := configOf(t)
	s := systest.StartKeys(t, c, service.Options{StateDir: t.TempDir()})
	engine := filled(t, as(c, "engine1"))
	next, rescue := configOf(t, systest.WithSecondDesk), systest.ID("rescue")
	next.Keys = c.Keys
	delete(next.Prearranged(fire).Members, systest.ID("engine1"))
	next.Users = slices.DeleteFunc(next.Users, func(u *config.User) bool { return u.ID == systest.ID("medic1") })
	next.Groups = append(next.Groups, &config.Group{ID: rescue, PreconfiguredOnly: true})
	if err := s.Reload(next); err != nil {
		t.Fatal(err)
	}
	desk := filled(t, as(c, "desk2"))
	wantSameGroupKey(t, fire, engine, desk)
	if err := try(t, engine, as(c, "engine1")); err != nil || has(engine, fire) {
		t.Errorf("a former member still has the key (%v)", err)
	}
	wantSameGroupKey(t, rescue, engine, desk)
	refused(t, as(c, "medic1"), "no such user")
	c.Keys.Period = time.Hour
	wantError(t, s.Reload(c), "keys.period needs a restart")
}

func TestAPartnerWithAnotherPeriodDerivesTheSameKeys(t *testing.T) {
	ours, dir := configOf(t), t.TempDir()
	systest.StartKeys(t, ours, service.Options{StateDir: dir})
	file := filepath.Join(dir, "fire.json")
	if err := service.Export(ours, dir, fire, file); err != nil {
		t.Fatal(err)
	}
	theirs := systest.Config(t)
	theirs.Domain, theirs.Keys.Period = "rail.example", time.Hour
	theirs.Keys.Groups = []config.ForeignGroup{{ID: fire, File: file, Users: systest.IDs("medic1")}}
	s := systest.StartKeys(t, theirs, service.Options{})
	wantSameGroupKey(t, fire, filled(t, as(ours, "engine1")), filled(t, as(theirs, "medic1")))
	if has(filled(t, as(theirs, "medic2")), fire) {
		t.Error("a user who is not listed has the key")
	}
	theirs.Keys.Groups = []config.ForeignGroup{{ID: fire, File: file}}
	if err := s.Reload(new(*theirs)); err != nil || !has(filled(t, as(theirs, "medic2")), fire) {
		t.Errorf("without a list, not all have the key (%v)", err)
	}
	theirs.Keys.Groups = []config.ForeignGroup{{ID: "sip:other@mc.example", File: file}}
	wantError(t, s.Reload(theirs), `is the secret of "sip:fire@`)
}

func TestTokensOverTLS(t *testing.T) {
	lender := httptest.NewTLSServer(nil) // only for its certificate
	lender.Close()
	c := configOf(t)
	systest.StartKeys(t, c, service.Options{
		TLS: &tls.Config{Certificates: lender.TLS.Certificates},
		Bearer: func(r *http.Request) (mcptt.ID, error) {
			return mcptt.ParseID(strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "))
		},
	})
	trust := &tls.Config{RootCAs: x509.NewCertPool()}
	trust.RootCAs.AddCert(lender.Certificate())
	with := func(id mcptt.ID, token string) fetch.Options {
		return fetch.Options{URL: c.Keys.URL, ID: id, TLS: trust, Token: func(context.Context) (string, error) { return token, nil }}
	}
	desk := systest.ID("desk1")
	if !has(filled(t, with(desk, "desk1@mc.example")), fire) {
		t.Error("no group key")
	}
	refused(t, with(desk, "expired"), "sign in again")
	refused(t, with(desk, "medic1@mc.example"), "sign in as that user")
	refused(t, with(c.PSI, string(c.PSI)), "no such user")
	refused(t, fetch.Options{URL: c.Keys.URL, ID: desk, TLS: trust}, "no password is accepted")
	refused(t, fetch.Options{URL: c.Keys.URL, ID: desk, TLS: &tls.Config{RootCAs: x509.NewCertPool()}}, "not trusted")
}

func TestWithoutPasswordsOnlyLoopbackNamesAreServed(t *testing.T) {
	c := configOf(t)
	systest.WithKeys(t)(c)
	req, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, c.Keys.URL+kms.KeyProvPath, nil)
	req.Host = "page.example"
	req.Header.Set(kms.IdentityHeader, "desk1@mc.example")
	res, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(req)
	if err != nil {
		t.Fatal(err)
	}
	if _ = res.Body.Close(); res.StatusCode != http.StatusForbidden {
		t.Error(res.Status)
	}
}

func TestBeyondLoopbackItNeedsTLSAndALogin(t *testing.T) {
	c := configOf(t)
	c.Keys.Listen = netip.MustParseAddrPort("192.0.2.1:0") // for documentation, so that no machine has it
	_, err := service.Start(c, service.Options{})
	wantError(t, err, "without TLS")
	_, err = service.Start(c, service.Options{TLS: &tls.Config{}})
	wantError(t, err, "anyone could fetch")
}

// BenchmarkFirstFetch counts both ends, for a user with two groups.
func BenchmarkFirstFetch(b *testing.B) {
	c := configOf(b)
	systest.WithKeys(b)(c)
	filled(b, as(c, "engine1"))
	for b.Loop() {
		filled(b, as(c, "engine1"))
	}
}
