package client

import (
	"math/rand/v2"
	"time"

	"github.com/pion/rtp"

	"muster/internal/mcptt/media"
	"muster/internal/mcptt/media/amrwb"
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

	// For AMR-WB: the frames that wait until there are perPacket, and whether the last was silence.
	perPacket int
	pending   []amrwb.Frame
	paused    bool
}

func newTalkspurt() talkspurt {
	return talkspurt{header: rtp.Header{Version: 2, SequenceNumber: uint16(rand.Uint32()), Timestamp: rand.Uint32()}}
}

// turn follows the floor into a new state. It returns the frames that waited, if they may now go.
func (t *talkspurt) turn(now time.Time, state FloorState, format media.Format) [][]byte {
	backlog := t.backlog
	t.header.Timestamp += uint32(len(t.pending)) * format.FrameTicks() // the floor was lost before they went
	t.backlog, t.pending, t.paused = nil, nil, false
	if t.talking {
		t.ended = now
	}
	if t.talking = state == FloorTalking; !t.talking {
		return nil
	}
	if !t.ended.IsZero() { // the RTP clock runs on through silence (RFC 3550 §5.1)
		// A frame at least, or a quick second press would look like more of the first.
		t.header.Timestamp += uint32(max(1, now.Sub(t.ended)/media.FrameDuration)) * format.FrameTicks()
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

// add takes the next frame, and returns the packets that are then complete. They lack their SSRC.
func (t *talkspurt) add(data []byte, format media.Format) (packets []rtp.Packet) {
	if format.Codec != AMRWB {
		return []rtp.Packet{t.packet(data, 1, format)}
	}
	frame := amrwb.Frame(data)
	if !frame.Valid() {
		return nil
	}
	resumes := t.paused && !frame.Pauses(true)
	t.paused = frame.Pauses(t.paused)
	switch {
	case frame.Type() == amrwb.NoData: // is not sent (RFC 4867 §4.3.2)
		packets = t.flush(format)
		t.header.Timestamp += amrwb.FrameTicks
		return packets
	case resumes: // speech after a pause is marked (§4.1)
		packets = t.flush(format)
		t.header.Marker = true
	}
	if t.pending = append(t.pending, frame); len(t.pending) >= t.perPacket || t.paused {
		packets = append(packets, t.flush(format)...)
	}
	return packets
}

// flush returns the packet of the frames that wait, if any do.
func (t *talkspurt) flush(format media.Format) []rtp.Packet {
	frames := t.pending
	if t.pending = nil; len(frames) == 0 {
		return nil
	}
	payload := amrwb.Payload{Request: amrwb.NoRequest, Frames: frames}.Marshal(format.AMRWB().OctetAligned)
	return []rtp.Packet{t.packet(payload, len(frames), format)}
}

func (t *talkspurt) packet(payload []byte, frames int, format media.Format) rtp.Packet {
	t.header.PayloadType = format.PayloadType
	packet := rtp.Packet{Header: t.header, Payload: payload}
	t.header.Marker = false
	t.header.SequenceNumber++
	t.header.Timestamp += uint32(frames) * format.FrameTicks()
	return packet
}
