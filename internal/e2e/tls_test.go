package e2e

import (
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/net/dns/dnsmessage"

	"muster/client"
	"muster/internal/server"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

// transcript gathers text from any goroutine.
type transcript struct {
	mu   sync.Mutex
	text strings.Builder
}

func (w *transcript) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.text.Write(p)
}

func (w *transcript) String() string {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.text.String()
}

// runningCall starts a call, and returns a check that it still carries speech.
func runningCall(t *testing.T, caller, listener *User) func() {
	calls, said := caller.Gather(listener), ""
	return func() {
		t.Helper()
		caller.Floor(calls[0], client.FloorIdle)
		caller.Says(calls[0], "still")
		said += " still"
		listener.Hears(said[1:])
	}
}

func blames(t *testing.T, err error, setting client.Setting, words ...string) {
	t.Helper()
	blamed, ok := errors.AsType[*client.SettingError](err)
	if !ok || blamed.Setting != setting {
		t.Fatalf("got %#v (%[1]v), want the setting %s blamed", err, setting)
	}
	contains(t, "the advice", blamed.Error(), words...)
}

func tries(t *testing.T, name string, changes ...func(*client.Config)) error {
	cfg := client.Config{ID: ID(name), Password: PasswordOf(name)}
	for _, change := range changes {
		change(&cfg)
	}
	_, _, err := client.Check(Context(t), cfg)
	return err
}

func TestCallsAndDocumentsOverTLSAlone(t *testing.T) {
	ca := NewCA(t)
	s := Start(t, WithPasswords(t), ca.Serves, func(c *config.Config) {
		c.Listen.SIP, c.Listen.XCAP, c.LiveDirectory = netip.AddrPort{}, netip.AddrPort{}, false
	})
	var seen transcript
	resolver := resolverWith(t, map[string][]dnsmessage.SRVResource{"_sips._tcp.mc.example.": {srv(1, s.TLSAddr().Port())}})
	desk := s.SignIn("desk1", ca.Over(s), Observing, func(c *client.Config) {
		c.Server, c.Resolver, c.OnTraffic = "mc.example", resolver, func(m client.Traffic) { _, _ = seen.Write(m.Data) }
	})
	equal(t, "the contacts in the profile", len(desk.Directory()), 6)
	engine := s.SignIn("engine1", ca.Over(s))
	runningCall(t, desk, engine)()

	medic := s.SignIn("medic1", ca.Over(s), Manual)
	call := desk.Place(invite("medic1"))
	ringing := Await[client.CallIncoming](medic).Call
	call.Leave()
	Await(medic, func(ev client.CallEnded) bool { return ev.Call == ringing })

	contains(t, "the trace", seen.String(), "Via: SIP/2.0/TLS ", "CANCEL sip:", fmt.Sprintf("@%s;transport=tls>", s.TLSAddr()), "https://127.0.0.1:")
	if text := seen.String(); strings.Contains(text, "SIP/2.0/TCP") || strings.Contains(text, "transport=tcp") || s.Addr().IsValid() {
		t.Errorf("something is plain:\n%s", text)
	}
}

func TestWrongCertificatesAreRefusedWhileACallGoesOn(t *testing.T) {
	ca := NewCA(t)
	var cfg config.Config
	s := Start(t, WithPasswords(t), ca.Serves, func(c *config.Config) { cfg = *c })
	stillRuns := runningCall(t, s.SignIn("desk1", ca.Over(s)), s.SignIn("engine1"))
	shows := func(pair config.Pair) error {
		next := cfg
		next.TLS.Pair = pair
		return s.Reload(&next)
	}
	for _, c := range []struct {
		pair    config.Pair
		setting client.Setting
		words   string
	}{
		{NewCA(t).Issue(time.Hour, "127.0.0.1"), client.SettingCA, "from an unknown CA"},
		{ca.Issue(time.Hour, "other.example"), client.SettingServer, "is for other.example, not for 127.0.0.1"},
		{ca.Issue(-time.Hour, "127.0.0.1"), client.SettingServer, "expired on"},
	} {
		must(t, shows(c.pair))
		blames(t, tries(t, "medic1", ca.Over(s)), c.setting, c.words)
		stillRuns()
	}
	must(t, shows(cfg.TLS.Pair))
	contains(t, "a key that is another's", fmt.Sprint(shows(config.Pair{Certificate: ca.File, Key: cfg.TLS.Key})), "does not match")
	must(t, tries(t, "medic1", ca.Over(s)))

	blames(t, tries(t, "medic1", ca.Over(s), func(c *client.Config) { c.CAFile = cfg.TLS.Key }), client.SettingCA, "holds no certificate")
	blames(t, tries(t, "medic1", ca.Over(s), func(c *client.Config) { c.Server = s.Addr().String() }), client.SettingServer, "does not answer with TLS")
	blames(t, tries(t, "medic1", ca.Over(s), func(c *client.Config) { c.Transport = client.TCP }), client.SettingServer, "takes only TLS")
	blames(t, tries(t, "medic1", ca.Over(s), func(c *client.Config) { c.Password = "" }), client.SettingPassword, "asks for a password")
	blames(t, tries(t, "medic1", ca.Over(s), func(c *client.Config) { c.Password = "guess" }), client.SettingPassword, "does not accept that password")
	stranger, err := client.New(client.Config{Server: s.TLSAddr().String(), ID: ID("medic1"), Transport: client.TLS})
	must(t, err)
	defer stranger.Close()
	blames(t, stranger.WaitRegistered(Context(t)), client.SettingCA, "unknown CA")
	stillRuns()
}

