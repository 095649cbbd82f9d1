package systest

import (
	"crypto/rand"
	"net/netip"
	"path/filepath"
	"testing"

	"muster/internal/keys/service"
	"muster/internal/server/config"
	"muster/internal/server/login"
)

// WithKeys starts a key service for the configuration as it then is, so it goes last.
func WithKeys(t testing.TB) func(*config.Config) {
	return func(c *config.Config) { StartKeys(t, c, service.Options{}) }
}

// StartKeys is WithKeys for a test that reloads or stops the service, or gives it options. It takes a free port unless
// c.Keys.Listen is set.
func StartKeys(t testing.TB, c *config.Config, options service.Options) *service.Service {
	t.Helper()
	if !c.Keys.Listen.IsValid() {
		c.Keys.Listen = netip.MustParseAddrPort("127.0.0.1:0")
	}
	if c.Keys.ServerSecret == "" {
		c.Keys.ServerSecret = rand.Text()
	}
	if c.Auth.Digest {
		c.Keys.Passwords = filepath.Join(t.TempDir(), "key-passwords.json")
		passwords, err := login.Load(c.Keys.Passwords, c.KeyRealm())
		if err != nil {
			t.Fatal(err)
		}
		for _, u := range c.Users {
			passwords.Set(u.ID, PasswordOf(u.ID.User()), c.Auth.Algorithms(), u.SIPID)
		}
		if err := passwords.Save(c.Keys.Passwords); err != nil {
			t.Fatal(err)
		}
	}
	s, err := service.Start(new(*c), options) // a copy, as c is still being changed
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	c.Keys.URL = s.URL()
	return s
}
