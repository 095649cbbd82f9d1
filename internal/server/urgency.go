package server

import (
	"context"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
	"muster/internal/server/arbiter"
	"muster/internal/server/config"
)

func (c *call) mayRise(by *config.User, kind mcptt.Kind) bool {
	return kind.Urgency() > 0 && kind.Urgency() >= c.kind.Urgency() && c.kind != mcptt.Broadcast && by.Profile.Allows(mcptt.RightFor(kind))
}

// rise makes the call more urgent and tells everyone. A second user who declares an emergency is announced too.
func (c *call) rise(by *config.User, kind mcptt.Kind) {
	again := kind == c.kind
	if again && (kind != mcptt.Emergency || c.declared[by.ID]) {
		return
	}
	c.kind, c.raisedBy, c.declared[by.ID] = kind, by.ID, kind == mcptt.Emergency
	c.log.Warn("call upgraded", "kind", kind, "by", by.ID)
	c.stepFloor(arbiter.Indicate{Indicator: floor.IndicatorOf(kind)})
	c.refreshMember(by.ID)
	for _, l := range c.legs {
		if again && l.user != by {
			l.told = ""
		}
		c.tellKind(l)
	}
	if kind == mcptt.Emergency {
		c.raise(adhoc.Escalate{})
	}
}

// tellKind brings a leg up to date with the call's kind, once its first INVITE is over.
func (c *call) tellKind(l *leg) {
	if l.told == c.kind || l.cancel != nil || (l == c.caller && !l.admitted) {
		return
	}
	l.told = c.kind
	info := c.groupInfo()
	info.RequestURI, info.CallingUser = l.user.ID, c.raisedBy
	content := sipua.Content{Headers: []sipua.Header{sipua.ResourcePriority(c.kind)}, Parts: body.Parts{l.local.Reoffer().Part(), info.Part()}}
	c.server.sip.Go(func(ctx context.Context) {
		_, _ = l.dialog.Reinvite(ctx, content) // floor messages carry the kind too
	})
}
