package server

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
)

// invite calls a user on every device, with the checks of the terminating participating function (§17.3.2.1.2).
func (c *call) invite(invitee adhoc.Invite) {
	id := invitee.User
	if g := c.guest(id); g != nil {
		c.inviteGuest(invitee, g)
		return
	}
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
		l := c.newLeg(user)
		l.clientID = device.ClientID
		l.offerFloorKey(device.FloorKey)
		c.dial(l, c.server.address(id, device), user.Profile.FloorPriority, c.invitationInfo(l, invitee.Alias), answerMode(c.request, c.kind, device))
		legs = append(legs, l.id)
	}
	if len(legs) == 0 {
		c.raise(adhoc.Unavailable{User: id, State: mcptt.Unreachable})
		return
	}
	c.raise(adhoc.Dialled{User: id, Legs: legs})
}

// invitationInfo returns the info body of the INVITE of §17.4.2.1.1. It says nothing of who else is invited.
func (c *call) invitationInfo(l *leg, calledAlias mcptt.ID) body.Info {
	info := c.groupInfo()
	info.RequestURI, info.CalledAlias = l.user.ID, calledAlias
	info.CallingUser, info.Alias = c.initiator.ID, c.machine.Participant(c.initiator.ID).Alias
	return info
}

func (c *call) invitation(l *leg, info body.Info, mode sipua.Header) sipua.Content {
	parts := body.Parts{l.local.Part(), info.Part()}
	if c.initiator.ID == c.request.user.ID && c.initiator.Profile.Allows(mcptt.RightShareLocation) {
		parts = parts.WithPosition(c.request.location.Position(), c.declared[c.initiator.ID])
	}
	return sipua.Content{Headers: sipua.FromServer(c.server.config().PSI, mode, sipua.ResourcePriority(c.kind)), Parts: parts}
}

// dial invites one device, or a partner, on a goroutine of its own, so that nobody waits for a slow one.
func (c *call) dial(l *leg, to sipua.Address, priority uint8, info body.Info, mode sipua.Header) {
	s := c.server
	l.local.Queueing, l.local.Priority = s.config().Floor.QueueSize > 0, priority
	l.dialog = s.sip.NewDialog(to, c.contact(to.Peer), c.owner(l))
	content := c.invitation(l, info, mode)
	inviting, cancel := context.WithCancelCause(context.Background())
	if l.cancel = cancel; c.caller.admitted || c.legs[c.caller.id] == nil {
		l.entering = time.Now()
	}
	s.sip.Owe(func(ctx context.Context) {
		unanswered := time.AfterFunc(s.config().Adhoc.InviteTimeout, func() { c.do(func() { c.giveUp(l) }) })
		res, err := l.dialog.Invite(inviting, content, func(res *sipua.Response) {
			c.do(func() {
				if l.responded = true; res.Status > sip.StatusTrying {
					c.ringing(l)
				}
			})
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
}

func (c *call) ringing(l *leg) {
	l.entering = time.Time{} // the rest of the time is its user's
	c.raise(adhoc.Ringing{Leg: l.id})
	if c.legs[l.id] != nil && l.told != c.kind && c.kind == mcptt.Emergency { // the call rose while the INVITE was on its way
		c.raise(adhoc.Escalate{})
	}
}

func (c *call) giveUp(l *leg) {
	if c.legs[l.id] != nil && l.cancel != nil {
		state := mcptt.NoAnswer
		if !l.responded && c.guests[l.user.ID] == nil { // it never rang, and is to be invited again when it can
			state = mcptt.Unreachable
		}
		c.raise(adhoc.Gone{Leg: l.id, State: state})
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
	switch g := c.guests[l.user.ID]; {
	case err == nil && c.plane.secure && *cmp.Or(res.Refusal(), &mcptt.Refusal{}) == (mcptt.Refusal{Status: sip.StatusNotAcceptableHere}):
		c.gone(l, mcptt.NoKey) // as a terminal without the key, or without SRTP, answers
	case g != nil && (err != nil || res.Refusal() != nil):
		c.gone(l, g.failed(res, err))
	case errors.Is(err, sip.ErrTransactionTimeout) && l.responded:
		c.gone(l, mcptt.NoAnswer)
	case err != nil:
		c.gone(l, mcptt.Unreachable)
	case res.Refusal() != nil:
		c.gone(l, mcptt.AttendanceAfter(*res.Refusal()))
	default:
		if alias, err := c.readAnswer(l, res); err != nil {
			c.log.Info("unusable answer", "user", l.user.ID, "error", err)
			switch {
			case errors.Is(err, errNotEncrypted):
				c.withoutKey(l)
			case errors.Is(err, errNoCodec):
				c.raise(adhoc.Gone{Leg: l.id, State: mcptt.NoCodec})
				c.dismiss(l, mcptt.ReleasedMisbehaviour)
			default:
				c.raise(adhoc.Expel{Leg: l.id, Reason: mcptt.ReleasedMisbehaviour})
			}
		} else {
			c.raise(adhoc.Accepted{Leg: l.id, Alias: alias})
			c.tellKind(l)
		}
	}
	return true
}

var (
	errNoCodec      = errors.New("the answer lacks the call's audio format")
	errNotEncrypted = errors.New("the answer is encrypted and the call is not, or the other way about")
)

// readAnswer takes the leg's streams from a 200, and returns the alias that it names if the invitee really holds it.
func (c *call) readAnswer(l *leg, res *sipua.Response) (mcptt.ID, error) {
	parts, err := res.Parts()
	if err != nil {
		return "", err
	}
	if l.remote, err = media.Parse(parts); err != nil {
		return "", err
	}
	if c.checkEncryption(l.remote) != nil {
		return "", errNotEncrypted
	}
	if !l.remote.Accepts(c.plane.format) {
		return "", errNoCodec
	}
	info, _ := parts.Info()
	if g := c.guests[l.user.ID]; g != nil {
		l.user = g.partner.guest(l.user.ID, info.Vouched)
		g.name = l.user.Name
	}
	if c.server.holds(l.user.ID, info.Alias) {
		return info.Alias, nil
	}
	return "", nil
}
