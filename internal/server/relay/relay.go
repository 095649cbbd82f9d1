// Package relay copies the floor holder's RTP to everyone else in a call, unchanged and without decoding it.
package relay

import (
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pion/rtp"

	"muster/internal/mcptt"
	"muster/internal/mcptt/media"
)

const (
	// Tail is how long a talker is still relayed after letting go. Floor Release travels on another port and can
	// overtake the last packets.
	Tail = 250 * time.Millisecond
	// reportInterval is how often a leg that keeps sending is reported.
	reportInterval = 100 * time.Millisecond
	// OpeningTime is how long those who answer are sent what they missed, so that everyone hears the first word. The
	// caller may talk once one invitee has answered.
	OpeningTime    = time.Second
	openingPackets = 128
)

// Counters count the packets of all calls.
type Counters struct {
	Forwarded atomic.Uint64
	// Malformed packets could not be read; Stray ones came from outside the call, or without the floor.
	Malformed, Stray atomic.Uint64
}

// Config describes one call's relay.
type Config struct {
	Socket media.Socket
	Format media.Format
	// Heard is told now and then that a leg sends speech, with the floor or without. It may not wait.
	Heard func(netip.AddrPort)
	// Knock, if set, is given the RTCP of unknown sources, which may be legs behind NAT. It may not wait or keep packet.
	Knock func(from netip.AddrPort, packet []byte)
	// Relayed, if set, is told how long each packet took to pass on.
	Relayed  func(time.Duration)
	Counters *Counters
	Tap      mcptt.Tap
}

type leg struct {
	reported time.Time
	// tailEnds is when a former talker stops being relayed.
	tailEnds time.Time
	left     bool
}

// Relay is safe for concurrent use. Legs are told apart by their source address.
type Relay struct {
	Config
	packet rtp.Packet

	mu        sync.Mutex
	legs      map[netip.AddrPort]*leg
	listeners []netip.AddrPort
	talker    netip.AddrPort
	fanOut    *fanOut
	// opening is the start of the call's first transmission, kept until openingEnds.
	opening     [][]byte
	openingEnds time.Time
}

// New returns a relay without legs.
func New(config Config) *Relay {
	return &Relay{Config: config, legs: map[netip.AddrPort]*leg{}, fanOut: newFanOut(config.Socket)}
}

// Serve relays until the socket is closed.
func (r *Relay) Serve() {
	r.Socket.Serve(func(from netip.AddrPort, data []byte) { r.receive(time.Now(), from, data) })
}

// Add makes a leg a listener.
func (r *Relay) Add(now time.Time, addr netip.AddrPort) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if l := r.legs[addr]; l != nil && !l.left {
		return
	}
	r.legs[addr], r.listeners = &leg{}, append(r.listeners, addr)
	r.fanOut.stale = true
	if now.Before(r.openingEnds) {
		for _, packet := range r.opening {
			r.Tap.See(mcptt.Speech, r.Socket.Addr, addr, packet)
			r.Socket.Send(addr, packet)
		}
	}
}

// Remove stops sending to a leg. If it has just let go of the floor, its tail is still relayed.
func (r *Relay) Remove(now time.Time, addr netip.AddrPort) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.listeners = slices.DeleteFunc(r.listeners, func(a netip.AddrPort) bool { return a == addr })
	r.fanOut.stale = true
	if l := r.legs[addr]; l != nil && now.Before(l.tailEnds) {
		l.left = true
	} else {
		delete(r.legs, addr)
	}
}

// Move follows a leg to another address, with the floor if it has it.
func (r *Relay) Move(from, to netip.AddrPort) {
	r.mu.Lock()
	defer r.mu.Unlock()
	i := slices.Index(r.listeners, from)
	if i < 0 {
		return
	}
	r.listeners[i], r.legs[to], r.fanOut.stale = to, r.legs[from], true
	delete(r.legs, from)
	if r.talker == from {
		r.talker = to
	}
}

func (r *Relay) knows(addr netip.AddrPort) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.legs[addr] != nil && !r.legs[addr].left
}

// SetTalker says whose speech is relayed: nobody's, for the zero address. withTail lets the one before finish.
func (r *Relay) SetTalker(now time.Time, addr netip.AddrPort, withTail bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if addr == r.talker {
		return
	}
	if l := r.legs[r.talker]; l != nil && withTail {
		l.tailEnds = now.Add(Tail)
	}
	switch {
	case r.openingEnds.IsZero():
		r.openingEnds = now.Add(OpeningTime)
	case addr.IsValid() || !withTail: // else a short call, such as "Stop!", still reaches those who answer in time
		r.opening, r.openingEnds = nil, now
	}
	r.talker = addr
}

func (r *Relay) receive(now time.Time, from netip.AddrPort, data []byte) {
	r.Tap.See(mcptt.Speech, from, r.Socket.Addr, data)
	if media.IsRTCP(data) {
		if r.knows(from) {
			r.echo(from, data)
		} else if r.Knock != nil {
			r.Knock(from, data)
		}
		return
	}
	if !r.Format.ReadSpeech(&r.packet, data) {
		r.Counters.Malformed.Add(1)
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	l := r.legs[from]
	if l != nil && now.Sub(l.reported) >= reportInterval {
		l.reported = now
		r.Heard(from)
	}
	if l == nil || (from != r.talker && !now.Before(l.tailEnds)) {
		r.Counters.Stray.Add(1)
		return
	}
	if r.Tap != nil {
		for _, to := range r.listeners {
			if to != from {
				r.Tap(mcptt.Speech, r.Socket.Addr, to, data)
			}
		}
	}
	r.Counters.Forwarded.Add(uint64(r.fanOut.send(data, r.listeners, from)))
	if r.Relayed != nil {
		r.Relayed(time.Since(now))
	}
	if !now.Before(r.openingEnds) {
		r.opening = nil
	} else if len(r.opening) < openingPackets {
		r.opening = append(r.opening, slices.Clone(data))
	}
}
