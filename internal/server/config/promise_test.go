package config

import (
	"net/netip"
	"path/filepath"
	"testing"
	"time"

	"muster/internal/idp"
	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
	"muster/internal/promise"
)

func TestEveryKeyOfVersion1KeepsItsMeaning(t *testing.T) {
	const desk, medic = "sip:desk1@mc.example", "sip:medic1@mc.example"
	at := func(port uint16) netip.AddrPort { return netip.AddrPortFrom(loopback(), port) }
	file := func(name string) string { return filepath.Join(promise.Sample("site"), name) }
	c, err := Load(file("system.toml"))
	if err != nil {
		t.Fatal(err)
	}
	equal(t, []string{c.Domain, c.Name, string(c.PSI)}, []string{"mc.example", "City", "sip:ptt@mc.example"})
	equal(t, c.LiveDirectory, false)
	equal(t, c.Listen, Listen{
		SIP: at(5070), TLS: at(5071), XCAP: at(8070), XCAPTLS: at(8071), Monitor: at(9070),
		Media: netip.MustParseAddr("127.0.0.2"), MediaPorts: PortRange{40000, 40999},
	})
	equal(t, []string{c.TLS.Certificate, c.TLS.Key, c.TLS.CAFile}, []string{file("server.crt"), file("server.key"), file("ca.crt")})
	equal(t, c.Auth, Auth{
		Digest: true, MD5: true, Passwords: file("hashes.json"),
		OIDC: OIDC{idp.Provider{Issuer: "https://id.example/realms/control", ClientID: "muster"}, "mcptt"},
	})
	equal(t, c.Core, Core{Trusted: []netip.Prefix{netip.MustParsePrefix("127.0.0.8/29")}, Route: netip.MustParseAddrPort("127.0.0.9:5060"), RouteOverUDP: true})
	equal(t, c.Adhoc, Adhoc{
		Host: "county.example", MaxParticipants: 50, MinParticipants: 3, PreconfiguredGroup: "sip:template@mc.example",
		InviteTimeout: 21 * time.Second, AckTimeout: 22 * time.Second, HangTime: 23 * time.Second, MaxDuration: 2 * time.Hour, MaxHeld: 3 * time.Hour,
	})
	equal(t, c.Speech, Speech{Codecs: []mcptt.Codec{mcptt.AMRWB, mcptt.Opus}, OctetAlign: true})
	equal(t, c.Floor, Floor{TalkLimit: 45 * time.Second, PreemptPriority: 150, QueueSize: 4})
	equal(t, c.Location, Location{Period: 2 * time.Minute, MinInterval: 5 * time.Second, Metres: 25})
	equal(t, c.Limits, Limits{
		Connections: 101, Unidentified: 11, SignInTimeout: 12 * time.Second, RequestRate: 102, RequestBurst: 103,
		SubscriptionsPerUser: 104, CallsPerUser: 105, Calls: 106, RostersPerCall: 107, EmergencyReserve: 13,
	})
	equal(t, c.Keys, Keys{
		Listen: at(8443), URL: "https://kms.mc.example", Pair: Pair{"keys", file("kms.crt"), file("kms.key")}, Period: 48 * time.Hour,
		Passwords: file("key-hashes.json"), ServerSecret: "a sample, and no real secret",
		Groups: []ForeignGroup{{"sip:template@county.example", file("county-group.json"), []mcptt.ID{desk}}},
	})

	equal(t, len(c.Users[0].Profile.Granted()), 15)
	crew := &Profile{Name: "crew", Rights: []mcptt.Right{mcptt.RightParticipate}, AckPolicy: AckAbandon, MaxCallPriority: 9, CalledBy: []mcptt.ID{desk}}
	equal(t, c.Users, []*User{
		{ID: desk, SIPID: "sip:1001@ims.example", Name: "Desk 1", Tags: []string{"desk"}, Profile: &Profile{
			Name: "desk", Rights: c.Users[0].Profile.Rights, FloorPriority: 200, AckPolicy: AckProceed, MaxCallPriority: 255,
		}},
		{ID: medic, Name: "Medic 1", Tags: []string{"medic"}, Profile: crew},
	})
	equal(t, c.Groups[0].PreconfiguredOnly, true)
	equal(t, *c.Groups[1], Group{ID: "sip:medical@mc.example", Name: "Medical", Members: map[mcptt.ID]bool{desk: true, medic: true}})
	equal(t, c.Aliases, []Alias{{ID: "sip:lead@mc.example", Name: "Medical lead", Users: []mcptt.ID{medic}, Callers: []mcptt.ID{desk}, MaxActivations: 1}})
	equal(t, *c.Partners[0], Partner{Name: "County", Profile: crew, SpeaksFor: []string{"rail.example"}, Roots: c.Partners[0].Roots, Link: Link{
		Domain: "county.example", PSI: "sip:ptt@county.example", Address: at(6071), OverTLS: true,
		Secret: "a sample, and no shared secret", ShareUsers: true, ShareLocations: true,
	}})
	equal(t, c.Partners[0].Roots.Equal(c.TLS.Roots) && c.TLS.Roots != nil, true)
	equal(t, c.Criteria, map[string]string{"yard-medics": "tag:medic,area:North yard"})
	equal(t, c.Areas[0].Name, "North yard")
	equal(t, c.Areas[0].Polygons[0][0][0], geo.Point{Lat: 48.1, Lon: 7.8})
}
