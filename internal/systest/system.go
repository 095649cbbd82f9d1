// Package systest runs a server and clients on loopback, for the tests of other packages.
package systest

import (
	"context"
	"net/netip"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"muster/client"
	"muster/internal/server"
	"muster/internal/server/config"
)

// Patience bounds every wait. Only a failing test uses it up.
const Patience = 20 * time.Second

// ID returns the MCPTT ID of a user of the sample system.
func ID(name string) client.ID { return client.ID("sip:" + name + "@mc.example") }

// IDs returns several.
func IDs(names ...string) []client.ID {
	ids := make([]client.ID, len(names))
	for i, name := range names {
		ids[i] = ID(name)
	}
	return ids
}

func samplePath() string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(here), "..", "..", "testdata", "system.toml")
}

// ConfigText is Config as the text of a file.
func ConfigText(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile(samplePath())
	if err != nil {
		t.Fatal(err)
	}
	return strings.Replace(string(text), "127.0.0.1:25060", "127.0.0.1:0", 1)
}

// Config returns testdata/system.toml, set to listen on a free port.
func Config(t testing.TB) *config.Config {
	t.Helper()
	cfg, err := config.Load(samplePath())
	if err != nil {
		t.Fatal(err)
	}
	cfg.Listen.SIP = netip.AddrPortFrom(cfg.Listen.SIP.Addr(), 0)
	return cfg
}

// System is a server that lives as long as a test.
type System struct {
	*server.Server
	t testing.TB
}

// Start serves the sample system, after any changes to its configuration.
func Start(t testing.TB, changes ...func(*config.Config)) *System {
	t.Helper()
	return StartWith(t, server.Options{}, changes...)
}

// StartWith is Start with a tap or a state folder.
func StartWith(t testing.TB, options server.Options, changes ...func(*config.Config)) *System {
	t.Helper()
	cfg := Config(t)
	for _, change := range changes {
		change(cfg)
	}
	s, err := server.Start(cfg, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return &System{s, t}
}

// Context returns a context that ends when patience does.
func Context(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), Patience)
	t.Cleanup(cancel)
	return ctx
}

// Eventually waits for a condition that no event announces.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// SpecDir returns the folder with 3GPP's schemas, which may not be redistributed, or skips the test.
func SpecDir(t testing.TB) string {
	t.Helper()
	dir := os.Getenv("MUSTER_SPEC_DIR")
	if dir == "" {
		t.Skip("MUSTER_SPEC_DIR does not name a folder with 3GPP's schemas")
	}
	return dir
}
