package bridge

import (
	"context"
	"net/netip"
	"slices"
	"sync"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/media"
)

// maxHeld is a second of speech: what is kept for a device behind NAT until it has shown where it is.
const maxHeld = 50

// stream is one socket between the device and the partner.
type stream struct {
	channel mcptt.Channel
	socket  media.Socket
	server  netip.AddrPort
	// toServer and toDevice return a packet as it is to go on, or nothing.
	toServer, toDevice func([]byte) []byte

	device media.Latch
	held   [][]byte
}

// way is a bridge's two streams. Nothing goes to the device until both know where it is: speech that followed a grant
// sooner would come from a stranger.
type way struct {
	*bridge
	mu            sync.Mutex
	speech, floor stream
}

// serve carries packets between the two ends. Those that came before it have waited in the sockets, so that neither a
// grant nor a first word is lost by overtaking the answer.
func (b *bridge) serve() {
	device, server := b.caller, b.callee
	if !b.caller.isDevice {
		device, server = server, device
	}
	latch := func(described netip.AddrPort) media.Latch {
		return b.Latch(device.dialog.Peer(), described, device.remote.FloorSSRC)
	}
	unchanged := func(packet []byte) []byte { return packet }
	lock := device.floorLock()
	vet := func(packet []byte) []byte { return b.vetFloor(lock.Open(packet)) }
	w := &way{
		bridge: b,
		speech: stream{channel: mcptt.Speech, socket: b.speech, server: server.remote.Audio, device: latch(device.remote.Audio), toServer: unchanged, toDevice: unchanged},
		floor:  stream{channel: mcptt.FloorControl, socket: b.floor, server: server.remote.Floor, device: latch(device.remote.Floor), toServer: vet, toDevice: lock.Seal},
	}
	if !w.known() {
		time.AfterFunc(media.ProofTime, func() {
			w.mu.Lock()
			defer w.mu.Unlock()
			if !w.known() {
				b.close(mcptt.ReleasedMisbehaviour, nil)
			}
		})
	}
	for _, s := range []*stream{&w.speech, &w.floor} {
		b.Endpoint.Go(func(ctx context.Context) {
			defer context.AfterFunc(ctx, func() { _ = s.socket.Close() })()
			s.socket.Serve(func(from netip.AddrPort, packet []byte) { w.receive(s, from, packet) })
		})
	}
}

func (w *way) known() bool {
	return w.speech.device.Addr().IsValid() && w.floor.device.Addr().IsValid()
}

func (w *way) receive(s *stream, from netip.AddrPort, packet []byte) {
	w.Tap.See(s.channel, from, s.socket.Addr, packet)
	w.mu.Lock()
	defer w.mu.Unlock()
	switch {
	case from == s.server && w.known():
		w.send(s, s.device.Addr(), s.toDevice(packet))
	case from == s.server:
		s.held = append(s.held[max(0, len(s.held)+1-maxHeld):], slices.Clone(packet))
	case from == s.device.Addr(), s.device.Learn(from, packet):
		w.release(&w.floor)
		w.release(&w.speech)
		w.send(s, s.server, s.toServer(packet))
	default:
		w.Counters.Stray.Add(1)
	}
}

func (w *way) release(s *stream) {
	for ; len(s.held) > 0 && w.known(); s.held = s.held[1:] {
		w.send(s, s.device.Addr(), s.toDevice(s.held[0]))
	}
}

func (w *way) send(s *stream, to netip.AddrPort, packet []byte) {
	if len(packet) > 0 {
		w.Tap.See(s.channel, s.socket.Addr, to, packet)
		s.socket.Send(to, packet)
	}
}
