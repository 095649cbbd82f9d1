package client

import (
	"math/rand/v2"
	"time"

	"github.com/pion/rtp"

	"muster/internal/mcptt/media"
)

// maxBacklog is the second of speech that is kept between the press and the grant.
const maxBacklog = int(time.Second / media.FrameDuration)

// talkspurt numbers the frames that a client sends, and holds those that wait for the floor.
type talkspurt struct {
	header  rtp.Header
	backlog [][]byte
	// ended is when the last burst ended, if there was one.
	ended   time.Time
	talking bool
}

func newTalkspurt() talkspurt {
	return talkspurt{header: rtp.Header{Version: 2, SequenceNumber: uint16(rand.Uint32()), Timestamp: rand.Uint32()}}
}

// turn follows the floor into a new state. It returns the frames that waited, if they may now go.
func (t *talkspurt) turn(now time.Time, state FloorState, format media.Format) [][]byte {
	backlog := t.backlog
	t.backlog = nil
	if t.talking {
		t.ended = now
	}
	if t.talking = state == FloorTalking; !t.talking {
		return nil
	}
	if !t.ended.IsZero() { // the RTP clock runs on through silence (RFC 3550 §5.1)
		t.header.Timestamp += uint32(now.Sub(t.ended)/media.FrameDuration) * format.FrameTicks()
	}
	t.header.Marker = true
	return backlog
}

func (t *talkspurt) keep(frame []byte) {
	if len(t.backlog) == maxBacklog {
		t.backlog = t.backlog[1:]
	}
	t.backlog = append(t.backlog, frame)
}

func (t *talkspurt) packet(frame []byte, ssrc uint32, format media.Format) []byte {
	t.header.SSRC, t.header.PayloadType = ssrc, format.PayloadType
	packet, _ := (&rtp.Packet{Header: t.header, Payload: frame}).Marshal() // it fails only on extensions and padding
	t.header.Marker = false
	t.header.SequenceNumber++
	t.header.Timestamp += format.FrameTicks()
	return packet
}
