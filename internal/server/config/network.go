package config

import (
	"net"
	"net/netip"
	"strconv"
	"strings"

	"muster/internal/mcptt"
)

const (
	defaultSIPPort = 5060
	writeAuthNone  = `write mode = "none" under [auth], and keep every listener on loopback`
)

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

// readAuth reports whether the server is to believe whoever connects.
func readAuth(t *table) (open bool) {
	defer t.refuseUnknownKeys()
	v := t.get("mode")
	if !v.present() {
		v.fail(`the default, "digest", is not supported by this version; %s`, writeAuthNone)
	}
	mode, ok := oneOf(v, "mode", "none", "digest", "oidc")
	if ok && mode != "none" {
		v.fail("%q is not supported by this version; %s", mode, writeAuthNone)
	}
	return mode == "none"
}

func readListen(t *table, open bool) Listen {
	defer t.refuseUnknownKeys()
	sip, media := t.get("sip"), t.get("media")
	l := Listen{SIP: readAddrPort(sip), MediaPorts: readPortRange(t.get("media_ports"))}
	l.Media = l.SIP.Addr()
	check := func(v value, addr netip.Addr) {
		if open && !addr.IsLoopback() {
			v.fail(`%v is not a loopback address, and with auth.mode = "none" anyone who reaches it can pose as any user; use 127.0.0.1`, addr)
		}
	}
	check(sip, l.SIP.Addr())
	if text, ok := media.text(); ok {
		if l.Media, ok = parseHost(text); ok {
			check(media, l.Media)
		} else {
			media.fail(`%q is not an IP address without a port, such as "127.0.0.1"`, text)
		}
	}
	return l
}

func readAddrPort(v value) netip.AddrPort {
	fallback := netip.AddrPortFrom(loopback(), defaultSIPPort)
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
