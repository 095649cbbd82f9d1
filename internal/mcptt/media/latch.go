package media

import (
	"encoding/binary"
	"net/netip"
	"time"
)

// ProofTime is how long a leg may take to show where it is. One that hears nothing must not go on showing as joined.
const ProofTime = 4 * time.Second

// Latch finds where one stream of a leg really is, since behind NAT its SDP gives an address that nobody can reach
// (RFC 7362). A leg has one for speech and one for floor control. It is not safe for concurrent use.
//
// The SDP's address is believed only if it is on the leg's signalling host, so that nobody can aim speech at a third
// party. Any other must prove itself: give Learn every packet from an unknown source, send only to Addr and only once
// that is valid, and take packets only from there.
type Latch struct {
	described, addr netip.AddrPort
	host            netip.Addr
	ssrc            uint32
}

// NewLatch takes the stream's address in the leg's SDP, the host from which the leg signals, and the SDP's FloorSSRC.
func NewLatch(described netip.AddrPort, host netip.Addr, ssrc uint32) Latch {
	l := Latch{described: described, host: host.WithZone(""), ssrc: ssrc}
	if described.Addr() == l.host {
		l.addr = described
	}
	return l
}

// Addr returns where the stream is. It is not valid while that is unknown.
func (l *Latch) Addr() netip.AddrPort { return l.addr }

// Clue is an address or an SSRC. A latch learns only from a packet with which it shares one, so a call can index its legs by them.
type Clue struct {
	addr netip.AddrPort
	ssrc uint32
}

// Clues returns those of the latch.
func (l *Latch) Clues() [2]Clue { return [2]Clue{{addr: l.described}, {ssrc: l.ssrc}} }

// CluesOf returns those of an RTCP packet.
func CluesOf(from netip.AddrPort, header [8]byte) [2]Clue {
	return [2]Clue{{addr: from}, {ssrc: binary.BigEndian.Uint32(header[4:])}}
}

// Learn reports whether a packet has changed Addr. That takes RTCP, such as a keep-alive or a floor message: with the
// leg's SSRC from its signalling host or its SDP's host, or from the very address in its SDP.
func (l *Latch) Learn(from netip.AddrPort, packet []byte) bool {
	if from == l.addr || !IsRTCP(packet) {
		return false
	}
	host := from.Addr().WithZone("")
	signed := l.ssrc != 0 && binary.BigEndian.Uint32(packet[4:]) == l.ssrc
	if from != l.described && (!signed || (host != l.host && host != l.described.Addr())) {
		return false
	}
	l.addr = from
	return true
}
