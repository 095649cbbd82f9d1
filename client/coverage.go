package client

import (
	"errors"
	"net/netip"
	"slices"
	"sync"
	"time"

	"muster/internal/mcptt/media"
)

// maxDelayed is how many received packets may wait out their delay. Later ones are lost.
const maxDelayed = 512

var errOffline = errors.New("the radio is out of coverage")

// SetOffline drops the connection without signing off, as when coverage is lost, and stays away until it is called
// with false. Calls are lost; aliases, alerts and the emergency state are kept, as through any outage.
func (c *Client) SetOffline(offline bool) {
	if c.offline.Store(offline); offline {
		signal(c.dropped)
	}
}

// socket is a call's socket, under [Config.Impair].
type socket struct {
	media.Socket
	impair func() (delay time.Duration, lost bool)
}

func (s socket) Send(to netip.AddrPort, data []byte) {
	if s.impair == nil {
		s.Socket.Send(to, data)
		return
	}
	switch delay, lost := s.impair(); {
	case lost:
	case delay <= 0:
		s.Socket.Send(to, data)
	default:
		data = slices.Clone(data)
		time.AfterFunc(delay, func() { s.Socket.Send(to, data) })
	}
}

func (s socket) Serve(handle func(from netip.AddrPort, data []byte)) {
	if s.impair == nil {
		s.Socket.Serve(handle)
		return
	}
	type packet struct {
		due  time.Time
		from netip.AddrPort
		data []byte
	}
	line := make(chan packet, maxDelayed)
	var delivering sync.WaitGroup
	delivering.Go(func() {
		for p := range line {
			time.Sleep(time.Until(p.due))
			handle(p.from, p.data)
		}
	})
	s.Socket.Serve(func(from netip.AddrPort, data []byte) {
		if delay, lost := s.impair(); !lost && len(line) < maxDelayed {
			line <- packet{time.Now().Add(delay), from, slices.Clone(data)}
		}
	})
	close(line)
	delivering.Wait()
}
