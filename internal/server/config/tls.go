package config

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/netip"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"muster/internal/certs"
)

// renewalNotice is how long before its end a certificate is warned of.
const renewalNotice = 30 * 24 * time.Hour

// TLS is what the server shows to its peers, and whom it believes.
type TLS struct {
	Pair
	// CAFile, if set, has the authorities of the key service, the identity provider and partners that name none.
	CAFile string
	// Roots is its content. Nil stands for the system's.
	Roots *x509.CertPool
}

func readTLS(t *table, listen Listen, files source) (c TLS) {
	defer t.refuseUnknownKeys()
	c.Pair = readPair(t, files, listen.TLS.IsValid() || listen.XCAPTLS.IsValid())
	c.CAFile, c.Roots = readAuthorities(t.get("ca"), files)
	return c
}

// Pair names a certificate and its private key. Only the process that shows it reads them, so that the call server and
// the key service can keep their keys from each other. The zero value is none.
type Pair struct{ table, Certificate, Key string }

// Load reads the files. It returns nil for the zero value.
func (p Pair) Load() (*tls.Certificate, error) {
	if p.Certificate == "" {
		return nil, nil
	}
	pair, err := certs.Pair(p.Certificate, p.Key)
	if err != nil {
		return nil, fmt.Errorf("%s.certificate and %[1]s.key: %w", p.table, err)
	}
	return pair, nil
}

// readPair reads the keys certificate and key of a table.
func readPair(t *table, files source, needed bool) Pair {
	certificate, key := t.get("certificate"), t.get("key")
	if !needed && !certificate.present() && !key.present() {
		return Pair{}
	}
	path := func(v value) string {
		if !v.present() {
			v.fail("is missing; TLS needs a certificate and its key, which musterd init can make")
		}
		name, _ := v.text()
		return files.path(name)
	}
	return Pair{t.key, path(certificate), path(key)}
}

func readAuthorities(v value, files source) (path string, pool *x509.CertPool) {
	name, ok := v.text()
	if !ok {
		return "", nil
	}
	pool, err := certs.Authorities(files.path(name))
	if err != nil {
		v.fail("%v", err)
	}
	return files.path(name), pool
}

// readPartnerTLS reads how a partner is reached, and whose certificate it must show.
func (c *Config) readPartnerTLS(p *Partner, t *table, files source) {
	v, ca := t.get("transport"), t.get("ca")
	transport, _ := oneOf(v, "transport", "tcp", "tls")
	p.OverTLS = transport == "tls"
	switch {
	case !p.OverTLS && ca.present():
		ca.fail(`needs transport = "tls"`)
	case !p.OverTLS && !c.Listen.SIP.IsValid():
		v.fail(`must be "tls", since listen.sip is "off"`)
	case p.OverTLS && !c.Listen.TLS.IsValid():
		v.fail("needs listen.tls, where the partner reaches this server")
	case p.OverTLS:
		if _, p.Roots = readAuthorities(ca, files); p.Roots == nil {
			p.Roots = c.TLS.Roots
		}
	}
}

// Warnings lists what is allowed but unsafe, or will soon stop working.
func (c *Config) Warnings(now time.Time) (warnings []string) {
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	exposed := func(addr netip.AddrPort) bool { return addr.IsValid() && !addr.Addr().IsLoopback() }
	if exposed(c.Listen.SIP) {
		warn(`listen.sip: signalling at %v is not encrypted; set listen.tls, and this to "off"`, c.Listen.SIP)
	}
	if exposed(c.Listen.XCAP) {
		warn(`listen.xcap: documents at %v are not encrypted; set listen.xcap_tls, and this to "off"`, c.Listen.XCAP.Addr())
	}
	if exposed(c.Listen.Monitor) {
		warn("listen.monitor: whoever reaches %v can read the metrics, without a password or encryption", c.Listen.Monitor)
	}
	var names []string
	for _, p := range c.Partners {
		if !p.OverTLS && exposed(p.Address) {
			warn(`partner %s: signalling is not encrypted; set transport = "tls"`, p.Domain)
		}
		if p.OverTLS {
			names = []string{c.Domain}
		}
	}
	if exposed(c.Keys.Listen) && c.Keys.Certificate == "" {
		warn("keys.certificate: the key service will not start at %v without one", c.Keys.Listen)
	}
	if c.Listen.TLS.IsValid() && strings.HasPrefix(c.Keys.URL, "http:") {
		warn("keys.certificate: clients over TLS get no keys without one, as they follow no http:// URL")
	}
	return slices.Concat(warnings, c.TLS.Warnings(now, names...), c.Keys.Warnings(now), c.TLS.strangerTo(c.TLS.Roots), c.Keys.strangerTo(c.TLS.Roots))
}

// strangerTo warns of a certificate that none of the authorities has issued.
func (p Pair) strangerTo(roots *x509.CertPool) []string {
	pair, _ := p.Load() // whoever needs it reports that
	if pair == nil || roots == nil {
		return nil
	}
	between := x509.NewCertPool()
	for _, der := range pair.Certificate[1:] {
		if cert, err := x509.ParseCertificate(der); err == nil {
			between.AddCert(cert)
		}
	}
	_, err := pair.Leaf.Verify(x509.VerifyOptions{Roots: roots, Intermediates: between})
	if fault, _ := certs.Explain(err); fault != certs.UnknownCA {
		return nil
	}
	return []string{p.table + ".certificate: tls.ca did not issue it, so whoever trusts only that file will refuse it"}
}

// Warnings says if the certificate has run out or soon will, or is not for one of the names, or if its key lies open.
func (p Pair) Warnings(now time.Time, names ...string) (warnings []string) {
	pair, _ := p.Load() // whoever needs it reports that
	if pair == nil {
		return nil
	}
	if info, err := os.Stat(p.Key); err == nil && runtime.GOOS != "windows" && info.Mode().Perm()&0o006 != 0 { // a group may be how it is shared
		warnings = append(warnings, fmt.Sprintf("%s.key: %s is open to every user of this machine; run chmod 600 on it", p.table, p.Key))
	}
	for _, name := range names {
		if pair.Leaf.VerifyHostname(name) != nil {
			warnings = append(warnings, fmt.Sprintf("%s.certificate: it is not for %s, the name by which peers check it", p.table, name))
		}
	}
	if end := pair.Leaf.NotAfter; end.Sub(now) < renewalNotice {
		verb := map[bool]string{true: "expired", false: "expires"}[now.After(end)]
		warnings = append(warnings, fmt.Sprintf("%s.certificate: it %s on %s; renew it and send SIGHUP", p.table, verb, certs.Day(end)))
	}
	return warnings
}
