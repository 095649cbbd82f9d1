package webradio

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/pion/rtp"

	"muster/client"
)

const ms = time.Millisecond

var epoch = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

func TestLatePressTakesTheFramesThatOvertookIt(t *testing.T) {
	for _, c := range []struct {
		late        time.Duration
		first, last byte
	}{
		{0, 48, 50}, {300 * ms, 48, 65}, {2000 * ms, 111, 150}, // the last is past the bound
	} {
		var u uplink
		const pageClock, pressed = time.Hour, 1000 * ms
		u.observe(pageClock, epoch)
		u.observe(pageClock+250*ms, epoch.Add(400*ms)) // a slow beat must not mislead
		for at := 0 * ms; at <= pressed+c.late; at += frameDuration {
			u.keep([]byte{byte(at / frameDuration)}, epoch.Add(at))
		}
		u.observe(pageClock+pressed, epoch.Add(pressed+c.late))
		got := slices.Concat(u.since(pageClock + pressed)...)
		if got[0] != c.first || got[len(got)-1] != c.last || len(got) != int(c.last-c.first)+1 {
			t.Errorf("a press %v late takes frames %v, want %d to %d", c.late, got, c.first, c.last)
		}
		if again := u.since(pageClock + pressed); len(again) > 0 {
			t.Errorf("%d frames would be sent twice", len(again))
		}
	}
}

func TestLostFramesKeepTheirTimeAndLateOnesAreDropped(t *testing.T) {
	var u uplink
	var got []string
	for _, sequence := range []uint16{65534, 65535, 2, 1, 2, 3, 500} {
		packet := &rtp.Packet{Header: rtp.Header{SequenceNumber: sequence}, Payload: []byte{0x7b, byte(sequence)}}
		got = append(got, fmt.Sprintf("%x", u.frames(packet)))
	}
	want := []string{"[7bfe]", "[7bff]", "[78 78 7b02]", "[]", "[]", "[7b03]", "[78 78 78 78 78 7bf4]"}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTalkersBecomeOneStream(t *testing.T) {
	var d downlink
	for i, c := range []struct {
		at       time.Duration
		call     client.CallID
		packet   client.Packet
		sequence uint16
		frame    uint32
	}{
		{0, 1, client.Packet{SSRC: 7, Sequence: 65535, Timestamp: 5000, Marker: true}, 1, 1},
		{40 * ms, 1, client.Packet{SSRC: 7, Sequence: 1, Timestamp: 5000 + 2*frameTicks}, 3, 3},
		{41 * ms, 1, client.Packet{SSRC: 7, Sequence: 0, Timestamp: 5000 + frameTicks}, 2, 2},             // overtaken
		{42 * ms, 1, client.Packet{SSRC: 7, Sequence: 65535, Timestamp: 5000, Marker: true}, 1, 1},        // repeated
		{1040 * ms, 1, client.Packet{SSRC: 8, Sequence: 900, Timestamp: 1}, 4, 53},                        // its marker was lost
		{1041 * ms, 2, client.Packet{SSRC: 8, Sequence: 20, Timestamp: 99}, 5, 54},                        // another call
		{3041 * ms, 2, client.Packet{SSRC: 8, Sequence: 21, Timestamp: 4294967295, Marker: true}, 6, 154}, // a new press
	} {
		got := d.renumber(epoch.Add(c.at), c.call, c.packet)
		if got.SequenceNumber != c.sequence || got.Timestamp != c.frame*frameTicks {
			t.Errorf("packet %d is number %d at frame %d, want %d at %d", i, got.SequenceNumber, got.Timestamp/frameTicks, c.sequence, c.frame)
		}
	}
}
