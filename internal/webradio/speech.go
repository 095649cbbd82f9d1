package webradio

import (
	"slices"
	"time"

	"github.com/pion/rtp"

	"muster/client"
)

const (
	clockRate     = 48000
	frameDuration = 20 * time.Millisecond
	frameTicks    = 960

	// maxEarly is how many frames may overtake their press. It leaves room in the second that a client keeps.
	maxEarly = 40
	// pressMargin allows for the error in placing a press on this machine's clock.
	pressMargin = 2 * frameDuration
	// maxConcealed is the longest run of lost frames whose time is kept.
	maxConcealed = 5
	// clockSamples is how many of a page's messages its clock is judged by: few enough to follow a phone that slept.
	clockSamples = 20
)

// uplink is a page's microphone. Speech and presses travel apart, so it keeps the newest frames in case a press is late.
// The page sends silence while PTT is up, so nothing said before a press is among them.
type uplink struct {
	started  bool
	sequence uint16
	early    []earlyFrame
	// origins are when the page's clock began, as judged by each of its last messages.
	origins []time.Time
}

type earlyFrame struct {
	data    []byte
	arrived time.Time
}

// frames returns what a packet adds: nothing if it is late, and a frame for each lost one before it.
func (u *uplink) frames(packet *rtp.Packet) (frames [][]byte) {
	step := int16(packet.SequenceNumber - u.sequence)
	if !u.started {
		step = 1
	}
	if step <= 0 || len(packet.Payload) == 0 {
		return nil
	}
	u.started, u.sequence = true, packet.SequenceNumber
	for range min(step-1, maxConcealed) {
		frames = append(frames, []byte{packet.Payload[0] &^ 3}) // no data, which a decoder conceals (RFC 6716 §3.2.1)
	}
	return append(frames, packet.Payload)
}

func (u *uplink) keep(frame []byte, arrived time.Time) {
	u.early = append(u.early[max(0, len(u.early)+1-maxEarly):], earlyFrame{frame, arrived})
}

// observe notes that a message arrived which the page sent at a time of its own clock.
func (u *uplink) observe(sent time.Duration, arrived time.Time) {
	u.origins = append(u.origins[max(0, len(u.origins)+1-clockSamples):], arrived.Add(-sent))
}

// since hands over the kept frames that followed a time of the page's clock, which must have been observed.
func (u *uplink) since(pressed time.Duration) (frames [][]byte) {
	from := slices.MinFunc(u.origins, time.Time.Compare).Add(pressed - pressMargin) // the quickest message tells best
	for _, frame := range u.early {
		if !frame.arrived.Before(from) {
			frames = append(frames, frame.data)
		}
	}
	u.early = nil
	return frames
}

// downlink joins the transmissions of all talkers and calls into the one RTP stream that a page plays. Within a
// transmission it keeps gaps and order as they are, for the browser's jitter buffer.
type downlink struct {
	call       client.CallID
	ssrc       uint32
	highest    uint16 // as the talker numbers it
	addToSeq   uint16
	addToStamp uint32

	newest rtp.Header
	sent   time.Time
}

func (d *downlink) renumber(now time.Time, call client.CallID, p client.Packet) *rtp.Packet {
	begins := call != d.call || p.SSRC != d.ssrc || p.Marker && int16(p.Sequence-d.highest) > 0
	if begins {
		pause := uint32(1)
		if !d.sent.IsZero() {
			pause = uint32(max(1, now.Sub(d.sent)/frameDuration))
		}
		d.call, d.ssrc, d.highest = call, p.SSRC, p.Sequence
		d.addToSeq, d.addToStamp = d.newest.SequenceNumber+1-p.Sequence, d.newest.Timestamp+pause*frameTicks-p.Timestamp
	}
	header := rtp.Header{Version: 2, Marker: begins, SequenceNumber: p.Sequence + d.addToSeq, Timestamp: p.Timestamp + d.addToStamp}
	if int16(header.SequenceNumber-d.newest.SequenceNumber) > 0 {
		d.newest, d.sent, d.highest = header, now, p.Sequence
	}
	return &rtp.Packet{Header: header, Payload: p.Payload}
}
