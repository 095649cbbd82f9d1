package registry

import (
	"net/netip"
	"testing"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/config"
)

func TestDisconnectEndsOnlyTheRegistrationsThatDependOnItNow(t *testing.T) {
	users := []*config.User{{ID: "sip:a@x"}, {ID: "sip:b@x"}, {ID: "sip:moved@x"}, {ID: "sip:proxied@x"}, {ID: "sip:removed@x"}}
	r := New(&config.Config{Users: users}, func(_, _ Status) {})
	first, second := netip.MustParseAddrPort("192.0.2.1:1"), netip.MustParseAddrPort("192.0.2.1:2")
	bind := func(id mcptt.ID, addr, redial netip.AddrPort) {
		device := Device{ClientID: "c", Contact: sipua.ContactURI(id.User(), addr, sipua.TCP), Peer: sipua.Peer{Transport: sipua.TCP, Addr: addr, Redial: redial}}
		if refusal := r.Bind(id, device, time.Hour); refusal != nil {
			t.Fatal(refusal)
		}
	}
	for _, u := range users {
		bind(u.ID, first, netip.AddrPort{})
	}
	bind("sip:moved@x", second, netip.AddrPort{})
	bind("sip:proxied@x", first, second)
	r.Configure(&config.Config{Users: users[:4]})
	r.Disconnected(first)
	for id, want := range map[mcptt.ID]bool{"sip:a@x": false, "sip:b@x": false, "sip:moved@x": true, "sip:proxied@x": true} {
		if r.IsRegistered(id) != want {
			t.Errorf("%s is registered: %v, want %v", id, !want, want)
		}
	}
	if r.Disconnected(second); r.IsRegistered("sip:moved@x") || len(r.tied) > 0 {
		t.Errorf("with no connection left, the index holds %v", r.tied)
	}
	r.Close()
}
