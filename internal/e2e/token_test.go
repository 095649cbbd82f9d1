package e2e

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"muster/client"
	"muster/internal/keys/kms"
	keyservice "muster/internal/keys/service"
	"muster/internal/mcptt/body"
	"muster/internal/server"
	"muster/internal/server/config"
	. "muster/internal/systest"
	"muster/internal/systest/idptest"
	"muster/internal/trace"
)

var jwt = regexp.MustCompile(`eyJ[\w-]+\.[\w-]+\.[\w-]+`)

// fetches returns the status and the body that a request with a header gets.
func fetches(t *testing.T, method, url string, user client.ID, header string) (string, http.Header) {
	t.Helper()
	req, err := http.NewRequestWithContext(Context(t), method, url, nil)
	must(t, err)
	req.Header.Set("Authorization", header)
	req.Header.Set(kms.IdentityHeader, string(user))
	res, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(req)
	must(t, err)
	defer res.Body.Close()
	text, _ := io.ReadAll(res.Body)
	return res.Status + " " + string(text), res.Header
}

func TestBadTokensAreRefusedWhileACallGoesOn(t *testing.T) {
	ca := NewCA(t)
	provider, stranger := idptest.Start(t, ca), idptest.Start(t, ca)
	var keyService string
	s := Start(t, WithPasswords(t), provider.Serves, WithKeys(t), func(c *config.Config) { keyService = c.Keys.URL })
	stillRuns := runningCall(t, s.SignIn("desk1", provider.LogsIn, OverUDP), s.SignIn("engine1"))
	tokenOf := func(from *idptest.Provider, name string, policy idptest.Policy) string {
		from.Change(func(p *idptest.Policy) { *p = policy })
		var seen transcript
		_ = tries(t, name, func(c *client.Config) {
			c.Server = Start(t, from.Serves).Addr().String()
			from.LogsIn(c)
			c.OnTraffic = func(m client.Traffic) { _, _ = seen.Write(m.Data) }
		})
		return jwt.FindString(seen.String())
	}
	profile := s.XCAPRoot() + body.UserProfilePath(string(ID("medic1")))
	register := func(token string) message {
		return newPeer(t, s, "medic1", "tcp").ask("REGISTER", "sip:mc.example", "Content-Type: application/vnd.3gpp.mcptt-info+xml\n",
			`<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params><mcptt-access-token type="Normal"><mcpttString>`+token+`</mcpttString></mcptt-access-token></mcptt-Params></mcpttinfo>`)
	}
	usual := idptest.Policy{Life: time.Hour, Audience: "muster"}
	for why, token := range map[string]string{
		"has expired":       tokenOf(provider, "medic1", idptest.Policy{Audience: "muster"}),
		"another audience":  tokenOf(provider, "medic1", idptest.Policy{Life: time.Hour, Audience: "payroll"}),
		"is not a JWT that": tokenOf(stranger, "medic1", usual),
		"that of":           tokenOf(provider, "medic2", usual),
	} {
		contains(t, "the refusal", register(token).header.Get("Warning"), "101", why)
		answer, _ := fetches(t, "GET", profile, "", "Bearer "+token)
		contains(t, "XCAP's answer", answer, "401", why)
		stillRuns()
	}
	good := tokenOf(provider, "medic1", usual)
	newPeer(t, s, "medic1", "tcp").expect(register(good), 200, 0)
	answer, _ := fetches(t, "GET", profile, "", "Bearer "+good)
	contains(t, "XCAP's answer", answer, "200 OK")
	answer, _ = fetches(t, "POST", keyService+kms.InitPath, "", "Bearer "+good)
	contains(t, "the key service's answer to the call server's token", answer, "401", "lacks the scope")
	usual.Broad = true
	answer, _ = fetches(t, "POST", keyService+kms.InitPath, "", "Bearer "+tokenOf(provider, "medic1", usual))
	contains(t, "its answer to one that was not narrowed", answer, "200 OK")

	cfg := client.Config{Server: s.Addr().String(), ID: ID("medic1"), CAFile: ca.File}
	_, err := client.LogIn(Context(t), cfg, provider.Browser("medic2"))
	blames(t, err, client.SettingLogin, "signed in as \"sip:medic2@")
	abandoned, giveUp := context.WithCancel(Context(t))
	_, err = client.LogIn(abandoned, cfg, func(string) error { giveUp(); return nil })
	blames(t, err, client.SettingLogin, "canceled")
	stillRuns()
}

