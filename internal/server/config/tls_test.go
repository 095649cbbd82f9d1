package config

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestListenersAreCheckedAndPlainOnesWarnedOf(t *testing.T) {
	const pair, open = "tls = { certificate = 'a', key = 'b' }\n", "auth.mode = 'none'\n"
	for text, want := range map[string]string{
		open + pair + "listen.tls = '192.0.2.1:5061'":      "listen.tls: 192.0.2.1 is not a loopback",
		open + pair + "listen.xcap_tls = '192.0.2.1:8443'": "listen.xcap_tls: 192.0.2.1 is not a loopback",
		"listen.sip = 'off'":                               `listen.sip: can be "off" only`,
		"listen.tls = '127.0.0.1:5061'":                    "tls.certificate: is missing",
		pair + "listen.tls = '127.0.0.1:5060'":             "a port of its own",
		"tls.ca = 'absent.crt'":                            "tls.ca: open absent.crt",
		"partner = [{ domain = 'b.example', address = '127.0.0.1:7', transport = 'tls' }]":                                    "needs listen.tls",
		pair + "listen = { sip = 'off', tls = '127.0.0.1:0' }\npartner = [{ domain = 'b.example', address = '127.0.0.1:7' }]": `must be "tls"`,

		"listen.monitor = '127.0.0.1:5060'": "listen.monitor: 127.0.0.1:5060 is also listen.sip",
		"listen.monitor = '0.0.0.0:9060'":   "whoever reaches 0.0.0.0:9060 can read the metrics",
		"listen.monitor = '9060'":           "listen.monitor: \"9060\" is not an IP address and port",
		"listen.monitor = 'localhost:9060'": "[] media",
		"listen.sip = '192.0.2.1:5060'":     "signalling at 192.0.2.1:5060 is not encrypted",
		pair + "listen = { sip = 'off', tls = '192.0.2.1:5061', xcap = '192.0.2.1:80' }": "documents at 192.0.2.1 are not encrypted",
		pair + "listen = { sip = 'OFF', tls = '192.0.2.1:5061' }":                        "[] media 192.0.2.1",
		pair + "listen.tls = '192.0.2.1:5061'":                                           "[] media 192.0.2.1",
	} {
		c, err := Parse("system.toml", []byte("domain = 'mc.example'\n"+text))
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(c.Warnings(time.Now()), " media ", c.Listen.Media)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s\ngives %s, want %s", text, got, want)
		}
	}
}
