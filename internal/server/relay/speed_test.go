package relay

import (
	"math"
	"net/netip"
	"testing"
	"time"

	"muster/internal/mcptt/media"
)

// crowd returns a relay, past its opening, whose talker has so many listeners. Nobody reads their sockets.
func crowd(t testing.TB, listeners int) (r *Relay, talker netip.AddrPort, packet []byte) {
	r = New(Config{Socket: socket(t), Format: media.OpusFormat(), Heard: func(netip.AddrPort) {}, Relayed: func(time.Duration) {}, Counters: &Counters{}})
	talker, start := socket(t).Addr, time.Now().Add(-OpeningTime)
	r.Add(start, talker)
	for range listeners {
		r.Add(start, socket(t).Addr)
	}
	r.SetTalker(start, talker, true)
	return r, talker, append([]byte("\x80\x6f"), make([]byte, 90)...)
}

func TestRelayingAllocatesNothing(t *testing.T) {
	r, talker, packet := crowd(t, 20)
	const runs = 50
	least := math.Inf(1) // under the race detector, a sync.Pool drops some of what it is given
	for range runs {
		least = min(least, testing.AllocsPerRun(1, func() { r.receive(time.Now(), talker, packet) }))
	}
	if sent := r.Counters.Forwarded.Load(); least > 0 || sent != 20*2*runs {
		t.Errorf("%v allocations a packet, and %d copies were sent", least, sent)
	}
}

// BenchmarkRelay sends one packet to 1,000 listeners.
func BenchmarkRelay(b *testing.B) {
	r, talker, packet := crowd(b, 1000)
	b.Run("batched", func(b *testing.B) {
		b.ReportAllocs()
		for r.receive(time.Now(), talker, packet); b.Loop(); {
			r.receive(time.Now(), talker, packet)
		}
	})
	b.Run("one-by-one", func(b *testing.B) {
		for b.Loop() {
			for _, to := range r.listeners[1:] {
				r.Socket.Send(to, packet)
			}
		}
	})
}
