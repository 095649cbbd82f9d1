package client

import (
	"cmp"
	"fmt"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pion/rtp"

	"muster/internal/keys/protect"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/floor/participant"
	"muster/internal/mcptt/media"
)

const (
	// keepAliveInterval is also how long a listener can be cut off when a NAT changes its mapping.
	keepAliveInterval = 5 * time.Second
	// speechReportInterval is how often running speech is reported to the floor machine.
	speechReportInterval = 100 * time.Millisecond
	// lastWords is how long speech is still read after the call, as a BYE can overtake the final packets.
	lastWords = 20 * time.Millisecond
)

// Packet is one packet of received speech, with what a jitter buffer needs of its RTP header. AMR-WB comes a frame
// at a time, numbered as if each had had its own packet. A gap in Timestamp with none in Sequence is a pause.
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
	speech, floor socket
	ssrc          uint32
	readers       sync.WaitGroup
	dropped       atomic.Uint64
	coding        coding
	sent          *unpacker
	ear           *ear
	meter         meter
	// keys and talker are nil in a clear call, and floorLock where floor control is plain.
	keys      *speechKeys
	talker    *protect.Talker
	floorLock *protect.Floor
	// unsent holds speech that waits for the call's key.
	unsent []rtp.Packet
	// lateRelease is set while PTT is up and the floor is kept for unsent.
	lateRelease *time.Timer
	// lacking is the key of the speech that was last given up, until the call is heard again.
	lacking atomic.Pointer[lackedKey]
}

func openStreams(ip netip.Addr, impair func() (time.Duration, bool)) (*streams, error) {
	speech, err := media.Listen(netip.AddrPortFrom(ip, 0))
	if err != nil {
		return nil, fmt.Errorf("opening a port for speech: %w", err)
	}
	floor, err := media.Listen(netip.AddrPortFrom(ip, 0))
	if err != nil {
		_ = speech.Close()
		return nil, fmt.Errorf("opening a port for floor control: %w", err)
	}
	return &streams{speech: socket{speech, impair}, floor: socket{floor, impair}, ssrc: media.NewSSRC(), meter: meter{opened: time.Now()}}, nil
}

func (s *streams) close() {
	_ = s.floor.Close()
	_ = s.speech.SetReadDeadline(time.Now().Add(lastWords))
	s.readers.Wait()
	_ = s.speech.Close()
}

// Dropped returns how many packets of the call were malformed, changed, repeated or under an unknown key, or
// came from somewhere other than the server.
func (c *Call) Dropped() uint64 { return c.streams.dropped.Load() }

func (c *Call) format() media.Format { return c.local.Formats[0] }

// listen reads both sockets. What came before the call was established has waited in them.
func (c *Call) listen() {
	c.announce()
	remote := c.remote
	c.streams.ear = c.newEar()
	c.streams.readers.Go(c.streams.ear.listen)
	c.streams.readers.Go(func() { c.readFloor(remote.Floor) })
}

func (c *Call) keepAlive() {
	if c.state.Phase != PhaseActive {
		return
	}
	s := c.streams
	if c.client.config.Observe {
		s.speech.Send(c.remote.Audio, media.Ping(s.ssrc, time.Since(s.meter.opened)))
	} else {
		s.speech.Send(c.remote.Audio, media.KeepAlive(s.ssrc))
	}
	s.floor.Send(c.remote.Floor, media.KeepAlive(s.ssrc))
}

func (c *Call) readFloor(server netip.AddrPort) {
	c.streams.floor.Serve(func(from netip.AddrPort, data []byte) {
		packet, err := c.streams.floorLock.Open(data)
		if err != nil {
			c.streams.dropped.Add(1)
			return
		}
		c.seeFloor(from, false, packet)
		messages, err := floor.Parse(packet)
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
	case len(frame) == 0, c.streams.lateRelease != nil:
	case c.state.Floor.State == FloorTalking:
		c.transmit(c.talk.add(frame, c.format()))
		c.streams.coding.sent()
	case c.state.Floor.State == FloorRequesting:
		c.talk.keep(frame)
	}
}

func (c *Call) transmit(packets []rtp.Packet) {
	for _, packet := range packets {
		packet.SSRC = cmp.Or(c.floor.Status().AudioSSRC, c.streams.ssrc)
		data, _ := packet.Marshal() // it fails only on extensions and padding
		if k := c.streams.keys; k != nil {
			key, held := k.sending()
			if !held {
				c.streams.unsent = append(c.streams.unsent[max(0, len(c.streams.unsent)+1-maxBacklog):], packet)
				continue
			}
			data, _ = c.streams.talker.Seal(key, data) // it fails only on what is not RTP, and then gives nothing
		}
		c.streams.speech.Send(c.remote.Audio, data)
		if c.streams.sent == nil {
			c.streams.sent = newUnpacker(c.format())
		}
		c.streams.sent.unpack(&packet, func(p Packet) { c.client.config.OnSent(c, p) })
	}
}
