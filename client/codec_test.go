package client

import (
	"fmt"
	"testing"
	"time"

	"muster/internal/mcptt/media"
	"muster/internal/mcptt/media/amrwb"
)

func TestFramesShareAPacketAndPausesKeepTheirTime(t *testing.T) {
	spurt, format := talkspurt{perPacket: 3}, media.Offer(AMRWB)[1]
	spurt.turn(time.Unix(1, 0), FloorTalking, format)
	voice, sid, nothing := append([]byte{0x04}, make([]byte, 17)...), []byte{0x4c, 1, 2, 3, 4, 5}, []byte{0x7c}
	var got string
	for _, frame := range [][]byte{voice, voice, voice, voice, sid, nothing, nothing, sid, nothing, voice[:9], voice, voice, nothing} {
		for _, p := range spurt.add(frame, format) {
			got += fmt.Sprintf("%d@%d %v %x %d, ", p.SequenceNumber, p.Timestamp, p.Marker, p.Payload[:2], len(p.Payload))
		}
	}
	if want := "0@0 true f084 55, 1@960 false f084 25, 2@2240 false f04c 7, 3@2880 true f084 37, "; got != want {
		t.Errorf("sent %s\nwant %s", got, want)
	}
}

func TestTheLowestModeRequestInTheSetIsObeyed(t *testing.T) {
	var k coding
	var got []int
	k.set(AMRWB, 1<<0|1<<2|1<<4|1<<7)
	for _, r := range [][2]amrwb.Type{{1, 15}, {1, 3}, {1, 2}, {2, 15}, {2, 4}, {1, 15}, {2, 15}} {
		k.request(uint32(r[0]), r[1])
		got = append(got, int(k.mode))
	}
	k.setTalking(true)
	k.request(1, 0)
	for range 7 {
		k.sent()
		got = append(got, int(k.mode))
	}
	if want := "[7 7 2 2 2 4 7 7 4 4 2 2 0 0]"; fmt.Sprint(got) != want {
		t.Errorf("the modes were %v, want %s", got, want)
	}
}
