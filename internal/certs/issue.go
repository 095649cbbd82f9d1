package certs

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"time"
)

// backdating allows for a peer whose clock is behind.
const backdating = 24 * time.Hour

// Issued is a certificate and its private key, both in PEM.
type Issued struct {
	Certificate, Key []byte

	cert *x509.Certificate
	key  *ecdsa.PrivateKey
}

// NewAuthority makes a CA.
func NewAuthority(name string, until time.Time) (*Issued, error) {
	return issue(nil, &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, NotAfter: until,
		IsCA: true, BasicConstraintsValid: true, MaxPathLenZero: true, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageCRLSign,
	})
}

// Issue has a CA certify a server for host names and IP addresses.
func (ca *Issued) Issue(until time.Time, name string, more ...string) (*Issued, error) {
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, NotAfter: until, BasicConstraintsValid: true,
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}
	for _, name := range append([]string{name}, more...) {
		if ip := net.ParseIP(name); ip != nil {
			template.IPAddresses = append(template.IPAddresses, ip)
		} else {
			template.DNSNames = append(template.DNSNames, name)
		}
	}
	return issue(ca, template)
}

func issue(ca *Issued, template *x509.Certificate) (*Issued, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	if template.NotBefore = time.Now().Add(-backdating); ca == nil {
		ca = &Issued{cert: template, key: key}
	}
	public, err := x509.CreateCertificate(rand.Reader, template, ca.cert, key.Public(), ca.key)
	if err != nil {
		return nil, err
	}
	private, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return nil, err
	}
	cert, err := x509.ParseCertificate(public)
	return &Issued{
		Certificate: pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: public}),
		Key:         pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}), cert: cert, key: key,
	}, err
}

// LoadAuthority reads a CA that NewAuthority made.
func LoadAuthority(certificate, key string) (*Issued, error) {
	pair, err := Pair(certificate, key)
	if err != nil {
		return nil, err
	}
	private, ok := pair.PrivateKey.(*ecdsa.PrivateKey)
	if !ok || !pair.Leaf.IsCA {
		return nil, fmt.Errorf("%s is not a CA with an ECDSA key", certificate)
	}
	return &Issued{cert: pair.Leaf, key: private}, nil
}

// Renew replaces a certificate that the CA has issued by one with the same names and key, and returns its end.
func (ca *Issued) Renew(path string, until time.Time) (time.Time, error) {
	text, err := readPEM(path)
	if err != nil {
		return until, err
	}
	block, _ := pem.Decode(text)
	if block == nil {
		return until, fmt.Errorf("%s holds no certificate", path)
	}
	cert, err := x509.ParseCertificate(block.Bytes)
	if err != nil || cert.CheckSignatureFrom(ca.cert) != nil {
		return until, fmt.Errorf("%s is not from this CA; have its own issuer renew it", path)
	}
	if until.After(ca.cert.NotAfter) {
		until = ca.cert.NotAfter
	}
	cert.SerialNumber, cert.NotBefore, cert.NotAfter = nil, time.Now().Add(-backdating), until
	if block.Bytes, err = x509.CreateCertificate(rand.Reader, cert, ca.cert, cert.PublicKey, ca.key); err != nil {
		return until, err
	}
	if err := os.WriteFile(path+".new", pem.EncodeToMemory(block), 0o644); err != nil {
		return until, err
	}
	return until, os.Rename(path+".new", path)
}
