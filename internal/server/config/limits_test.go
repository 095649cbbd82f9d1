package config

import (
	"strings"
	"testing"
	"time"
)

func TestLimits(t *testing.T) {
	const head = "domain = \"mc.example\"\n[limits]\n"
	c, err := Parse("a.toml", []byte(head+"connections = 100\ncalls = 7\nsign_in_timeout = \"5s\""))
	if err != nil {
		t.Fatal(err)
	}
	want := Limits{
		Connections: 100, Unidentified: 25, SignInTimeout: 5 * time.Second, RequestRate: 100, RequestBurst: 1000,
		SubscriptionsPerUser: 1024, CallsPerUser: 256, Calls: 7, RostersPerCall: 100, EmergencyReserve: 100,
	}
	if c.Limits != want {
		t.Errorf("got %+v, want %+v", c.Limits, want)
	}
	for text, want := range map[string]string{
		"connections = 10\nunidentified_connections = 10": "from 1 to 9",
		"emergency_reserve = 0":                           "limits.emergency_reserve: 0 is out of range",
		"call = 3":                                        `did you mean "calls"`,
	} {
		if _, err := Parse("a.toml", []byte(head+text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}
