package server

import (
	"context"
	"errors"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/keys/protect"
	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/geo"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
	"muster/internal/server/config"
)

// leg is one device's dialog and streams in a call.
type leg struct {
	id     adhoc.Leg
	user   *config.User
	dialog *sipua.Dialog
	// clientID names its device, if that has said.
	clientID string
	// probed says that the device is being asked whether it is still there.
	probed bool
	// cancel withdraws the invitation, while there is one.
	cancel        context.CancelCauseFunc
	local, remote media.Description
	// audioSSRC is what the leg's RTP carries when it talks.
	audioSSRC uint32
	admitted  bool
	// position came with the implicit floor request.
	position *geo.Point
	// ackTimeout is set on the leg of a caller who asked to wait for acknowledgements.
	ackTimeout time.Duration
	// told is the kind that the device believes the call to be.
	told mcptt.Kind
	// telling says that news of the kind is on its way to it.
	telling bool
	// responded says that its invitation has had a response of any kind.
	responded bool
	// entering is when it began to come into a running call; asked, when the request in hand for a free floor came.
	entering, asked time.Time
	// untie is set on the leg of a partner's user.
	untie func()
	key   legKey
	// floorKey is its device's client-server key, if any, and floor the protection once both sides have agreed on it.
	floorKey *protect.FloorKey
	floor    *protect.Floor
}

// dismissal is the cause with which an invitation is cancelled.
type dismissal struct{ reason mcptt.ReleaseReason }

func (d dismissal) Error() string { return string(d.reason) }

func (c *call) newLeg(user *config.User) *leg {
	c.lastLeg++
	l := &leg{id: c.lastLeg, user: user, local: c.plane.description(), audioSSRC: media.NewSSRC(), told: c.kind}
	c.legs[l.id] = l
	if g := c.guest(user.ID); g != nil {
		c.tie(l, g)
	}
	return l
}

func (c *call) owner(l *leg) sipua.Owner {
	return sipua.Owner{
		OnRequest: func(req *sipua.Request) {
			if !c.do(func() { c.onRequest(l, req) }) {
				req.TooLate()
			}
		},
		OnLost: func(cause error) { c.do(func() { c.lost(l, cause) }) },
	}
}

func (c *call) onRequest(l *leg, req *sipua.Request) {
	switch {
	case c.legs[l.id] == nil:
		req.TooLate()
	case req.Method == sip.BYE:
		c.byeFrom(l, req)
	case req.Method == sip.INVITE:
		c.reinvited(l, req)
	case req.Method == sip.INFO && req.Token("Info-Package") == body.CallKeyPackage:
		c.keysFrom(l, req)
	case req.Method == sip.INFO:
		req.OK()
	default:
		req.Unsupported()
	}
}

// byeFrom takes a participant out or, if they ask and may, ends the call for everyone (§17.2.3.1.1).
func (c *call) byeFrom(l *leg, req *sipua.Request) {
	reason, state := mcptt.ParseReleaseReason(req.Header("Reason")), mcptt.Left
	if c.guests[l.user.ID] != nil {
		state = c.guestLeft(l, reason)
	}
	if (reason == mcptt.ReleasedByUser && (l.user.ID == c.initiator.ID || l.user.Profile.Allows(mcptt.RightModify))) ||
		(c.sessionType == mcptt.Private && len(c.plane.byUser[l.user.ID]) == 1) { // one who hangs up their last device
		c.raise(adhoc.Release{Reason: mcptt.ReleasedByUser})
	}
	if l == c.caller && !l.admitted { // a BYE in the early dialog
		c.request.Refuse(&mcptt.Refusal{Status: sip.StatusRequestTerminated})
	}
	c.gone(l, state)
	req.OK()
}

func (c *call) lost(l *leg, cause error) {
	if c.legs[l.id] == nil || l.cancel != nil { // a pending invitation fails by itself
		return
	}
	c.log.Info("participant lost", "user", l.user.ID, "cause", cause)
	c.raise(adhoc.Gone{Leg: l.id, State: mcptt.Lost})
	c.dismiss(l, mcptt.ReleasedExpired)
}

// gone tells the machine that a leg ended by itself.
func (c *call) gone(l *leg, state mcptt.Attendance) {
	c.raise(adhoc.Gone{Leg: l.id, State: state})
	c.drop(l)
}

// drop frees a leg that needs no BYE.
func (c *call) drop(l *leg) {
	c.forget(l)
	l.dialog.Close()
}

func (c *call) dismiss(l *leg, reason mcptt.ReleaseReason) {
	if l.cancel != nil {
		l.cancel(dismissal{reason})
	} else {
		c.server.sip.Owe(func(ctx context.Context) { l.dialog.Bye(ctx, reason) })
	}
	c.forget(l)
}

func (c *call) forget(l *leg) {
	delete(c.legs, l.id)
	if l.untie != nil {
		l.untie()
	}
	if l.cancel != nil {
		l.cancel(errors.New("the leg is gone"))
	}
	if l.admitted {
		c.withdraw(l)
	}
}
