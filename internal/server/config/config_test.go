package config

import (
	"errors"
	"io/fs"
	"net/netip"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"muster/internal/mcptt"
	"muster/internal/server/login"
)

const (
	samplePath = "../../../testdata/system.toml"
	// minimal takes three lines.
	minimal = "domain = \"x.org\"\nauth.mode = \"none\"\nprofile.field = {}\n"
)

var freePort = netip.AddrPortFrom(loopback(), 0)

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func parse(t *testing.T, text string) *Config {
	t.Helper()
	c, err := Parse("f.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestSample(t *testing.T) {
	c, err := Load(samplePath)
	if err != nil {
		t.Fatal(err)
	}
	equal(t, c.PSI, "sip:mcptt@mc.example")
	equal(t, c.Listen, Listen{SIP: netip.MustParseAddrPort("127.0.0.1:25060"), Media: loopback(), XCAP: freePort})
	equal(t, c.Adhoc, Adhoc{
		Enabled: true, MaxParticipants: 5, PreconfiguredGroup: "sip:adhoc-template@mc.example", AckTimeout: 2 * time.Second,
		HangTime: 30 * time.Second, MaxDuration: time.Hour, MaxHeld: 24 * time.Hour, InviteTimeout: 30 * time.Second,
		ReleaseWhenInitiatorLeaves: true, MinParticipants: 2,
	})
	equal(t, len(c.Users), 6)
	equal(t, *c.Users[1], User{ID: "sip:engine1@mc.example", Name: "Engine 1", Tags: []string{"fire"}, Profile: &Profile{
		Name: "field", FloorPriority: 100, AckPolicy: AckAbandon, MaxCallPriority: 255,
		Rights: []mcptt.Right{mcptt.RightCall, mcptt.RightParticipate, mcptt.RightEmergencyCall, mcptt.RightRaiseAlert, mcptt.RightCancelAlert, mcptt.RightShareLocation},
	}})
	for _, right := range mcptt.AllRights() {
		equal(t, c.Users[0].Profile.Allows(right), right != mcptt.RightShareLocation)
	}
	equal(t, c.Groups, []*Group{{ID: "sip:adhoc-template@mc.example", Name: "Ad hoc template", PreconfiguredOnly: true, AutoAffiliate: true, Members: map[mcptt.ID]bool{}}})
	equal(t, c.Aliases, []Alias{{
		ID: "sip:incident-commander@mc.example", Name: "Incident commander", MaxActivations: 1, TakeOver: true,
		Users: []mcptt.ID{"sip:engine1@mc.example", "sip:engine2@mc.example"},
	}})
	equal(t, c.Criteria, map[string]string{"medics": "tag:medic"})
}

func TestSampleSavedOnWindowsReadsAlike(t *testing.T) {
	plain, err := os.ReadFile(samplePath)
	if err != nil {
		t.Fatal(err)
	}
	saved, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(string(plain), "\n", "\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	equal(t, parse(t, saved), parse(t, string(plain)))
}

func TestDefaults(t *testing.T) {
	equal(t, *parse(t, minimal), Config{
		Name:   "x.org",
		Keys:   Keys{Period: 720 * time.Hour, Passwords: "key-passwords.json"},
		Domain: "x.org", PSI: "sip:mcptt@x.org",
		Listen: Listen{SIP: netip.MustParseAddrPort("127.0.0.1:5060"), Media: loopback(), XCAP: freePort},
		Auth:   Auth{Passwords: "passwords.json"}, Speech: Speech{Codecs: []mcptt.Codec{mcptt.Opus, mcptt.AMRWB}}, LiveDirectory: true,
		Adhoc: Adhoc{
			Enabled: true, MaxParticipants: 1000, AckTimeout: 10 * time.Second, HangTime: 30 * time.Second,
			MaxDuration: time.Hour, MaxHeld: 24 * time.Hour, InviteTimeout: 30 * time.Second, ReleaseWhenInitiatorLeaves: true, MinParticipants: 2,
		},
		Floor:    Floor{TalkLimit: 30 * time.Second, PreemptPriority: 200, QueueSize: 10},
		Criteria: map[string]string{},
		Location: Location{Period: time.Minute, MinInterval: time.Second, Metres: 10},
		Limits: Limits{
			Connections: 24_000, Unidentified: 6000, SignInTimeout: 30 * time.Second, RequestRate: 100, RequestBurst: 1000,
			SubscriptionsPerUser: 1024, CallsPerUser: 256, Calls: 5000, RostersPerCall: 100, EmergencyReserve: 100,
		},
	})
}

func TestOtherSpellings(t *testing.T) {
	c := parse(t, minimal+`version = 1
user = [{ id = " Al@X.ORG ", profile = "field" }]
listen = { sip = "LocalHost:0", media = "::1", media_ports = "40000 - 40999" }
floor = { talk_limit = "1m 30S", queue_size = 0, preempt_priority = 0xff }
adhoc.max_participants = 5_000`)
	equal(t, c.Listen, Listen{SIP: netip.MustParseAddrPort("127.0.0.1:0"), Media: netip.IPv6Loopback(), MediaPorts: PortRange{40000, 40999}, XCAP: freePort})
	equal(t, c.Floor, Floor{TalkLimit: 90 * time.Second, PreemptPriority: 255})
	equal(t, c.Adhoc.MaxParticipants, 5000)
	equal(t, *c.Users[0], User{ID: "sip:Al@x.org", Name: "Al", Profile: &Profile{Name: "field", AckPolicy: AckProceed, MaxCallPriority: 255}})
}

func TestEachMistakeNamesItsLineAndKey(t *testing.T) {
	const al = "[[user]]\nid = \"al@x.org\"\nprofile = \"field\"\n"
	for text, want := range map[string]string{
		"[adhoc]\nhang_time = 30s":                                      `5: hang_time: not valid TOML`,
		"[adhoc]\nenabled = true\nenabled = false":                      `6: enabled: not valid TOML`,
		"psi =\u00a0'a@x'":                                              `4: psi: not valid TOML: the line has a no-break space`,
		"[adhoc\n":                                                      `4: not valid TOML`,
		"# L\xf6schzug":                                                 `4: byte 0xF6 is not UTF-8 text; save the file as UTF-8`,
		"[adhoc]\nhang_tmie = \"1s\"":                                   `5: adhoc.hang_tmie: unknown key; did you mean "hang_time"?`,
		"[[users]]":                                                     `4: users: unknown key; did you mean "user"?`,
		al + "[user.radio]":                                             `7: user.radio: unknown key`,
		"[user]":                                                        `4: user: must be tables headed [[user]], not a table`,
		"[[floor]]":                                                     `4: floor: must be a table, not a list`,
		"adhoc.enabled = \"yes\"":                                       `4: adhoc.enabled: must be true or false, not the text "yes"`,
		"adhoc.hang_time = 30":                                          `4: adhoc.hang_time: must be a duration such as`,
		"adhoc.hang_time = \"soon\"":                                    `4: adhoc.hang_time: "soon" is not a duration`,
		"floor.talk_limit = \"-1s\"":                                    `4: floor.talk_limit: "-1s" is out of range; it must be from 10ms to 1h`,
		"adhoc.max_participants = 5001":                                 `4: adhoc.max_participants: 5001 is out of range; it must be from 1 to 5000`,
		"adhoc.preconfigured_group = \"g@x.org\"":                       `4: adhoc.preconfigured_group: no [[group]] has the ID sip:g@x.org`,
		"[profile.p]\nallow = [\n\"partcipate\",\n]":                    `6: profile.p.allow: unknown right "partcipate"; did you mean "participate"?`,
		"[profile.p]\nack_policy = \"wait\"":                            `5: profile.p.ack_policy: unknown policy "wait"; choose from ["proceed" "abandon"]`,
		"[[user]]\nid = \"a@x\"\nprofile = \"feild\"":                   `6: user.profile: unknown profile "feild"; did you mean "field"?`,
		"[[user]]\nprofile = \"field\"":                                 `4: user.id: is missing`,
		"[[group]]\nid = \"fire crew\"":                                 `5: group.id: "fire crew" is not an identity`,
		"[[group]]\nid = \"mcptt@x.org\"":                               `5: group.id: sip:mcptt@x.org is already the server's own identity`,
		al + "name = \"a\\nb\"":                                         `7: user.name: must not hold a line break`,
		al + "[[alias]]\nid = \"SIP:al@X.org\"":                         `8: alias.id: sip:al@x.org is already the ID of the user on line 5`,
		al + "[[alias]]\nid='c@x'\nusers=['el@x.org']":                  `9: alias.users: no [[user]] has the ID sip:el@x.org; did you mean "sip:al@x.org"?`,
		"[[alias]]\nid = \"c@x\"\ncallers = []":                         `6: alias.callers: must name at least one user`,
		"listen.sip = \"0.0.0.0:5060\"":                                 `4: listen.sip: 0.0.0.0 is not a loopback address`,
		"listen.xcap = \"192.0.2.1:80\"":                                `4: listen.xcap: 192.0.2.1 is not a loopback address`,
		"[[group]]\nid='g@x'\npreconfigured_only=true\ntags=['a']":      `7: group.tags: a group with preconfigured_only carries no calls`,
		"[roster]\nfile='none.csv'":                                     `5: roster.file: `,
		"listen.media = \"192.0.2.1\"":                                  `4: listen.media: 192.0.2.1 is not a loopback address`,
		"listen.sip = \":5060\"":                                        `4: listen.sip: ":5060" is not an IP address and port`,
		"listen.sip = \"127.0.0.1:70000\"":                              `4: listen.sip: the port "70000" must be`,
		"listen.media_ports = \"5-4\"":                                  `4: listen.media_ports: "5-4" is not a rising range`,
		"[[partner]]\ndomain = \"p.org\"":                               `4: partner.address: is missing`,
		partner + "secret = \"short\"":                                  `7: partner.secret: must have at least 16 characters`,
		partner + "share_locations = true":                              `7: partner.share_locations: needs share_users = true`,
		partner + "profile = \"guests\"":                                `7: partner.profile: unknown profile "guests"`,
		partner + partner:                                               `8: partner.domain: another [[partner]] has this domain`,
		"[[partner]]\ndomain = \"p.org\"\naddress = \"127.0.0.1:0\"":    `6: partner.address: 127.0.0.1:0 is not the address and port of one server`,
		"[[partner]]\ndomain = \"p.org\"\naddress = \"127.0.0.1:5060\"": `6: partner.address: 127.0.0.1:5060 is this server's own address`,
		"adhoc.host = \"p.org\"":                                        `4: adhoc.host: no [[partner]] has the domain p.org`,
		"version = 2\nnew_key = true\nfloor.queue = 10":                 `4: version: the file has version 2 and this server reads version 1`,
	} {
		c, err := Parse("f.toml", []byte(minimal+text))
		if c != nil || err == nil || !strings.HasPrefix(err.Error(), "f.toml:"+want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q\ngot  %v\nwant f.toml:%s", text, err, want)
		}
	}
}

func TestDigestIsTheDefaultAndMayListenBeyondLoopback(t *testing.T) {
	c := parse(t, "domain = 'x.org'\nlisten = { sip = '192.0.2.1:5060', xcap = 'OFF' }")
	equal(t, c.Auth.Digest, true)
	equal(t, c.Auth.Algorithms(), []login.Algorithm{login.SHA256})
	equal(t, c.Listen.XCAP.IsValid(), false)
	for text, want := range map[string]string{`auth.mode = "OIDC"`: "auth.oidc.issuer: is missing", `listen.sip = "0.0.0.0:5060"`: "give the address of this machine"} {
		if _, err := Parse("f.toml", []byte("domain = 'x.org'\n"+text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestUsersComeFromARosterAndJoinGroupsByTag(t *testing.T) {
	dir := t.TempDir()
	load := func(rows string) (*Config, error) {
		if err := os.WriteFile(filepath.Join(dir, "units.csv"), []byte("Call sign;ID;Tags;Profile\r\n"+rows), 0o600); err != nil {
			t.Fatal(err)
		}
		return Parse(filepath.Join(dir, "f.toml"), []byte(minimal+`[profile.desk]
[roster]
file = "units.csv"
profile = "field"
[[user]]
id = "al@x.org"
profile = "field"
[[group]]
id = "fire@x.org"
members = ["al@x.org"]
tags = ["FIRE"]`))
	}
	c, err := load("Engine 7;007;fire;\r\nDesk;desk@x.org;;Desk\r\n")
	if err != nil {
		t.Fatal(err)
	}
	equal(t, []string{string(c.Users[1].ID), c.Users[1].Name, c.Users[1].Profile.Name, c.Users[2].Profile.Name}, []string{"sip:007@x.org", "Engine 7", "field", "desk"})
	equal(t, c.Groups[0].Members, map[mcptt.ID]bool{"sip:al@x.org": true, "sip:007@x.org": true})

	_, err = load("Twin;al;;\r\nOdd;odd;;chief\r\nBad;no good;;\r\n")
	for _, want := range []string{"units.csv:2: sip:al@x.org is already", `units.csv:3: unknown profile "chief"`, "units.csv:4: "} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestMistakesComeTogetherInTheFilesOrder(t *testing.T) {
	_, err := Parse("f.toml", []byte(minimal+"colour = 1\nadhoc.enabled = 1\npsi = \"\"\n"))
	equal(t, err.Error(), "f.toml:4: colour: unknown key\n"+
		"f.toml:5: adhoc.enabled: must be true or false, not 1\n"+
		"f.toml:6: psi: must not be empty")

	_, err = Parse("f.toml", []byte(minimal+strings.Repeat("[[group]]\n", maxMistakes+7)))
	if !strings.HasSuffix(err.Error(), "\nf.toml: and 7 more") {
		t.Errorf("a long list reads %v", err)
	}
}

func TestMissingFileIsNamed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "none.toml")
	if _, err := Load(path); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	sample, err := os.ReadFile(samplePath)
	if err != nil {
		f.Fatal(err)
	}
	f.Add(sample)
	f.Add([]byte(minimal + "[[user]]\n[[user.x]]\n[user.x.y]\nz = [[], {a.b = 1}]"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if c, err := Parse("f.toml", data); (c == nil) == (err == nil) {
			t.Fatalf("got %v and %v", c, err)
		}
	})
}

const partner = "[[partner]]\ndomain = \"p.org\"\naddress = \"127.0.0.1:5070\"\n"
