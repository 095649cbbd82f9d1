// Package certs reads, checks and makes the certificates of TLS, and says what to change when one is refused.
package certs

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"muster/internal/textfile"
)

const maxFile = 4 << 20

// readPEM returns the text of a PEM file, however an editor has saved it.
func readPEM(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFile+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxFile {
		return nil, fmt.Errorf("%s is larger than %d MiB", path, maxFile>>20)
	}
	if text, err := textfile.Decode(data); err == nil {
		return text, nil
	}
	return data, nil // which may be DER
}

// Authorities reads a file of CA certificates, in PEM or DER. Without a path it returns nil: the system's.
func Authorities(path string) (*x509.CertPool, error) {
	if path == "" {
		return nil, nil
	}
	return addTo(x509.NewCertPool(), path)
}

// WithSystem is Authorities, and the system's as well.
func WithSystem(path string) (*x509.CertPool, error) {
	pool, err := x509.SystemCertPool()
	if path == "" || err != nil {
		return Authorities(path)
	}
	return addTo(pool, path)
}

func addTo(pool *x509.CertPool, path string) (*x509.CertPool, error) {
	data, err := readPEM(path)
	if err != nil {
		return nil, err
	}
	if cert, err := x509.ParseCertificate(data); err == nil {
		pool.AddCert(cert)
	} else if !pool.AppendCertsFromPEM(data) {
		return nil, fmt.Errorf("%s holds no certificate", path)
	}
	return pool, nil
}

// Pair reads a certificate, with any intermediates after it, and its private key.
func Pair(certificate, key string) (*tls.Certificate, error) {
	public, err := readPEM(certificate)
	if err != nil {
		return nil, err
	}
	private, err := readPEM(key)
	if err != nil {
		return nil, err
	}
	pair, err := tls.X509KeyPair(public, private)
	if err != nil {
		return nil, fmt.Errorf("%s and %s are not a PEM certificate and its unencrypted key: %w", certificate, key, err)
	}
	return &pair, nil
}

// Serving returns a listener's settings, which ask for the certificate anew at each handshake.
func Serving(current func() *tls.Certificate) *tls.Config {
	return &tls.Config{GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return current(), nil }}
}

// VerifyDomain checks that a peer's chain is that of a SIP domain. A wildcard does not do (RFC 5922 §7.2). A server's
// certificate serves for the connections that it opens too, as public CAs issue no other.
func VerifyDomain(chain []*x509.Certificate, roots *x509.CertPool, domain string) error {
	if len(chain) == 0 {
		return errors.New("no certificate was shown")
	}
	between := x509.NewCertPool()
	for _, cert := range chain[1:] {
		between.AddCert(cert)
	}
	uses := []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth}
	if _, err := chain[0].Verify(x509.VerifyOptions{Roots: roots, Intermediates: between, KeyUsages: uses}); err != nil {
		return err
	}
	if !slices.ContainsFunc(chain[0].DNSNames, func(name string) bool { return strings.EqualFold(name, domain) }) {
		return x509.HostnameError{Certificate: chain[0], Host: domain}
	}
	return nil
}

// Fault is why TLS could not be set up.
type Fault int

// The faults.
const (
	NoFault Fault = iota // the error is about something else
	UnknownCA
	WrongName
	OutOfDate
	NotTLS
	Unfit
)

// Explain names the fault in an error and says, as a clause, what to change.
func Explain(err error) (Fault, string) {
	if wrong, ok := errors.AsType[x509.HostnameError](err); ok {
		return WrongName, fmt.Sprintf("its certificate is for %s, not for %s; use a name that it has, or have it issued anew", namesOf(wrong.Certificate), wrong.Host)
	}
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		if from := invalid.Cert.NotBefore; time.Now().Before(from) {
			return OutOfDate, fmt.Sprintf("its certificate is not valid until %s; check this computer's clock", Day(from))
		}
		return OutOfDate, fmt.Sprintf("its certificate expired on %s; have it renewed, or check this computer's clock", Day(invalid.Cert.NotAfter))
	}
	if errors.As(err, new(x509.UnknownAuthorityError)) {
		return UnknownCA, "its certificate is from an unknown CA; name the file with the certificate of the CA that issued it"
	}
	if errors.As(err, new(tls.RecordHeaderError)) {
		return NotTLS, "it does not answer with TLS; check the port"
	}
	if errors.As(err, new(*tls.CertificateVerificationError)) || errors.As(err, new(x509.CertificateInvalidError)) {
		return Unfit, fmt.Sprintf("its certificate is refused (%v); have it issued anew", err)
	}
	return NoFault, ""
}

// Cause is an error's explanation if it has one, and otherwise its innermost cause, for a message that names the peer.
func Cause(err error) error {
	if fault, words := Explain(err); fault != NoFault {
		return errors.New(words)
	}
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err
}

// Day writes a time of a certificate.
func Day(t time.Time) string { return t.UTC().Format("2006-01-02 15:04 UTC") }

func namesOf(cert *x509.Certificate) string {
	names := slices.Clone(cert.DNSNames)
	for _, ip := range cert.IPAddresses {
		names = append(names, ip.String())
	}
	if len(names) == 0 {
		return "no name (it has no subjectAltName)"
	}
	return fmt.Sprintf("%.200s", strings.Join(names, ", "))
}
