package relay

import (
	"net/netip"

	"muster/internal/mcptt/media"
)

// Batch gathers datagrams that differ, such as everyone's Floor Taken, and sends them in order with as few system
// calls as it can. It is not safe for concurrent use.
type Batch struct {
	socket media.Socket
	many   *scatter
	queue  []datagram
}

type datagram struct {
	to   netip.AddrPort
	data []byte
}

// NewBatch returns an empty batch.
func NewBatch(socket media.Socket) *Batch { return &Batch{socket: socket, many: newScatter(socket)} }

// Add queues a datagram, which must stay as it is until Flush.
func (b *Batch) Add(to netip.AddrPort, data []byte) { b.queue = append(b.queue, datagram{to, data}) }

// Flush sends what is queued. A failure is a lost packet.
func (b *Batch) Flush() {
	if len(b.queue) == 1 {
		b.socket.Send(b.queue[0].to, b.queue[0].data)
	} else {
		b.many.send(b.queue)
	}
	clear(b.queue)
	b.queue = b.queue[:0]
}
