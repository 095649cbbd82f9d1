package media

import (
	"net/netip"
	"testing"
)

func TestLatchTakesOnlyAnAddressThatProvesItself(t *testing.T) {
	const private, signed, unsigned = "192.168.0.2:4000", "\x80\xc9\x00\x01\x00\x00\x00\x07", "\x80\xc9\x00\x01\x00\x00\x00\x00"
	tests := map[string]struct {
		described    string
		ssrc         uint32
		from, packet string
		want         string
	}{
		"no NAT":                {"192.0.2.1:4000", 0, "192.0.2.1:9", unsigned, "192.0.2.1:4000"},
		"behind NAT":            {private, 7, "192.0.2.1:9", signed, "192.0.2.1:9"},
		"a changed mapping":     {"192.0.2.1:4000", 7, "192.0.2.1:9", signed, "192.0.2.1:9"},
		"a second interface":    {private, 0, private, unsigned, private},
		"another host":          {private, 7, "192.0.2.2:9", signed, ""},
		"a neighbour in a NAT":  {private, 8, "192.0.2.1:9", signed, ""},
		"no SSRC in the SDP":    {private, 0, "192.0.2.1:9", unsigned, ""},
		"speech is not a proof": {private, 7, "192.0.2.1:9", "\x80\x6f\x00\x01\x00\x00\x00\x07", ""},
		"a cut-off packet":      {private, 7, "192.0.2.1:9", signed[:7], ""},
	}
	for name, test := range tests {
		l := NewLatch(netip.MustParseAddrPort(test.described), netip.MustParseAddr("192.0.2.1"), test.ssrc)
		before := l.Addr()
		changed := l.Learn(netip.MustParseAddrPort(test.from), []byte(test.packet))
		if want, _ := netip.ParseAddrPort(test.want); l.Addr() != want || changed != (before != want) {
			t.Errorf("%s: the address is %v and changed is %t; want %v", name, l.Addr(), changed, want)
		}
	}
}
