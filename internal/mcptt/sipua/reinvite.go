package sipua

import (
	"context"
	"math/rand/v2"
	"time"
)

// StatusRequestPending refuses a re-INVITE that crossed another.
const StatusRequestPending = 491

// StatusMultipleChoices names the holder of an alias to the caller of a private call.
const StatusMultipleChoices = 300

// glareRetries bounds the attempts after a 491.
const glareRetries = 4

// Reinvite changes a running session. It waits for any re-INVITE of ours before it, and tries again if it crosses
// one of the peer's (RFC 3261 §14.1).
func (d *Dialog) Reinvite(ctx context.Context, content Content) (*Response, error) {
	select {
	case d.turn <- struct{}{}:
		defer func() { <-d.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	for try := 0; ; try++ {
		d.AwaitAck(ctx)
		d.setReinviting(true)
		res, err := d.Invite(ctx, content, func(*Response) {})
		d.setReinviting(false)
		if err != nil || res.Status != StatusRequestPending || try == glareRetries {
			return res, err
		}
		select {
		case <-time.After(d.glareWait()):
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-d.endpoint.ctx.Done():
			return nil, errNotConnected
		}
	}
}

// glareWait takes the early end of each of the RFC's two ranges: the change that waits may be an emergency.
func (d *Dialog) glareWait() time.Duration {
	wait := rand.N(300 * time.Millisecond)
	if d.ours {
		wait += 2100 * time.Millisecond
	}
	return wait
}

func (d *Dialog) setReinviting(reinviting bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.reinviting = reinviting
}
