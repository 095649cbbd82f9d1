package relay

import (
	"net/netip"
	"testing"
	"time"

	"muster/internal/mcptt/media"
)

func TestBatchSendsEachItsOwnInOrderPastABadAddress(t *testing.T) {
	for _, host := range []string{"127.0.0.1:0", "[::1]:0"} {
		t.Run(host, func(t *testing.T) {
			var sockets [3]media.Socket
			for i := range sockets {
				socket, err := media.Listen(netip.MustParseAddrPort(host))
				if err != nil {
					t.Skip(err)
				}
				defer socket.Close()
				sockets[i] = socket
			}
			batch, a, b := NewBatch(sockets[0]), sockets[1], sockets[2]
			batch.Add(a.Addr, []byte("a1"))
			batch.Add(netip.AddrPortFrom(a.Addr.Addr(), 0), []byte("lost"))
			batch.Add(b.Addr, []byte("b1"))
			batch.Flush()
			batch.Flush()
			batch.Add(b.Addr, []byte("b2"))
			batch.Add(a.Addr, []byte("a2"))
			batch.Flush()
			batch.Add(a.Addr, []byte("a3"))
			batch.Flush()
			for socket, wanted := range map[media.Socket][]string{a: {"a1", "a2", "a3"}, b: {"b1", "b2"}} {
				_ = socket.SetReadDeadline(time.Now().Add(time.Minute))
				for _, want := range wanted {
					buf := make([]byte, 16)
					if n, err := socket.Read(buf); err != nil || string(buf[:n]) != want {
						t.Fatalf("got %q, %v; want %q", buf[:n], err, want)
					}
				}
			}
		})
	}
}
