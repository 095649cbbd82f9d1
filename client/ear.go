package client

import (
	"errors"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/pion/rtp"

	"muster/internal/keys"
	"muster/internal/keys/protect"
	"muster/internal/mcptt/floor/participant"
	"muster/internal/mcptt/media"
)

// keyWait is how long speech is kept for its key, which can be overtaken by it.
const keyWait = 2 * time.Second

// ear takes a call's speech from its socket to the program.
type ear struct {
	call   *Call
	server netip.AddrPort
	format media.Format

	// The call's goroutine never takes mu, as its holder may be waiting for that goroutine.
	mu       sync.Mutex
	listener *protect.Listener // nil in a clear call
	packet   rtp.Packet
	frames   *unpacker
	reported time.Time
	// locked holds the packets whose key has not come, and lockedAt is when the first of them did.
	locked   [][]byte
	lockedAt time.Time
}

func (c *Call) newEar() *ear {
	e := &ear{call: c, server: c.remote.Audio, format: c.format(), frames: newUnpacker(c.format())}
	if k := c.streams.keys; k != nil {
		e.listener = protect.NewListener(k.find)
	}
	return e
}

func (e *ear) listen() {
	e.call.streams.speech.Serve(func(from netip.AddrPort, data []byte) {
		e.mu.Lock()
		defer e.mu.Unlock()
		switch {
		case media.IsRTCP(data):
			if from == e.server {
				e.call.streams.meter.echo(time.Now(), e.call.streams.ssrc, data)
			}
		case from != e.server:
			e.call.streams.dropped.Add(1)
		default:
			e.take(data)
		}
	})
}

// retry hears what has waited for a key that has now come.
func (e *ear) retry() {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.retryLocked()
}

func (e *ear) retryLocked() {
	e.locked = slices.DeleteFunc(e.locked, func(data []byte) bool { return !errors.Is(e.open(data), protect.ErrUnknownKey) })
}

func (e *ear) take(data []byte) {
	if e.listener == nil {
		e.hear(data)
		return
	}
	if len(e.locked) > 0 { // or this one could overtake them
		e.retryLocked()
	}
	if !errors.Is(e.open(data), protect.ErrUnknownKey) {
		return
	}
	if len(e.locked) == 0 {
		e.lockedAt = time.Now()
		time.AfterFunc(keyWait, e.giveUp)
	}
	if len(e.locked) < int(2*keyWait/media.FrameDuration) {
		e.locked = append(e.locked, slices.Clone(data))
	} else {
		e.call.streams.dropped.Add(1)
	}
}

// giveUp drops the speech whose key has not come in time, and says so.
func (e *ear) giveUp() {
	e.mu.Lock()
	defer e.mu.Unlock()
	if c := e.call; len(e.locked) > 0 && time.Since(e.lockedAt) >= keyWait {
		c.streams.dropped.Add(uint64(len(e.locked)))
		c.streams.lacking.Store(&lackedKey{c.streams.keys, protect.KeyOf(e.locked[len(e.locked)-1])})
		e.locked = nil
		signal(c.client.keys.wake)
		c.do(func() { c.report(KeyMissing{Call: c}) })
	}
}

type lackedKey struct {
	among *speechKeys
	id    keys.ID
}

// LacksKey reports whether the cause of the last [KeyMissing] still holds: no key has come since, and nothing has been heard.
func (c *Call) LacksKey() bool {
	lacked := c.streams.lacking.Load()
	if lacked == nil {
		return false
	}
	_, found := lacked.among.find(lacked.id)
	return !found
}

func (e *ear) open(data []byte) error {
	packet, err := e.listener.Open(data)
	if err == nil {
		e.call.streams.lacking.Store(nil)
		e.hear(packet)
	} else if !errors.Is(err, protect.ErrUnknownKey) {
		e.call.streams.dropped.Add(1)
	}
	return err
}

func (e *ear) hear(data []byte) {
	c := e.call
	if !e.format.ReadSpeech(&e.packet, data) {
		c.streams.dropped.Add(1)
		return
	}
	ssrc, now := e.packet.SSRC, time.Now()
	c.streams.meter.speech(now, &e.packet.Header, e.format.FrameTicks())
	request, ok := e.frames.unpack(&e.packet, func(p Packet) { c.client.config.OnSpeech(c, p) })
	if !ok {
		c.streams.dropped.Add(1)
		return
	}
	if e.format.Codec == AMRWB {
		c.streams.coding.request(ssrc, request)
	}
	if e.packet.Marker || now.Sub(e.reported) >= speechReportInterval {
		e.reported = now
		c.do(func() { c.stepFloor(participant.Media{SSRC: ssrc}) })
	}
}
