package config

import (
	"cmp"
	"crypto/x509"
	"net/netip"
	"slices"

	"muster/internal/mcptt"
)

// shortestSecret keeps a secret that two servers share out of reach of guessing.
const shortestSecret = 16

// Partner is another MCPTT system, and the agreement with it.
type Partner struct {
	Link
	// Name is the agency, as dispatchers see it.
	Name string
	// Profile, unless nil, is the most that its users may do in our calls.
	Profile *Profile
	// SpeaksFor lists other domains whose users' calls it may host.
	SpeaksFor []string
	// Roots are the authorities of its certificate. Nil stands for the system's.
	Roots *x509.CertPool
}

// Link is the part of an agreement that cannot change without ending what runs under it.
type Link struct {
	Domain  string
	PSI     mcptt.ID
	Address netip.AddrPort
	// OverTLS has each server prove its domain by a certificate.
	OverTLS bool
	// Secret, if set, is the password that each server asks of the other.
	Secret string
	// ShareUsers has each server evaluate the other's criteria and list its users; ShareLocations adds their positions.
	ShareUsers, ShareLocations bool
}

func (c *Config) readPartners(list value, d *directory, open bool, files source) {
	taken := map[string]bool{c.Domain: true}
	for id := range d.defined {
		taken[id.Domain()] = true
	}
	for _, t := range list.tables() {
		domain := t.require("domain")
		p := &Partner{Link: Link{Domain: readDomain(domain), Address: readPartnerAddress(t.require("address"), open)}}
		p.PSI = readPSI(t.get("psi"), p.Domain)
		switch {
		case p.Domain == "":
		case taken[p.Domain]:
			domain.fail("%s is this server's own domain, or that of one of its users, groups or aliases", p.Domain)
		case slices.ContainsFunc(c.Partners, func(other *Partner) bool { return other.Domain == p.Domain || other.PSI == p.PSI }):
			domain.fail("another [[partner]] has this domain or this psi")
		case p.PSI == c.PSI || d.defined[p.PSI].kind != "":
			t.peek("psi").fail("%s is one of this server's own identities", p.PSI)
		case p.Address.IsValid() && (p.Address == c.Listen.SIP || p.Address == c.Listen.TLS):
			t.peek("address").fail("%v is this server's own address", p.Address)
		}
		p.readAgreement(t, d)
		c.readPartnerTLS(p, t, files)
		t.refuseUnknownKeys()
		c.Partners = append(c.Partners, p)
	}
}

func readPartnerAddress(v value, open bool) netip.AddrPort {
	address := readAddrPort(v, netip.AddrPort{})
	switch {
	case !address.IsValid():
	case address.Port() == 0 || address.Addr().IsUnspecified() || address.Addr().IsMulticast():
		v.fail("%v is not the address and port of one server", address)
	case open && !address.Addr().IsLoopback():
		v.fail(`%v is not a loopback address, and with auth.mode = "none" this server stays on loopback`, address.Addr())
	}
	return address
}

func (p *Partner) readAgreement(t *table, d *directory) {
	name, _ := t.get("name").text()
	p.Name = cmp.Or(name, p.Domain)
	p.ShareUsers = t.get("share_users").boolean(false)
	locations := t.get("share_locations")
	if p.ShareLocations = locations.boolean(false); p.ShareLocations && !p.ShareUsers {
		locations.fail("needs share_users = true")
	}
	secret := t.get("secret")
	var given bool
	if p.Secret, given = secret.text(); given && len(p.Secret) < shortestSecret {
		secret.fail("must have at least %d characters", shortestSecret)
	}
	p.Profile = d.referToProfile(t.get("profile"))
	for _, v := range t.get("speaks_for").list() {
		p.SpeaksFor = append(p.SpeaksFor, readDomain(v))
	}
}

// readHost reads the domain of the partner that hosts this system's ad hoc calls.
func (c *Config) readHost(v value) string {
	domain := readDomain(v)
	if domain != "" && !slices.ContainsFunc(c.Partners, func(p *Partner) bool { return p.Domain == domain }) {
		v.fail("no [[partner]] has the domain %s", domain)
	}
	return domain
}
