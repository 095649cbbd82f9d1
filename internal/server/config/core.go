package config

import (
	"net/netip"
	"slices"

	"muster/internal/mcptt"
)

// Core is the SIP core that the server stands behind.
type Core struct {
	// Trusted are the hosts whose P-Asserted-Identity, Path, Via and third-party REGISTER are believed.
	Trusted []netip.Prefix
	// Route, if valid, takes the requests for users who registered through the core without a Path.
	Route netip.AddrPort
	// RouteOverUDP is for a core without TCP.
	RouteOverUDP bool
}

// Trusts reports whether a host is the core's.
func (c Core) Trusts(host netip.Addr) bool {
	return slices.ContainsFunc(c.Trusted, func(p netip.Prefix) bool { return p.Contains(host.Unmap().WithZone("")) })
}

func readCore(t *table) (c Core) {
	defer t.refuseUnknownKeys()
	if !t.present() {
		return c
	}
	trusted := t.require("trusted")
	if trusted.isEmptyList() {
		trusted.fail("must name at least one address; leave [core] out if there is no core")
	}
	for _, v := range trusted.list() {
		c.Trusted = append(c.Trusted, readPrefix(v))
	}
	route := t.get("route")
	if c.Route = readAddrPort(route, netip.AddrPort{}); c.Route.IsValid() && (!c.Trusts(c.Route.Addr()) || c.Route.Port() == 0) {
		route.fail("%v must be a port of a host in core.trusted", c.Route)
	}
	transport, _ := oneOf(t.get("transport"), "transport", "tcp", "udp")
	c.RouteOverUDP = transport == "udp"
	return c
}

func readPrefix(v value) netip.Prefix {
	text, ok := v.text()
	if !ok {
		return netip.Prefix{}
	}
	if addr, ok := parseHost(text); ok && !addr.IsUnspecified() {
		return netip.PrefixFrom(addr, addr.BitLen())
	}
	prefix, err := netip.ParsePrefix(text)
	if err != nil {
		v.fail(`%q is not an IP address without a port, or a network such as "10.0.0.0/29"`, text)
	} else if prefix.Bits() == 0 {
		v.fail("%q would let anyone pose as any user; name the core's own addresses", text)
	}
	return prefix
}

// sipID is a user's sip_id, kept until every identity is known.
type sipID struct {
	value
	id mcptt.ID
}

func (d *directory) readSIPID(v value, own mcptt.ID) mcptt.ID {
	id, ok := v.id()
	if !ok || id == own {
		return ""
	}
	d.sipIDs = append(d.sipIDs, sipID{v, id})
	return id
}

// checkSIPIDs makes sure that a SIP identity can stand for one user only.
func (d *directory) checkSIPIDs() {
	lines := map[mcptt.ID]int{}
	for _, s := range d.sipIDs {
		switch other, defined := d.defined[s.id]; {
		case defined:
			s.fail("%s is already the ID of the %s on line %d", s.id, other.kind, other.line)
		case s.id == d.psi:
			s.fail("%s is already the server's own identity, psi", s.id)
		case lines[s.id] != 0:
			s.fail("%s is already the sip_id on line %d", s.id, lines[s.id])
		default:
			lines[s.id] = s.line
		}
	}
}

// SIPIDOf returns a user's SIP identity, if that is not the MCPTT ID.
func (c *Config) SIPIDOf(id mcptt.ID) mcptt.ID {
	if i := slices.IndexFunc(c.Users, func(u *User) bool { return u.ID == id }); i >= 0 {
		return c.Users[i].SIPID
	}
	return ""
}
