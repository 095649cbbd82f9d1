package config

import (
	"cmp"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"muster/internal/mcptt"
)

const defaultSIPPort = 5060

func readDomain(v value) string {
	text, ok := v.text()
	if !ok {
		return ""
	}
	id, err := mcptt.ParseID("mcptt@" + text)
	if err != nil {
		v.fail(`%q is not a domain name such as "mc.example"`, text)
	}
	return id.Domain()
}

func readPSI(v value, domain string) mcptt.ID {
	if id, ok := v.id(); ok {
		return id
	}
	return mcptt.ID("sip:mcptt@" + domain)
}

// readAuth also reports whether the server is to believe whoever connects.
func readAuth(t *table, files source) (auth Auth, open bool) {
	defer t.refuseUnknownKeys()
	v := t.get("mode")
	mode, _ := oneOf(v, "mode", "none", "digest", "oidc", "digest+oidc")
	provider := readOIDC(t.get("oidc").table(), strings.HasSuffix(mode, "oidc"))
	name, _ := t.get("passwords").text()
	return Auth{Digest: mode != "none" && mode != "oidc", OIDC: provider, MD5: t.get("md5").boolean(false), Passwords: files.path(cmp.Or(name, "passwords.json"))}, mode == "none"
}

func readListen(t *table, open bool) Listen {
	defer t.refuseUnknownKeys()
	sip, secure, media := t.get("sip"), t.get("tls"), t.get("media")
	check := func(v value, addr netip.Addr) {
		if addr.IsUnspecified() && !open {
			v.fail("%v cannot be told to clients as the place to send to; give the address of this machine that they reach", addr)
		} else if open && !addr.IsLoopback() {
			v.fail(`%v is not a loopback address, and with auth.mode = "none" anyone who reaches it can pose as any user; use 127.0.0.1`, addr)
		}
	}
	listener := func(v value, fallback netip.AddrPort) netip.AddrPort {
		if !v.present() {
			return fallback
		} else if strings.EqualFold(strings.TrimSpace(v.node.text), "off") {
			return netip.AddrPort{}
		}
		addr := readAddrPort(v, netip.AddrPortFrom(loopback(), 0))
		check(v, addr.Addr())
		return addr
	}
	l := Listen{SIP: listener(sip, netip.AddrPortFrom(loopback(), defaultSIPPort)), TLS: listener(secure, netip.AddrPort{}), MediaPorts: readPortRange(t.get("media_ports"))}
	l.XCAP = listener(t.get("xcap"), netip.AddrPortFrom(l.SIP.Addr(), 0))
	l.XCAPTLS = listener(t.get("xcap_tls"), netip.AddrPortFrom(l.TLS.Addr(), 0))
	monitor := t.get("monitor")
	if text, ok := monitor.text(); ok && !strings.EqualFold(strings.TrimSpace(text), "off") { // no client is told it, so it may be 0.0.0.0
		l.Monitor = readAddrPort(monitor, netip.AddrPort{})
	}
	if l.Media = l.Host(); !l.Media.IsValid() {
		sip.fail(`can be "off" only if listen.tls is set`)
	}
	keys, addrs := []string{"sip", "tls", "xcap", "xcap_tls", "monitor"}, []netip.AddrPort{l.SIP, l.TLS, l.XCAP, l.XCAPTLS, l.Monitor}
	for i, addr := range addrs {
		if first := slices.Index(addrs, addr); first < i && addr.Port() != 0 {
			t.peek(keys[i]).fail("%v is also listen.%s; each needs a port of its own", addr, keys[first])
		}
	}
	if text, ok := media.text(); ok {
		if l.Media, ok = parseHost(text); ok {
			check(media, l.Media)
		} else {
			media.fail(`%q is not an IP address without a port, such as "127.0.0.1"`, text)
		}
	}
	return l
}

func readAddrPort(v value, fallback netip.AddrPort) netip.AddrPort {
	text, ok := v.text()
	if !ok {
		return fallback
	}
	host, portText, err := net.SplitHostPort(text)
	addr, ok := parseHost(host)
	if err != nil || !ok {
		v.fail(`%q is not an IP address and port, such as "127.0.0.1:5060"`, text)
		return fallback
	}
	port, ok := parsePort(portText)
	if !ok {
		v.fail("the port %q must be a number from 0 to 65535", portText)
	}
	return netip.AddrPortFrom(addr, port)
}

func readPortRange(v value) PortRange {
	text, ok := v.text()
	if !ok {
		return PortRange{}
	}
	from, to, _ := strings.Cut(strings.ReplaceAll(text, "–", "-"), "-")
	first, firstOK := parsePort(from)
	last, lastOK := parsePort(to)
	if !firstOK || !lastOK || first == 0 || first >= last {
		v.fail(`%q is not a rising range of ports from 1 to 65535, such as "40000-40999"`, text)
	}
	return PortRange{First: first, Last: last}
}

func parseHost(host string) (netip.Addr, bool) {
	if strings.EqualFold(host, "localhost") {
		return loopback(), true
	}
	addr, err := netip.ParseAddr(strings.TrimSuffix(strings.TrimPrefix(host, "["), "]"))
	return addr.Unmap(), err == nil
}

func parsePort(text string) (uint16, bool) {
	port, err := strconv.ParseUint(strings.TrimSpace(text), 10, 16)
	return uint16(port), err == nil
}

func loopback() netip.Addr { return netip.AddrFrom4([4]byte{127, 0, 0, 1}) }
