package systest

import (
	"net/netip"
	"os"
	"path/filepath"
	"testing"
	"time"

	"muster/client"
	"muster/internal/certs"
	"muster/internal/server/config"
)

// CA is a private certificate authority.
type CA struct {
	// File has its certificate.
	File   string
	t      testing.TB
	issued *certs.Issued
}

// NewCA makes one that lasts as long as a test.
func NewCA(t testing.TB) *CA {
	t.Helper()
	issued, err := certs.NewAuthority("Test CA", time.Now().AddDate(1, 0, 0))
	if err != nil {
		t.Fatal(err)
	}
	return &CA{File: written(t, issued.Certificate), t: t, issued: issued}
}

func written(t testing.TB, data []byte) string {
	path := filepath.Join(t.TempDir(), "file.pem")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Issue writes a certificate that has so long to live, which may be less than nothing.
func (ca *CA) Issue(life time.Duration, name string, more ...string) config.Pair {
	ca.t.Helper()
	issued, err := ca.issued.Issue(time.Now().Add(life), name, more...)
	if err != nil {
		ca.t.Fatal(err)
	}
	return config.Pair{Certificate: written(ca.t, issued.Certificate), Key: written(ca.t, issued.Key)}
}

// Serves has a server listen for TLS and HTTPS too.
func (ca *CA) Serves(c *config.Config) {
	c.Listen.TLS = netip.MustParseAddrPort("127.0.0.1:0")
	c.Listen.XCAPTLS, c.TLS.Pair, c.TLS.CAFile = c.Listen.TLS, ca.Issue(time.Hour, c.Domain, "127.0.0.1"), ca.File
	c.TLS.Roots, _ = certs.Authorities(ca.File)
}

// Over makes a user signal over TLS with a system, and believe the CA.
func (ca *CA) Over(s *System) func(*client.Config) {
	return func(c *client.Config) { c.Server, c.Transport, c.CAFile = s.TLSAddr().String(), client.TLS, ca.File }
}
