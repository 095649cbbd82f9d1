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
	c.declared[by.ID] = kind == mcptt.Emergency
	c.log.Warn("call upgraded", "kind", kind, "by", by.ID)
	for _, l := range c.legs {
		if again && l.user.ID != by.ID {
			l.told = ""
		}
	}
	c.setKind(kind, by.ID)
	if kind == mcptt.Emergency {
		c.storeEmergency(by.ID, c.machine.Participant(by.ID).Alias, nil)
		c.raise(adhoc.Escalate{})
	}
}

// checkCalm refuses the end of a call's urgency to one who may not ask for it.
func (c *call) checkCalm(by *config.User) *mcptt.Refusal {
	switch {
	case c.sessionType == mcptt.Adhoc:
		return mcptt.Refuse(mcptt.WarnNotAllowed).Because("an ad hoc call keeps its state until it ends")
	case !(urgency{c.kind, c.raisedBy}).mayCancel(by):
		return errMayNotCancel()
	default:
		return nil
	}
}

// calm makes a prearranged or private call a normal one again (TS 24.379 §10.1.1.4.7).
func (c *call) calm(by *config.User) {
	c.log.Warn("call is back to normal", "by", by.ID)
	clear(c.declared)
	c.dropEmergencies()
	c.setKind(mcptt.Normal, by.ID)
}

func (c *call) setKind(kind mcptt.Kind, by mcptt.ID) {
	c.kind, c.raisedBy = kind, by
	if c.sessionType == mcptt.Prearranged {
		c.server.setUrgency(c.group, urgency{kind, by})
	}
	c.stepFloor(arbiter.Indicate{Indicator: floor.IndicatorOf(kind)})
	for _, l := range c.legs {
		c.refreshMember(l.user.ID)
		c.tellKind(l)
	}
}

// tellKind brings a leg up to date with the call's kind, once its first INVITE, and any news before this, is over.
func (c *call) tellKind(l *leg) {
	if l.told == c.kind || l.telling || l.cancel != nil || (l == c.caller && !l.admitted) {
		return
	}
	l.told, l.telling = c.kind, true
	info := c.changedInfo()
	info.RequestURI, info.CallingUser = l.user.ID, c.raisedBy
	content := sipua.Content{Headers: []sipua.Header{sipua.ResourcePriority(c.kind)}, Parts: body.Parts{l.local.Reoffer().Part(), info.Part()}}
	c.server.sip.Go(func(ctx context.Context) {
		_, _ = l.dialog.Reinvite(ctx, content) // floor messages carry the kind too
		c.do(func() {
			if l.telling = false; c.legs[l.id] != nil {
				c.tellKind(l)
			}
		})
	})
}

// changedInfo is groupInfo for a call that may have been more urgent, which must then be denied in so many words.
func (c *call) changedInfo() body.Info {
	info := c.groupInfo()
	if c.kind == mcptt.Normal && c.sessionType != mcptt.Adhoc {
		info = info.WithKind(mcptt.Emergency, body.False).WithKind(mcptt.ImminentPeril, body.False)
	}
	return info
}
