package media

import (
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"

	"github.com/pion/rtp"
)

// maxDatagram is more than any speech or floor packet needs.
const maxDatagram = 2048

// Socket is a UDP socket for speech or floor control.
type Socket struct {
	*net.UDPConn
	Addr netip.AddrPort
}

// Listen opens a socket. Port zero takes a free one.
func Listen(addr netip.AddrPort) (Socket, error) {
	conn, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(addr))
	if err != nil {
		return Socket{}, err
	}
	return Socket{conn, netip.AddrPortFrom(addr.Addr(), conn.LocalAddr().(*net.UDPAddr).AddrPort().Port())}, nil
}

// Serve hands each datagram to handle until the socket is closed or its read deadline passes.
// handle may not keep data.
func (s Socket) Serve(handle func(from netip.AddrPort, data []byte)) {
	buf := make([]byte, maxDatagram)
	for {
		n, from, err := s.ReadFromUDPAddrPort(buf)
		if errors.Is(err, net.ErrClosed) || errors.Is(err, os.ErrDeadlineExceeded) {
			return
		}
		if err == nil { // Windows reports a peer's closed port, or a large datagram, as a failed read
			handle(netip.AddrPortFrom(from.Addr().Unmap(), from.Port()), buf[:n])
		}
	}
}

// Send sends a datagram. A failure is a lost packet, which floor control and the jitter buffer expect.
func (s Socket) Send(to netip.AddrPort, data []byte) {
	_, _ = s.WriteToUDPAddrPort(data, to)
}

// KeepAlive returns an empty receiver report, which holds a NAT's mapping open (RFC 6263 §5).
func KeepAlive(ssrc uint32) []byte {
	return binary.BigEndian.AppendUint32([]byte{0x80, 201, 0, 1}, ssrc)
}

// IsRTCP tells RTCP from RTP on a shared port (RFC 5761 §4).
func IsRTCP(data []byte) bool {
	return len(data) >= 8 && data[0]>>6 == 2 && data[1] >= 192 && data[1] <= 223
}

// ReadSpeech parses data into packet, whose payload then aliases it, and reports whether it is speech in format f.
func (f Format) ReadSpeech(packet *rtp.Packet, data []byte) bool {
	return packet.Unmarshal(data) == nil && packet.Version == 2 && packet.PayloadType == f.PayloadType && len(packet.Payload) > 0
}

// NewSSRC returns a random source identifier. It is never zero, which stands for none.
func NewSSRC() uint32 {
	return 1 + rand.Uint32N(1<<32-1)
}
