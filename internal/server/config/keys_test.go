package config

import (
	"net/netip"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"muster/internal/mcptt"
)

func parseKeys(text string) (*Config, error) {
	return Parse(filepath.Join("site", "system.toml"), []byte(`domain = "mc.example"
profile.crew.allow = ["participate"]
user = [{ id = "ana@mc.example", profile = "crew" }]
`+text))
}

func TestKeysAreRead(t *testing.T) {
	const secret = "\nkeys.server_secret = 'sixteen letters or more'\n"
	for text, url := range map[string]string{
		"": "",
		"keys.listen = '127.0.0.1:8443'" + secret:                                      "http://127.0.0.1:8443",
		"keys.listen = '192.0.2.1:8443'" + secret:                                      "https://192.0.2.1:8443",
		"keys.listen = '0.0.0.0:8443'\nkeys.url = 'HTTPS://keys.mc.example/'" + secret: "https://keys.mc.example",
	} {
		if c, err := parseKeys(text); err != nil || c.Keys.URL != url || c.Keys.Period != 720*time.Hour {
			t.Errorf("%s: got %+v, %v", text, c, err)
		}
	}
	c, err := parseKeys(`auth.mode = "none"
[keys]
listen = "localhost:80"
period = "2s"
[[keys.group]]
id = "joint@rail.example"
file = "joint.json"
users = ["ana@mc.example"]`)
	if err != nil {
		t.Fatal(err)
	}
	want := Keys{
		Listen: netip.MustParseAddrPort("127.0.0.1:80"), URL: "http://127.0.0.1:80", Period: 2 * time.Second, Passwords: filepath.Join("site", "key-passwords.json"),
		Groups: []ForeignGroup{{"sip:joint@rail.example", filepath.Join("site", "joint.json"), []mcptt.ID{"sip:ana@mc.example"}}},
	}
	if !reflect.DeepEqual(c.Keys, want) {
		t.Errorf("got %+v, want %+v", c.Keys, want)
	}
}

func TestMistakesInKeys(t *testing.T) {
	for text, want := range map[string]string{
		"keys.listen = '127.0.0.1:1'":                                           "keys.server_secret: is missing",
		"keys.server_secret = 'short'":                                          "at least 16",
		"keys.url = 'https://keys.mc.example'":                                  "keys.listen: is missing",
		"keys.listen = '0.0.0.0:1'":                                             "keys.url: is missing",
		"keys.listen = '127.0.0.1:0'":                                           "keys.url: is missing",
		"keys = { listen = '127.0.0.1:1', url = 'http://192.0.2.1' }":           "use https",
		"auth.mode = 'none'\nkeys.listen = '192.0.2.1:1'":                       "not a loopback address",
		"keys.period = '1500ms'":                                                "whole number of seconds",
		"keys.passwords = './passwords.json'":                                   "must not be the file",
		"keys.peroid = '1h'":                                                    `did you mean "period"`,
		"keys.group = [{ id = 'ana@mc.example', file = 'f' }]":                  "already the ID of the user",
		"keys.group = [{ id = 'a@b' }]":                                         "keys.group.file: is missing",
		"keys.group = [{ id = 'a@b', file = 'f', users = [] }]":                 "at least one user",
		"keys.group = [{ id = 'a@b', file = 'f', users = ['x@y'] }]":            "no [[user]]",
		"keys.group = [{ id = 'a@b', file = 'f' }, { id = 'a@b', file = 'g' }]": "listed twice",
	} {
		if _, err := parseKeys(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