func TestAClientOverTLSFollowsNoPlainURL(t *testing.T) {
	ca := NewCA(t)
	s := Start(t, ca.Serves, func(c *config.Config) { c.Listen.XCAPTLS = netip.AddrPort{} }, WithKeys(t))
	contains(t, "the lack of keys", fmt.Sprint(s.SignIn("desk1", ca.Over(s)).WaitKeys(Context(t))), "names http://")
	blames(t, tries(t, "desk1", ca.Over(s)), client.SettingXCAP, "names http://", "not encrypted")
}

// overTLS gives an agency a TLS listener alone, with a certificate.
func (a *agency) overTLS(pair config.Pair) {
	a.listen = fmt.Sprintf("listen = { sip = 'off', tls = %q }\ntls = { certificate = %q, key = %q }", a.address, pair.Certificate, pair.Key)
}

func TestPartnersProveTheirDomainsByCertificate(t *testing.T) {
	cityCA, countyCA := NewCA(t), NewCA(t)
	for name, c := range map[string]struct {
		pair config.Pair
		why  string
	}{
		"right":          {countyCA.Issue(time.Hour, "county.example", "127.0.0.1"), ""},
		"another domain": {countyCA.Issue(time.Hour, "other.example", "127.0.0.1"), "not for county.example"},
		"a wildcard":     {countyCA.Issue(time.Hour, "*.example", "127.0.0.1"), "not for county.example"},
		"our own CA's":   {cityCA.Issue(time.Hour, "county.example", "127.0.0.1"), "unknown CA"},
	} {
		t.Run(name, func(t *testing.T) {
			city, county := newAgency(t, "City"), newAgency(t, "County")
			city.overTLS(cityCA.Issue(time.Hour, "city.example", "127.0.0.1"))
			county.overTLS(c.pair)
			city.partner(county, fmt.Sprintf("transport = 'tls'\nca = %q", countyCA.File))
			county.partner(city, fmt.Sprintf("transport = 'tls'\nca = %q", cityCA.File))
			var log transcript
			s, err := server.Start(city.config(), server.Options{Logger: debugLog(&log)})
			must(t, err)
			t.Cleanup(s.Close)
			believing := func(ca *CA) func(*client.Config) {
				return func(c *client.Config) { c.Transport, c.CAFile = client.TLS, ca.File }
			}
			desk, medic := city.signIn("desk", believing(cityCA)), city.signIn("medic1", believing(cityCA))
			stillRuns := runningCall(t, desk, city.signIn("engine1", believing(cityCA)))
			county.serve()
			guest := county.signIn("desk", believing(map[bool]*CA{true: cityCA, false: countyCA}[c.why == "unknown CA"]))
			if c.why == "" {
				runningCall(t, guest, medic)()
				runningCall(t, medic, county.signIn("engine1", believing(countyCA)))()
				return
			}
			in := guest.Place(client.CallRequest{Invite: []client.ID{medic.ID()}})
			contains(t, "the refusal", guest.Ends(in, client.EndRefused).Err.Error(), "not known to be the partner county.example", c.why)
			Eventually(t, "the log says why", func() bool { return strings.Contains(log.String(), "partner is not trusted") })
			out := medic.Place(client.CallRequest{Invite: []client.ID{guest.ID()}})
			contains(t, "the refusal", medic.Ends(out, client.EndRefused).Err.Error(), "has not proved who it is")
			stillRuns()
		})
	}
}

func debugLog(w *transcript) *slog.Logger {
	return slog.New(slog.NewTextHandler(w, &slog.HandlerOptions{Level: slog.LevelDebug}))
}
