package server

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/netip"
	"sync"

	"muster/internal/certs"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/config"
)

// serving returns the settings of a TLS listener. A reload changes the certificate for new connections alone.
func (s *Server) serving() *tls.Config {
	return certs.Serving(s.certificate.Load)
}

// loadCertificate leaves the present certificate in place if the new one cannot be read.
func (s *Server) loadCertificate(cfg *config.Config) error {
	pair, err := cfg.TLS.Load()
	s.certificate.Store(cmp.Or(pair, s.certificate.Load()))
	return err
}

// dialling returns the settings of our connections with the partner, which follow each reload.
func (p *partnerSystem) dialling() *tls.Config {
	domain := p.Agreement().Domain
	return &tls.Config{
		ServerName:           domain,
		GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return p.server.certificate.Load(), nil },
		InsecureSkipVerify:   true, // in favour of VerifyConnection, which also refuses wildcards
		VerifyConnection: func(state tls.ConnectionState) error {
			// A partner that a reload has replaced still dials to end its calls, and its successor would use that connection.
			a := cmp.Or((*p.server.partners.Load())[domain], p).Agreement()
			err := certs.VerifyDomain(state.PeerCertificates, a.Roots, domain)
			if err == nil {
				p.server.shown.set(p.Agreement().Address, state.PeerCertificates)
			}
			return err
		},
	}
}

// shownChains holds the certificates of our last connection to each partner's address, which may outlast the partner.
type shownChains struct {
	mu     sync.Mutex
	chains map[netip.AddrPort][]*x509.Certificate
}

func (s *shownChains) set(addr netip.AddrPort, chain []*x509.Certificate) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.chains == nil {
		s.chains = map[netip.AddrPort][]*x509.Certificate{}
	}
	s.chains[addr] = chain
}

func (s *shownChains) at(addr netip.AddrPort) []*x509.Certificate {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.chains[addr]
}

// recheck hangs up unless the partner's present authorities vouch for our open connection. Adding one, as before a
// change of certificate, therefore ends no call.
func (p *partnerSystem) recheck() {
	a := p.Agreement()
	if chain := p.server.shown.at(a.Address); a.OverTLS && chain != nil && certs.VerifyDomain(chain, a.Roots, a.Domain) != nil {
		p.server.sip.Disconnect(a.Address)
	}
}

// listen opens the SIP listeners that are on.
func (s *Server) listen() (err error) {
	at := s.config().Listen
	if at.TLS.IsValid() {
		asking := s.serving()
		asking.ClientAuth = tls.RequestClientCert // users have none, and each partner's is checked against its own CA
		_, err = s.sip.ListenTLS(at.TLS, asking)
	}
	if err == nil && at.SIP.IsValid() {
		_, err = s.sip.Listen(at.SIP)
	}
	return err
}

// TLSAddr returns the address of SIP over TLS, which is not valid if that is off.
func (s *Server) TLSAddr() netip.AddrPort { return s.sip.ListeningFor(sipua.TLS) }

// uriFor returns the URI at which a peer reaches one of the server's functions.
func (s *Server) uriFor(user string, peer sipua.Peer) sipua.URI {
	if addr := s.sip.ListeningFor(peer.Transport); addr.IsValid() {
		return sipua.ContactURI(user, addr, peer.Transport)
	}
	return sipua.ContactURI(user, s.TLSAddr(), sipua.TLS)
}

// doubtsCertificate says why a request lacks the certificate that the agreement asks for, if it does.
func (p *partnerSystem) doubtsCertificate(req *sipua.Request) string {
	a := p.Agreement()
	if !a.OverTLS {
		return ""
	}
	if req.Peer.Transport != sipua.TLS {
		return "the partner " + a.Domain + " must use TLS"
	}
	if err := certs.VerifyDomain(req.Certificates, a.Roots, a.Domain); err != nil {
		return fmt.Sprintf("the sender is not known to be the partner %s: %v", a.Domain, certs.Cause(err))
	}
	return ""
}
