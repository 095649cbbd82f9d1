package sipua

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

// IsServer reports whether [SplitServer] can read the text.
func IsServer(text string) bool {
	_, _, err := SplitServer(text)
	return err == nil
}

// SplitServer reads HOST or HOST:PORT. The port is zero where none is given.
func SplitServer(server string) (host string, port uint16, err error) {
	if addr, err := netip.ParseAddr(strings.TrimSuffix(strings.TrimPrefix(server, "["), "]")); err == nil {
		return addr.String(), 0, nil
	}
	number := uint64(0)
	if host = server; strings.Contains(server, ":") {
		var text string
		if host, text, err = net.SplitHostPort(server); err == nil {
			number, err = strconv.ParseUint(text, 10, 16)
		}
		if number == 0 {
			err = strconv.ErrRange
		}
	}
	if err != nil || host == "" || strings.ContainsFunc(host, func(c rune) bool { return c <= ' ' || strings.ContainsRune(`/@;,<>[]"?`, c) }) {
		return "", 0, fmt.Errorf("%q is not of the form HOST or HOST:PORT", server)
	}
	return host, uint16(number), nil
}

// Locate returns the addresses of a server in the order in which to try them (RFC 3263 §4.2). A name without a port is
// looked for in SRV records first. A nil resolver is the system's.
func Locate(ctx context.Context, resolver *net.Resolver, server string, transport Transport) ([]netip.AddrPort, error) {
	host, port, err := SplitServer(server)
	if err != nil {
		return nil, err
	}
	service, protocol, usual := "sip", strings.ToLower(string(transport)), uint16(DefaultPort)
	if transport == TLS {
		service, protocol, usual = "sips", "tcp", DefaultTLSPort
	}
	var targets []*net.SRV
	if port == 0 && !parseHost(host).IsValid() {
		// Without records, for whatever reason, the name's own addresses are tried, and say what is wrong.
		_, targets, _ = resolver.LookupSRV(ctx, service, protocol, host)
	}
	if port == 0 {
		port = usual
	}
	if addr := parseHost(host); addr.IsValid() {
		return []netip.AddrPort{netip.AddrPortFrom(addr, port)}, nil
	}
	if len(targets) == 0 {
		targets = []*net.SRV{{Target: host, Port: port}}
	}
	var found []netip.AddrPort
	failure := errors.New("its DNS records say that it offers no SIP over " + string(transport))
	for _, target := range targets {
		if target.Target == "." { // RFC 2782
			continue
		}
		addrs, err := resolver.LookupNetIP(ctx, "ip", target.Target)
		if err != nil {
			failure = err
		}
		for _, addr := range addrs {
			found = append(found, netip.AddrPortFrom(addr.Unmap(), target.Port))
		}
	}
	if len(found) == 0 {
		return nil, failure
	}
	return found, nil
}
