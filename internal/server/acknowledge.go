package server

import (
	"context"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

// rollCall is the state of the INFO requests that tell the caller who has not acknowledged (TS 24.379 §6.3.3.3).
type rollCall struct {
	// due says that someone has joined or left since the last one.
	due, sending bool
	// named says that the last one named somebody, so that another must say when nobody is left.
	named bool
}

// tellMissing sends the next INFO, if one is due and none is on its way.
func (c *call) tellMissing() {
	roll, l := &c.rollCall, c.caller
	if !roll.due || roll.sending || !l.admitted || !l.user.Profile.Allows(mcptt.RightSeeNonAcknowledged) {
		return
	}
	roll.due = false
	missing := c.machine.Missing()
	if len(missing) == 0 && !roll.named {
		return
	}
	roll.sending, roll.named = true, len(missing) > 0
	c.server.sip.Go(func(ctx context.Context) {
		l.dialog.AwaitAck(ctx)
		_, _ = l.dialog.Do(ctx, sip.INFO, sipua.Info("g.3gpp.mcptt-info", body.Info{NonAcknowledged: missing}.Part())) // the roster says the same
		c.do(func() { roll.sending = false })
	})
}