func TestTokensAreRenewedUnderACallUntilTheProviderRefuses(t *testing.T) {
	t.Parallel()
	ca := NewCA(t)
	provider := idptest.Start(t, ca)
	s := Start(t, ca.Serves, provider.Serves)
	blames(t, tries(t, "desk1", ca.Over(s)), client.SettingLogin, "takes no password")
	desk := s.SignIn("desk1", ca.Over(s), provider.LogsIn, Observing)
	provider.Change(func(p *idptest.Policy) { p.Life = 8 * time.Second })
	var seen transcript
	engine := s.SignIn("engine1", ca.Over(s), provider.LogsIn, func(c *client.Config) {
		c.OnTraffic = func(m client.Traffic) { _, _ = seen.Write(m.Data) }
	})
	stillRuns, first := runningCall(t, desk, engine), jwt.FindString(seen.String())
	p := newPeer(t, s, "engine1", "tcp")
	p.expect(p.ask("REGISTER", "sip:mc.example", "Authorization: Bearer "+first+"\n", ""), 200, 0)
	Eventually(t, "the registration that nobody renews has ended", func() bool {
		time.Sleep(100 * time.Millisecond)
		return p.ask("MESSAGE", service, "", "").status() == 401
	})
	stillRuns()

	provider.Change(func(p *idptest.Policy) { p.Revoked = true })
	Await(engine, func(ev client.LoginExpiring) bool { return !ev.At.IsZero() })
	Await(engine, func(ev client.Disconnected) bool { return ev.Err != nil })
	lists(t, desk, engine.ID(), func(u client.User) bool { return !online(u) })
}

func TestWrongPasswordsAreSlowedAtEveryDoor(t *testing.T) {
	var keyService string
	s := Start(t, WithPasswords(t), WithKeys(t), func(c *config.Config) { keyService = c.Keys.URL })
	desk := s.SignIn("desk1")
	stillRuns := runningCall(t, desk, s.SignIn("engine1"))
	guess := func(challenge, method string) string {
		realm := regexp.MustCompile(`realm=".*?"`)
		header := strings.TrimSpace(strings.TrimPrefix(authorization(challenge, "SHA-256", "desk1", "guess", method, 1), "Authorization: "))
		return realm.ReplaceAllString(header, realm.FindString(challenge))
	}
	for method, url := range map[string]string{"GET": s.XCAPRoot() + body.UserProfilePath(string(desk.ID())), "POST": keyService + kms.InitPath} {
		_, first := fetches(t, method, url, desk.ID(), "")
		Eventually(t, "guessing at "+url+" is slowed", func() bool {
			answer, header := fetches(t, method, url, desk.ID(), guess(first.Get("Www-Authenticate"), method))
			return strings.HasPrefix(answer, "429") && header.Get("Retry-After") != ""
		})
	}
	Eventually(t, "guessing over SIP is slowed", func() bool {
		return strings.Contains(fmt.Sprint(tries(t, "desk1", func(c *client.Config) { c.Server, c.Password = s.Addr().String(), "guess" })), "too many wrong passwords")
	})
	must(t, desk.SetAnswerMode(client.Manual)) // which registers again
	s.SignIn("medic1")
	stillRuns()
}

func TestNoSecretIsLoggedOrTraced(t *testing.T) {
	ca := NewCA(t)
	provider := idptest.Start(t, ca)
	var told, wire transcript
	var serverSecret string
	s := StartWith(t, server.Options{Logger: debugLog(&told)}, WithPasswords(t), ca.Serves, provider.Serves, func(c *config.Config) {
		c.Keys.Pair = ca.Issue(time.Hour, "127.0.0.1")
		StartKeys(t, c, keyservice.Options{Logger: debugLog(&told)})
		serverSecret = c.Keys.ServerSecret
	})
	kept := trace.New()
	watched := func(c *client.Config) {
		c.Logger, c.OnTraffic = debugLog(&told), func(m client.Traffic) { kept.See(m); _, _ = wire.Write(m.Data) }
	}
	desk, engine := s.SignIn("desk1", ca.Over(s), watched, provider.LogsIn, Observing), s.SignIn("engine1", ca.Over(s), watched)
	medic := s.SignIn("medic1", watched, provider.LogsIn, OverUDP)
	runningCall(t, medic, engine)()
	for _, u := range []*User{desk, engine, medic} {
		must(t, u.WaitKeys(Context(t)))
	}
	Eventually(t, "the server has its keys over HTTPS", func() bool { return strings.Contains(told.String(), "the server has its keys") })
	if strings.Contains(told.String(), "also opens the key service") {
		t.Error("the call server was given a token for keys")
	}
	provider.Change(func(p *idptest.Policy) { p.Audience = "payroll" })
	fmt.Fprintln(&told, tries(t, "medic2", ca.Over(s), watched, provider.LogsIn), tries(t, "medic2", ca.Over(s), watched, func(c *client.Config) { c.Password = "pässword guess" }))
	for _, u := range []*User{desk, engine, medic} {
		fmt.Fprintf(&told, "%+v", u.Finish())
	}
	must(t, trace.WriteMessages(&told, kept.Messages()))
	contains(t, "what was told", told.String(), "level=DEBUG", "another audience", "Authorization: Bearer ***", "<mcptt-access-token")
	secrets := append(provider.Secrets(), "pässword", serverSecret)
	secrets = append(secrets, jwt.FindAllString(wire.String(), -1)...)
	for _, response := range regexp.MustCompile(`response="(\w+)"`).FindAllStringSubmatch(wire.String(), -1) {
		secrets = append(secrets, response[1])
	}
	for _, secret := range append(secrets, "eyJhbGci") {
		if strings.Contains(told.String(), secret) {
			t.Errorf("%s is given away", secret)
		}
	}
}
