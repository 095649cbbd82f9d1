package sipua

import (
	"net"

	"github.com/emiago/sipgo/sip"
)

// largestDatagram is as much as UDP can carry.
const largestDatagram = 1<<16 - 1

// ShrinkBuffers cuts sipgo's read buffer for each connection from 32 KiB to 4, which is 140 MB less for 5,000
// users. It must come before any endpoint is made. It holds for the whole process, where any other use of sipgo would lose
// the ends of large datagrams, so a library may not call it.
func ShrinkBuffers() { sip.TransportBufferReadSize = 4 << 10 }

// parcel is the source of a datagram. It carries the datagram past sipgo's buffer, whose size is that of a connection's.
type parcel struct {
	net.Addr
	whole []byte
}

func unwrapParcel(from sip.TransportReadProps, data []byte) ([]byte, error) {
	if p, ok := from.RemoteAddr.(parcel); ok {
		return p.whole, nil
	}
	return data, nil
}
