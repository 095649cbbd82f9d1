package floor

import (
	"bytes"
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"muster/internal/mcptt/geo"
)

const client, server = 0x11111111, 0x22222222

// laidOut holds packets written out octet by octet from TS 24.380 §8, not produced by Append.
var laidOut = []struct {
	name, hex string
	want      []Message
}{
	{"request", "80cc0004 11111111 4d435054 00020500 0d028400",
		[]Message{{Type: Request, SSRC: client, Priority: Some[uint8](5), Indicator: Normal | Queueing}}},
	{"granted", "91cc0007 22222222 4d435054 0102001e 0e06a1a2 a3a40000 00020500 0d028400",
		[]Message{{
			Type: Granted, AckWanted: true, SSRC: server, Duration: Some(30 * time.Second),
			AudioSSRC: Some[uint32](0xa1a2a3a4), Priority: Some[uint8](5), Indicator: Normal | Queueing,
		}}},
	{"ack", "8acc0004 11111111 4d435054 0a020000 0c020100",
		[]Message{{Type: Ack, SSRC: client, Source: Some(FromParticipant), Acked: Some(Granted)}}},
	{"taken", "82cc000a 22222222 4d435054 040c7369 703a616c 40782e6f 72670000 05020001 08020007 0e06a1a2 a3a40000",
		[]Message{{
			Type: Taken, SSRC: server, GrantedParty: "sip:al@x.org", MayRequest: Some(true),
			Sequence: Some[uint16](7), AudioSSRC: Some[uint32](0xa1a2a3a4),
		}}},
	{"deny", "83cc0004 22222222 4d435054 02060001 62757379",
		[]Message{{Type: Deny, SSRC: server, Cause: DenyAnotherTalker, Text: "busy"}}},
	{"revoke", "86cc0003 22222222 4d435054 02020004", []Message{{Type: Revoke, SSRC: server, Cause: RevokePreempted}}},
	{"revoke request", "87cc0006 11111111 4d435054 190c7369 703a616c 40782e6f 72670000",
		[]Message{{Type: RevokeRequest, SSRC: client, RevokeUser: "sip:al@x.org"}}},
	{"alias and location", "80cc0008 11111111 4d435054 11097369 703a6963 40787900 130706c0 00004000 00000000",
		[]Message{{Type: Request, SSRC: client, Alias: "sip:ic@xy", Location: Some(geo.Decode(0xc00000, 0x400000))}}}, // 45°S 90°E
	{"two in a datagram", "89cc0003 22222222 4d435054 03020205 85cc0003 22222222 4d435054 08020008",
		[]Message{
			{Type: QueuePositionInfo, SSRC: server, Queue: Some(QueueInfo{Position: 2, Priority: 5})},
			{Type: Idle, SSRC: server, Sequence: Some[uint16](8)},
		}},
}

func unhex(t testing.TB, text string) []byte {
	t.Helper()
	b, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestPacketsMatchTheStandardsLayout(t *testing.T) {
	for _, c := range laidOut {
		t.Run(c.name, func(t *testing.T) {
			wire := unhex(t, c.hex)
			if got, err := Parse(wire); err != nil || !slices.Equal(got, c.want) {
				t.Errorf("read %+v, %v; want %+v", got, err, c.want)
			}
			var written []byte
			for _, m := range c.want {
				written = m.Append(written)
			}
			if !bytes.Equal(written, wire) {
				t.Errorf("wrote %x, want %x", written, wire)
			}
		})
	}
}

func TestWhatIsNotUnderstoodIsSkipped(t *testing.T) {
	const idle = " 85cc0003 22222222 4d435054 08020008"
	for name, text := range map[string]string{
		"receiver report":       "80c90001 11111111" + idle,
		"another application":   "80cc0002 11111111 4d435043" + idle,
		"unknown subtype":       "8fcc0002 22222222 4d435054" + idle,
		"request with ack bit":  "90cc0002 22222222 4d435054" + idle,
		"unknown field":         "85cc0005 22222222 4d435054 63030102 03000000 08020008",
		"unknown long field":    "85cc0005 22222222 4d435054 c0000208 02000000 08020008",
		"field of wrong length": "85cc0004 22222222 4d435054 0e020102 08020008",
		"alias that is no ID":   "85cc0004 22222222 4d435054 11020a0d 08020008",
		"location not provided": "85cc0004 22222222 4d435054 13010000 08020008",
		"RTCP padding":          "a5cc0004 22222222 4d435054 08020008 08020004",
	} {
		want := []Message{{Type: Idle, SSRC: server, Sequence: Some[uint16](8)}}
		if got, err := Parse(unhex(t, text)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: read %+v, %v", name, got, err)
		}
	}
}

func TestBrokenFramingIsAnError(t *testing.T) {
	for name, text := range map[string]string{
		"empty":              "",
		"half a header":      "80cc",
		"version 1":          "40cc0002 11111111 4d435054",
		"length past end":    "80cc0009 11111111 4d435054",
		"no name":            "80cc0001 11111111",
		"field past end":     "80cc0003 11111111 4d435054 04400000",
		"long field too":     "80cc0003 11111111 4d435054 c0010000",
		"bytes left over":    "80cc0002 11111111 4d435054 80",
		"too much padding":   "a0cc0003 11111111 4d435054 000000ff",
		"padding of nothing": "a0cc0003 11111111 4d435054 00000000",
	} {
		if got, err := Parse(unhex(t, text)); !errors.Is(err, ErrMalformed) || got != nil {
			t.Errorf("%s: read %+v, %v", name, got, err)
		}
	}
}

func TestValuesThatDoNotFitAreBounded(t *testing.T) {
	sent := Message{Type: Deny, Cause: DenyOther, Text: strings.Repeat("é", 200), Duration: Some(100 * time.Hour)}
	got, err := Parse(sent.Append(nil))
	if err != nil {
		t.Fatal(err)
	}
	if m := got[0]; len(m.Text) != 252 || !utf8.ValidString(m.Text) || m.Duration.Value != 65535*time.Second {
		t.Errorf("read %d bytes of text and %v", len(m.Text), m.Duration.Value)
	}
}

func TestTheSameCodeIsAnotherCauseInDenyAndRevoke(t *testing.T) {
	if DenyQueueFull.Code() != 7 || RevokeByAnotherUser.Code() != 7 {
		t.Fatal("both have code 7")
	}
	if deny, revoke := DenyQueueFull.String(), RevokeByAnotherUser.String(); deny != "the queue is full" || revoke == deny {
		t.Errorf("they read %q and %q", deny, revoke)
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range laidOut {
		f.Add(unhex(f, c.hex))
	}
	f.Fuzz(func(t *testing.T, datagram []byte) {
		messages, err := Parse(datagram)
		if err != nil {
			return
		}
		for _, m := range messages {
			if again, err := Parse(m.Append(nil)); err != nil || !slices.Equal(again, []Message{m}) {
				t.Fatalf("%+v came back as %+v, %v", m, again, err)
			}
		}
	})
}
