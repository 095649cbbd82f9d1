package trace

import (
	"errors"
	"io"
	"net/netip"
	"slices"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"muster/internal/mcptt"
)

const (
	snapLength = 1 << 18
	// maxSegment leaves room for the headers in an IP packet.
	maxSegment, window = 60_000, 1<<16 - 1
)

// Packet is bytes that crossed a socket.
type Packet struct {
	At       time.Time
	Channel  mcptt.Channel
	From, To netip.AddrPort
	Data     []byte
}

// WriteMessages writes messages as a capture.
func WriteMessages(out io.Writer, messages []Message) error {
	packets := make([]Packet, len(messages))
	for i, m := range messages {
		packets[i] = m.Packet()
	}
	return WritePcap(out, packets)
}

// WritePcap writes a capture that Wireshark opens. The IP, UDP and TCP headers are made up, but for their addresses.
func WritePcap(out io.Writer, packets []Packet) error {
	w := capture{Writer: pcapgo.NewWriter(out), sent: map[[2]netip.AddrPort]uint32{}}
	err := w.WriteFileHeader(snapLength, layers.LinkTypeRaw)
	for _, p := range packets {
		if p.Channel != mcptt.SIPOverTCP {
			err = errors.Join(err, w.frame(p, layers.IPProtocolUDP, &layers.UDP{SrcPort: layers.UDPPort(p.From.Port()), DstPort: layers.UDPPort(p.To.Port())}))
			continue
		}
		for segment := range slices.Chunk(p.Data, maxSegment) {
			if err == nil {
				err = w.segment(Packet{At: p.At, From: p.From, To: p.To, Data: segment})
			}
		}
	}
	return err
}

type capture struct {
	*pcapgo.Writer
	// sent counts the bytes in each direction of each connection.
	sent map[[2]netip.AddrPort]uint32
}

func (w capture) segment(p Packet) error {
	out, back := [2]netip.AddrPort{p.From, p.To}, [2]netip.AddrPort{p.To, p.From}
	tcp := &layers.TCP{
		SrcPort: layers.TCPPort(p.From.Port()), DstPort: layers.TCPPort(p.To.Port()), Seq: 1 + w.sent[out], Ack: 1 + w.sent[back], ACK: true, Window: window,
	}
	w.sent[out] += uint32(len(p.Data))
	return w.frame(p, layers.IPProtocolTCP, tcp)
}

type transportLayer interface {
	gopacket.SerializableLayer
	SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
}

type networkLayer interface {
	gopacket.SerializableLayer
	gopacket.NetworkLayer
}

func (w capture) frame(p Packet, protocol layers.IPProtocol, transport transportLayer) error {
	const hops = 64
	from, to := p.From.Addr().Unmap(), p.To.Addr().Unmap()
	var ip networkLayer = &layers.IPv4{Version: 4, TTL: hops, Protocol: protocol, SrcIP: from.AsSlice(), DstIP: to.AsSlice()}
	if !from.Is4() || !to.Is4() {
		source, destination := from.As16(), to.As16()
		ip = &layers.IPv6{Version: 6, HopLimit: hops, NextHeader: protocol, SrcIP: source[:], DstIP: destination[:]}
	}
	frame := gopacket.NewSerializeBuffer()
	if err := errors.Join(
		transport.SetNetworkLayerForChecksum(ip),
		gopacket.SerializeLayers(frame, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, ip, transport, gopacket.Payload(p.Data)),
	); err != nil {
		return err
	}
	size := len(frame.Bytes())
	return w.WritePacket(gopacket.CaptureInfo{Timestamp: p.At, CaptureLength: size, Length: size}, frame.Bytes())
}
