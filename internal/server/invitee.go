package server

import (
	"context"
	"errors"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
	"muster/internal/server/config"
	"muster/internal/server/registry"
)

// invite calls a user on every device, with the checks of the terminating participating function (§17.3.2.1.2).
func (c *call) invite(invitee adhoc.Invite) {
	id := invitee.User
	user := c.server.users.User(id)
	switch {
	case c.server.users.Alias(id) != nil:
		c.raise(adhoc.Unavailable{User: id, State: mcptt.Unheld})
		return
	case user == nil:
		c.raise(adhoc.Unavailable{User: id, State: mcptt.Unknown})
		return
	case !user.Profile.Allows(mcptt.RightParticipate):
		c.raise(adhoc.Unavailable{User: id, State: mcptt.NotAllowed})
		return
	}
	var legs []adhoc.Leg
	for _, device := range c.server.users.Ready(id) {
		legs = append(legs, c.dial(user, invitee.Alias, device))
	}
	if len(legs) == 0 {
		c.raise(adhoc.Unavailable{User: id, State: mcptt.Unreachable})
		return
	}
	c.raise(adhoc.Dialled{User: id, Legs: legs})
}

// invitation returns the content of the INVITE of §17.4.2.1.1. It says nothing of who else is invited.
func (c *call) invitation(l *leg, calledAlias mcptt.ID, device registry.Device) sipua.Content {
	info := c.groupInfo()
	info.RequestURI, info.CalledAlias = l.user.ID, calledAlias
	info.CallingUser, info.Alias = c.initiator.ID, c.machine.Participant(c.initiator.ID).Alias
	mode := sipua.Header{Name: "Answer-Mode", Value: "Auto"}
	if device.AnswerMode == mcptt.Manual && c.kind != mcptt.Emergency {
		mode.Value = "Manual"
	}
	parts := body.Parts{l.local.Part(), info.Part()}
	if c.initiator.Profile.Allows(mcptt.RightShareLocation) {
		parts = parts.WithPosition(c.request.location.Position(), c.declared[c.initiator.ID])
	}
	return sipua.Content{Headers: sipua.FromServer(c.server.config.PSI, mode, sipua.ResourcePriority(c.kind)), Parts: parts}
}

// dial invites one device on a goroutine of its own, so that nobody waits for a slow one.
func (c *call) dial(user *config.User, calledAlias mcptt.ID, device registry.Device) adhoc.Leg {
	s, l := c.server, c.newLeg(user)
	l.local.FloorParameters = media.FloorParameters{Queueing: s.config.Floor.QueueSize > 0, Priority: user.Profile.FloorPriority}
	l.dialog = s.sip.NewDialog(s.address(user.ID, device), c.contact(device.Peer), c.owner(l))
	content := c.invitation(l, calledAlias, device)
	inviting, cancel := context.WithCancelCause(context.Background())
	l.cancel = cancel
	s.sip.Owe(func(ctx context.Context) {
		unanswered := time.AfterFunc(s.config.Adhoc.InviteTimeout, func() { c.do(func() { c.giveUp(l) }) })
		res, err := l.dialog.Invite(inviting, content, func(res *sipua.Response) {
			if res.Status > sip.StatusTrying {
				c.do(func() { c.ringing(l) })
			}
		})
		unanswered.Stop()
		wanted := make(chan bool, 1)
		if c.do(func() { wanted <- c.invitationEnded(l, res, err) }) && <-wanted {
			return
		}
		if d, ok := errors.AsType[dismissal](context.Cause(inviting)); ok && err == nil && res.Refusal() == nil {
			l.dialog.Bye(ctx, d.reason) // the answer crossed our CANCEL
		}
		l.dialog.Close()
	})
	return l.id
}

func (c *call) ringing(l *leg) {
	c.raise(adhoc.Ringing{Leg: l.id})
	if c.legs[l.id] != nil && l.told != c.kind && c.kind == mcptt.Emergency { // the call rose while the INVITE was on its way
		c.raise(adhoc.Escalate{})
	}
}

func (c *call) giveUp(l *leg) {
	if c.legs[l.id] != nil && l.cancel != nil {
		c.raise(adhoc.Gone{Leg: l.id, State: mcptt.NoAnswer})
		c.dismiss(l, mcptt.ReleasedUnexplained)
	}
}

// invitationEnded takes the final response of an invitation, and reports whether the leg was still wanted.
func (c *call) invitationEnded(l *leg, res *sipua.Response, err error) bool {
	if c.legs[l.id] == nil {
		return false
	}
	l.cancel(nil)
	l.cancel = nil
	switch {
	case errors.Is(err, sip.ErrTransactionTimeout):
		c.gone(l, mcptt.NoAnswer)
	case err != nil:
		c.gone(l, mcptt.Unreachable)
	case res.Refusal() != nil:
		c.gone(l, mcptt.AttendanceAfter(*res.Refusal()))
	default:
		if alias, err := c.readAnswer(l, res); err != nil {
			c.log.Info("unusable answer", "user", l.user.ID, "error", err)
			c.raise(adhoc.Expel{Leg: l.id, Reason: mcptt.ReleasedMisbehaviour})
		} else {
			c.raise(adhoc.Accepted{Leg: l.id, Alias: alias})
			c.tellKind(l)
		}
	}
	return true
}

// readAnswer takes the leg's streams from a 200, and returns the alias that it names if the invitee really holds it.
func (c *call) readAnswer(l *leg, res *sipua.Response) (mcptt.ID, error) {
	parts, err := res.Parts()
	if err != nil {
		return "", err
	}
	if l.remote, err = media.Parse(parts); err != nil {
		return "", err
	}
	if !l.remote.Accepts(c.plane.format) {
		return "", errors.New("the answer lacks the call's audio format")
	}
	if info, _ := parts.Info(); c.server.users.Holds(l.user.ID, info.Alias) {
		return info.Alias, nil
	}
	return "", nil
}
