package media

import (
	"bytes"
	"testing"
	"time"
)

// The bytes are laid out from RFC 3611 §2, §4.4 and §4.5.
func TestPingAndEchoHaveTheStandardsLayout(t *testing.T) {
	const listener, relay = 0x11223344, 0x55667788
	ping := []byte{
		0x80, 201, 0, 1, 0x11, 0x22, 0x33, 0x44,
		0x80, 207, 0, 4, 0x11, 0x22, 0x33, 0x44,
		4, 0, 0, 2, 0, 0, 0, 2, 0x80, 0, 0, 0,
	}
	echo := []byte{
		0x80, 201, 0, 1, 0x55, 0x66, 0x77, 0x88,
		0x80, 207, 0, 5, 0x55, 0x66, 0x77, 0x88,
		5, 0, 0, 3, 0x11, 0x22, 0x33, 0x44, 0, 2, 0x80, 0, 0, 0, 0, 0,
	}
	const sent = 2500 * time.Millisecond
	if got := Ping(listener, sent); !bytes.Equal(got, ping) {
		t.Errorf("the ping is % x", got)
	}
	if got := Echo(relay, ping); !bytes.Equal(got, echo) {
		t.Errorf("the echo is % x", got)
	}
	echo[len(echo)-2] = 0x40 // another server has held it for 250 ms
	if got, ok := RoundTrip(listener, sent+375*time.Millisecond, echo); !ok || got != 125*time.Millisecond {
		t.Errorf("the round trip is %v, %v", got, ok)
	}
	if _, ok := RoundTrip(relay, 2*sent, echo); ok {
		t.Error("an echo for someone else counts")
	}
	if _, ok := RoundTrip(listener, sent, echo); ok {
		t.Error("an echo counts that came before it can have")
	}
	for _, other := range [][]byte{KeepAlive(listener), echo, ping[:len(ping)-1]} {
		if got := Echo(relay, other); got != nil {
			t.Errorf("% x is answered", other)
		}
	}
}

func FuzzEcho(f *testing.F) {
	f.Add(Ping(1, time.Second))
	f.Add(Echo(2, Ping(1, time.Second)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if took, ok := RoundTrip(1, time.Minute, data); ok && took <= 0 {
			t.Errorf("a round trip of %v", took)
		}
		if answer := Echo(2, data); Echo(1, answer) != nil {
			t.Error("an echo is answered, so two relays could go on for ever")
		}
	})
}
