package config

import (
	"net/netip"
	"strings"
	"testing"
)

const coreSample = `domain = "mc.example"
profile.p.allow = []
[[user]]
id = "a@mc.example"
profile = "p"
sip_id = "4711@ims.example"
[[user]]
id = "b@mc.example"
profile = "p"
`

func TestCoreAndSIPIdentitiesAreRead(t *testing.T) {
	c, err := Parse("system.toml", []byte(coreSample+"[core]\ntrusted = [\"10.0.0.0/29\", \"2001:db8::5\"]\nroute = \"10.0.0.5:5070\"\ntransport = \"UDP\""))
	if err != nil {
		t.Fatal(err)
	}
	for host, want := range map[string]bool{"10.0.0.7": true, "::ffff:10.0.0.7": true, "10.0.0.8": false, "2001:db8::5": true, "2001:db8::6": false} {
		if c.Core.Trusts(netip.MustParseAddr(host)) != want {
			t.Errorf("trusting %s: want %t", host, want)
		}
	}
	if c.Core.Route.Port() != 5070 || !c.Core.RouteOverUDP || c.SIPIDOf("sip:a@mc.example") != "sip:4711@ims.example" {
		t.Errorf("got %+v and %+v", c.Core, c.Users[0])
	}
}

func TestMistakesAboutTheCoreAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"[core]":                                                      "core.trusted: is missing",
		"[core]\ntrusted = []":                                        "at least one",
		"[core]\ntrusted = [\"core.example\"]":                        "not an IP address",
		"[core]\ntrusted = [\"10.0.0.5:5060\"]":                       "without a port",
		"[core]\ntrusted = [\"0.0.0.0/0\"]":                           "anyone",
		"[core]\ntrusted = [\"10.0.0.5\"]\nroute = \"10.0.0.6:5060\"": "core.trusted",
		`sip_id = "4711@ims.example"`:                                 "already the sip_id on line 6",
		`sip_id = "a@mc.example"`:                                     "already the ID of the user",
	} {
		if _, err := Parse("system.toml", []byte(coreSample+text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
