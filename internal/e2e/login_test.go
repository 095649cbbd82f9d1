package e2e

import (
	"crypto/md5"
	"crypto/sha256"
	"errors"
	"fmt"
	"net"
	"regexp"
	"strings"
	"testing"

	"muster/client"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func TestUsersWithPasswordsCallOverEitherTransport(t *testing.T) {
	s := Start(t, WithPasswords(t))
	desk, engine := s.SignIn("desk1", Observing, OverUDP), s.SignIn("engine1")
	calls := desk.Gather(engine) // its INVITE is too large for UDP, so it comes over a connection that has not signed in
	desk.Says(calls[0], "radio check")
	engine.Hears("radio check")
	must(t, engine.ActivateAlias(Context(t), commander))
}

func TestWrongPasswordAndUnknownUserAreRefusedAlike(t *testing.T) {
	s := Start(t, WithPasswords(t))
	var sentences []string
	for _, cfg := range []client.Config{{ID: ID("desk1"), Password: PasswordOf("engine1")}, {ID: ID("nobody"), Password: PasswordOf("nobody")}, {ID: ID("desk1")}} {
		cfg.Server = s.Addr().String()
		c, err := client.New(cfg)
		must(t, err)
		sentences = append(sentences, refusedWith(t, c.WaitRegistered(Context(t)), 403, 101))
		must(t, c.Close())
	}
	equal(t, "what a stranger is told", sentences[1], sentences[0])
}

// authorization answers a challenge by the formula of RFC 7616 §3.4.1.
func authorization(challenge, algorithm, username, password, method string, count int) string {
	hash := func(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }
	if algorithm == "MD5" {
		hash = func(text string) string { return fmt.Sprintf("%x", md5.Sum([]byte(text))) }
	}
	nonce := regexp.MustCompile(`nonce="(.*?)"`).FindStringSubmatch(challenge)[1]
	response := hash(fmt.Sprintf("%s:%s:%08x:c0ffee:auth:%s", hash(username+":mc.example:"+password), nonce, count, hash(method+":sip:mc.example")))
	return fmt.Sprintf(`Authorization: Digest username=%q, realm="mc.example", nonce=%q, uri="sip:mc.example", response=%q, algorithm=%s, cnonce="c0ffee", qop=auth, nc=%08x`+"\n",
		username, nonce, response, algorithm, count)
}

func TestHandWrittenDigestLogin(t *testing.T) {
	s := Start(t, WithPasswords(t))
	p := newPeer(t, s, "engine1", "tcp")
	register := func(header string) message { return p.ask("REGISTER", "sip:mc.example", "Expires: 600\n"+header, "") }
	challenges := p.expect(register(""), 401, 0).header.Values("Www-Authenticate")
	equal(t, "the number of challenges", len(challenges), 1)
	contains(t, "the challenge", challenges[0], `realm="mc.example"`, "algorithm=SHA-256", `qop="auth"`)
	answer := func(algorithm, username string, count int) string {
		return authorization(challenges[0], algorithm, username, PasswordOf(strings.TrimSuffix(username, "@mc.example")), "REGISTER", count)
	}

	p.expect(register(answer("MD5", "engine1", 1)), 403, 101)
	p.expect(register(answer("SHA-256", "engine2", 1)), 403, 101) // another's good password
	p.expect(register(answer("SHA-256", "engine1", 1)), 200, 0)
	contains(t, "the answer to a replay", p.expect(register(answer("SHA-256", "engine1", 1)), 401, 0).header.Get("Www-Authenticate"), "stale=true")
	p.expect(register(answer("SHA-256", "engine1@mc.example", 2)), 200, 0)

	report := `<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Report ReportType="NonEmergency"><CurrentLocation/></Report></location-info>`
	send := func(from *peer) message {
		return from.ask("MESSAGE", service, "Content-Type: application/vnd.3gpp.mcptt-location-info+xml\n", report)
	}
	p.expect(send(p), 200, 0)
	for _, network := range []string{"tcp", "udp"} {
		p.expect(send(newPeer(t, s, "engine1", network)), 401, 0)
	}
	p.id = ID("desk1")
	p.expect(send(p), 401, 0)
}

func TestMD5IsOfferedSecondAndOnlyIfConfigured(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Auth.MD5 = true }, WithPasswords(t))
	p := newPeer(t, s, "engine1", "udp")
	challenges := p.ask("REGISTER", "sip:mc.example", "", "").header.Values("Www-Authenticate")
	contains(t, "the first challenge", challenges[0], "algorithm=SHA-256")
	contains(t, "the second challenge", challenges[1], "algorithm=MD5")
	p.expect(p.ask("REGISTER", "sip:mc.example", authorization(challenges[1], "MD5", "engine1", PasswordOf("engine1"), "REGISTER", 1), ""), 200, 0)
}

func TestCheckSaysWhichSettingToChange(t *testing.T) {
	s, open := Start(t, WithPasswords(t)), Start(t)
	closed, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	must(t, closed.Close())
	web := strings.Split(s.XCAPRoot(), "/")[2]
	for name, c := range map[string]struct {
		change  func(*client.Config)
		setting client.Setting
		says    string
	}{
		"bad port":       {func(c *client.Config) { c.Server = "127.0.0.1:0" }, client.SettingServer, "HOST:PORT"},
		"closed port":    {func(c *client.Config) { c.Server = closed.Addr().String() }, client.SettingServer, "Nothing listens"},
		"not SIP":        {func(c *client.Config) { c.Server = web }, client.SettingServer, "does not answer as a SIP server"},
		"bad ID":         {func(c *client.Config) { c.ID = "desk 1" }, client.SettingID, "sip:name@domain"},
		"unknown ID":     {func(c *client.Config) { c.ID, c.Server = ID("nobody"), open.Addr().String() }, client.SettingID, "has no user"},
		"no password":    {func(c *client.Config) { c.Password = "" }, client.SettingPassword, "asks for a password"},
		"wrong password": {func(c *client.Config) { c.Password = "guess" }, client.SettingPassword, "does not accept"},
		"wrong PSI":      {func(c *client.Config) { c.PSI = ID("other") }, client.SettingPSI, "does not serve the PSI"},
		"no XCAP URL":    {func(c *client.Config) { c.XCAP = "xcap" }, client.SettingXCAP, "http://"},
		"wrong XCAP URL": {func(c *client.Config) { c.XCAP = "http://" + web + "/other" }, client.SettingXCAP, "404"},
	} {
		t.Run(name, func(t *testing.T) {
			cfg := client.Config{Server: s.Addr().String(), ID: ID("desk1"), Password: PasswordOf("desk1")}
			c.change(&cfg)
			_, _, err := client.Check(Context(t), cfg)
			if blamed, ok := errors.AsType[*client.SettingError](err); !ok || blamed.Setting != c.setting || !strings.Contains(err.Error(), c.says) {
				t.Errorf("got %#v (%v), want %s blamed with %q", blamed, err, c.setting, c.says)
			}
		})
	}

	watcher := s.SignIn("medic1", Observing)
	contacts, system, err := client.Check(Context(t), client.Config{Server: s.Addr().String(), ID: ID("desk1"), Password: PasswordOf("desk1")})
	must(t, err)
	equal(t, "the number of contacts", len(contacts), 6)
	equal(t, "the right to modify", system.Allows(client.RightModify), true)
	for _, ev := range watcher.Finish() {
		if changed, ok := ev.(client.DirectoryChanged); ok && changed.Users[0].ID == ID("desk1") && changed.Users[0].Presence != client.Offline {
			t.Error("a check signed the user in")
		}
	}
}
