package client

import (
	"cmp"
	"fmt"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pion/rtp"

	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/floor/participant"
	"muster/internal/mcptt/media"
)

const (
	keepAliveInterval = 15 * time.Second
	// speechReportInterval is how often running speech is reported to the floor machine.
	speechReportInterval = 100 * time.Millisecond
	// lastWords is how long speech is still read after the call, as a BYE can overtake the final packets.
	lastWords = 20 * time.Millisecond
)

// Packet is one packet of received speech, with what a jitter buffer needs of its RTP header.
type Packet struct {
	// SSRC changes with the talker.
	SSRC      uint32
	Sequence  uint16
	Timestamp uint32
	// Marker is set on the first packet of a transmission.
	Marker  bool
	Payload []byte
}

// streams are a call's two sockets.
type streams struct {
	speech, floor media.Socket
	ssrc          uint32
	readers       sync.WaitGroup
	dropped       atomic.Uint64
}

func openStreams(ip netip.Addr) (*streams, error) {
	speech, err := media.Listen(netip.AddrPortFrom(ip, 0))
	if err != nil {
		return nil, fmt.Errorf("opening a port for speech: %w", err)
	}
	floor, err := media.Listen(netip.AddrPortFrom(ip, 0))
	if err != nil {
		_ = speech.Close()
		return nil, fmt.Errorf("opening a port for floor control: %w", err)
	}
	return &streams{speech: speech, floor: floor, ssrc: media.NewSSRC()}, nil
}

func (s *streams) close() {
	_ = s.floor.Close()
	_ = s.speech.SetReadDeadline(time.Now().Add(lastWords))
	s.readers.Wait()
	_ = s.speech.Close()
}

// Dropped returns how many packets of the call were malformed or came from somewhere other than the server.
func (c *Call) Dropped() uint64 { return c.streams.dropped.Load() }

func (c *Call) format() media.Format { return c.local.Formats[0] }

// listen reads both sockets. What came before the call was established has waited in them.
func (c *Call) listen() {
	c.keepAlive()
	remote, format := c.remote, c.format()
	c.streams.readers.Go(func() { c.readSpeech(remote.Audio, format) })
	c.streams.readers.Go(func() { c.readFloor(remote.Floor) })
}

func (c *Call) keepAlive() {
	if c.state.Phase == PhaseActive {
		c.streams.speech.Send(c.remote.Audio, media.KeepAlive(c.streams.ssrc))
		c.streams.floor.Send(c.remote.Floor, media.KeepAlive(c.streams.ssrc))
	}
}

func (c *Call) readSpeech(server netip.AddrPort, format media.Format) {
	var packet rtp.Packet
	var reported time.Time
	c.streams.speech.Serve(func(from netip.AddrPort, data []byte) {
		if media.IsRTCP(data) {
			return
		}
		if from != server || !format.ReadSpeech(&packet, data) {
			c.streams.dropped.Add(1)
			return
		}
		ssrc := packet.SSRC
		c.client.config.OnSpeech(c, Packet{ssrc, packet.SequenceNumber, packet.Timestamp, packet.Marker, packet.Payload})
		if now := time.Now(); packet.Marker || now.Sub(reported) >= speechReportInterval {
			reported = now
			c.do(func() { c.stepFloor(participant.Media{SSRC: ssrc}) })
		}
	})
}

func (c *Call) readFloor(server netip.AddrPort) {
	c.streams.floor.Serve(func(from netip.AddrPort, data []byte) {
		messages, err := floor.Parse(data)
		if from != server || err != nil {
			c.streams.dropped.Add(1)
			return
		}
		for _, m := range messages {
			c.do(func() { c.stepFloor(participant.Received{Message: m}) })
		}
	})
}

func (c *Call) send(frame []byte) {
	switch {
	case len(frame) == 0:
	case c.state.Floor.State == FloorTalking:
		ssrc := cmp.Or(c.floor.Status().AudioSSRC, c.streams.ssrc)
		c.streams.speech.Send(c.remote.Audio, c.talk.packet(frame, ssrc, c.format()))
	case c.state.Floor.State == FloorRequesting:
		c.talk.keep(frame)
	}
}
