package app_test

import (
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/internal/systest"
	"muster/internal/systest/idptest"
)

func TestSigningInByBrowserOverTLSOutlastsARestart(t *testing.T) {
	ca, dir, home := systest.NewCA(t), t.TempDir(), t.TempDir()
	provider := idptest.Start(t, ca)
	s := systest.Start(t, ca.Serves, provider.Serves)
	var opened atomic.Int32
	config := app.Config{Dir: dir, OpenBrowser: func(page string) error { opened.Add(1); return provider.Browser("desk1")(page) }}
	signedIn := func(c *apptest.Console) {
		c.AwaitIn("status", "Desk 1", "LIVE", "Connected")
	}
	t.Run("first", func(t *testing.T) {
		c := apptest.Start(t, config)
		c.AwaitIn("status", "TRAINING", "Connected")
		c.Tap("status:mode")
		addProfile(c, "Control", s.TLSAddr().String(), "desk1@mc.example", "")
		for _, name := range []string{"advanced", "transport:tls", "test"} {
			tapWhenShown(c, "signin:"+name)
		}
		c.AwaitIn("signin:outcome", "unknown CA")
		t.Setenv("HOME", home)
		t.Setenv("USERPROFILE", home)
		must(t, os.Link(ca.File, filepath.Join(home, "Site.CRT")))
		tapWhenShown(c, "signin:ca:browse")
		c.AwaitIn("files:entry:Site.CRT")
		c.Key(fyne.KeyEscape) // leaves the browser, and not the form
		tapWhenShown(c, "signin:ca:browse")
		tapWhenShown(c, "files:entry:Site.CRT")
		tapWhenShown(c, "signin:test")
		c.AwaitIn("signin:outcome", "takes no password")
		tapWhenShown(c, "signin:login:browser")
		tapWhenShown(c, "signin:test")
		c.AwaitIn("signin:outcome", "It works")
		tapWhenShown(c, "signin:go")
		c.Await("the answer", func() bool { return c.Shows("Leave it?") || c.Shows("Desk 1") && c.Shows("LIVE") })
		if c.Shows("Leave it?") {
			tapWhenShown(c, "signin:leave:confirm")
		}
		signedIn(c)
	})
	for range 2 {
		t.Run("again", func(t *testing.T) { signedIn(apptest.Start(t, config)) })
	}
	secrets := provider.Secrets()
	if holders := filesHolding(t, dir, secrets[len(secrets)-1]); opened.Load() != 1 || !slices.Equal(holders, []string{"secrets.json"}) {
		t.Errorf("the browser was opened %d times, and the refresh token is in %v", opened.Load(), holders)
	}
	if holders := filesHolding(t, dir, "eyJhbGci"); holders != nil {
		t.Errorf("an access token is in %v", holders)
	}
}
