// Package bridge is the participating function's part in a call that a partner controls (TS 24.379 §17.3): it stands
// between one user's device and the partner's server, and carries signalling, floor control and speech both ways.
package bridge

import (
	"context"
	"errors"
	"net/netip"
	"sync"
	"sync/atomic"

	"github.com/emiago/sipgo/sip"

	"muster/internal/keys/protect"
	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/config"
	"muster/internal/server/partner"
	"muster/internal/server/relay"
)

// Config is what a bridge needs of its server.
type Config struct {
	Endpoint *sipua.Endpoint
	Ports    *relay.Ports
	Counters *relay.Counters
	Tap      mcptt.Tap
	Link     *partner.Link
	User     *config.User
	Group    mcptt.ID
	// Latch returns what finds one of the device's streams.
	Latch func(peer sipua.Peer, described netip.AddrPort, ssrc uint32) media.Latch
	// FloorKey returns the user's client-server key of an ID, or nil.
	FloorKey func(id uint32) *protect.FloorKey
	// Check refuses a request of the device that its user may not make.
	Check func(*sipua.Request) *mcptt.Refusal
	// Vouch returns the device's bodies as the partner is to see them.
	Vouch func(body.Parts) body.Parts
	// Joined is told when the user comes into the call, and when they leave it.
	Joined func(bool)
}

// end is one side of a bridge.
type end struct {
	dialog        *sipua.Dialog
	local, remote media.Description
	isDevice      bool
	floorKey      *protect.FloorKey
}

type bridge struct {
	Config
	speech, floor media.Socket
	untie         func()
	// life ends with the bridge; ready is closed once both ends are in the call.
	life  context.Context
	stop  context.CancelCauseFunc
	ready chan struct{}
	// changing says that a re-INVITE is crossing.
	changing atomic.Bool

	mu sync.Mutex
	// caller sent the INVITE, and callee has accepted it. Neither changes once there is a callee.
	caller, callee *end
}

// ending is the cause with which a bridge's life ends.
type ending struct{ reason mcptt.ReleaseReason }

func (e ending) Error() string { return string(e.reason) }

func open(c Config) (*bridge, error) {
	b := &bridge{Config: c, ready: make(chan struct{})}
	var err error
	if b.speech, err = c.Ports.Open(); err != nil {
		return nil, err
	}
	if b.floor, err = c.Ports.Open(); err != nil {
		_ = b.speech.Close()
		return nil, err
	}
	b.life, b.stop = context.WithCancelCause(context.Background())
	b.mu.Lock()
	defer b.mu.Unlock()
	b.untie = c.Link.Tie(&partner.Tie{User: c.User.ID, Group: c.Group, End: func(reason mcptt.ReleaseReason) { b.close(reason, nil) }})
	return b, nil
}

func (b *bridge) reason() mcptt.ReleaseReason {
	if e, ok := errors.AsType[ending](context.Cause(b.life)); ok {
		return e.reason
	}
	return mcptt.ReleasedUnexplained
}

// close ends the bridge, with a BYE to each end but the one that has left.
func (b *bridge) close(reason mcptt.ReleaseReason, left *end) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.life.Err() != nil {
		return
	}
	b.stop(ending{reason})
	b.untie()
	_, _ = b.speech.Close(), b.floor.Close()
	if b.callee == nil {
		return
	}
	b.Joined(false)
	for _, e := range []*end{b.caller, b.callee} {
		if e == left {
			e.dialog.Close()
		} else {
			b.Endpoint.Owe(func(ctx context.Context) { e.dialog.Bye(ctx, reason) })
		}
	}
}

// opposite returns the other end from e, or nil if e is not in the call.
func (b *bridge) opposite(e *end) *end {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch e {
	case b.caller:
		return b.callee
	case b.callee:
		return b.caller
	default:
		return nil
	}
}

func (b *bridge) owner(e *end) sipua.Owner {
	return sipua.Owner{
		OnRequest: func(req *sipua.Request) {
			if b.settled(e) {
				b.onRequest(e, req)
			} else {
				req.TooLate()
			}
		},
		OnLost: func(error) {
			reason := mcptt.ReleasedPartnerLost
			if e.isDevice {
				reason = mcptt.ReleasedExpired
			}
			if b.settled(e) {
				b.close(reason, nil)
			}
		},
	}
}

// settled reports whether e belongs to the bridge. One that we invited may speak before its answer has been passed on.
func (b *bridge) settled(e *end) bool {
	if e != b.caller {
		select {
		case <-b.ready:
		case <-b.life.Done():
		}
	}
	return b.life.Err() == nil && (e == b.caller || b.opposite(e) != nil)
}

func (b *bridge) onRequest(from *end, req *sipua.Request) {
	switch to := b.opposite(from); {
	case req.Method == sip.BYE:
		b.close(mcptt.ParseReleaseReason(req.Header("Reason")), from)
		req.OK()
	case to == nil:
		req.Refuse(&mcptt.Refusal{Status: sipua.StatusRequestPending})
	case req.Method == sip.INVITE, req.Method == sip.INFO:
		if refusal := b.pass(req, from, to); refusal != nil {
			req.Refuse(refusal)
		}
	default:
		req.Unsupported()
	}
}
