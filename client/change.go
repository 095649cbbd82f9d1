package client

import (
	"context"
	"errors"
	"strings"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/floor/participant"
	"muster/internal/mcptt/sipua"
)

// ErrNotActive is the error of an upgrade of a call that nobody has answered, or that is still ringing here.
var ErrNotActive = errors.New("the call has not been answered yet")

// Add invites more users or aliases, or invites again those who did not come. Like Remove and SetCriteria, it waits
// for the call to be established, and a refusal is a [*RefusedError].
func (c *Call) Add(ctx context.Context, users ...ID) error { return c.changeList(ctx, users, body.Add) }

// Remove takes users out of the call. Criteria do not bring them back.
func (c *Call) Remove(ctx context.Context, users ...ID) error {
	return c.changeList(ctx, users, body.Remove)
}

func (c *Call) changeList(ctx context.Context, users []ID, method body.Method) error {
	list, err := listOf(users, method)
	if err != nil {
		return err
	}
	return c.reinvite(ctx, body.Info{}, list.Part())
}

// SetCriteria changes whom a call that was begun by criteria is for.
func (c *Call) SetCriteria(ctx context.Context, criteria string) error {
	if criteria = strings.TrimSpace(criteria); criteria == "" {
		return errors.New("the criteria are empty")
	}
	if err := checkCriteriaSize(criteria); err != nil {
		return err
	}
	return c.reinvite(ctx, body.Info{Criteria: criteria})
}

// Upgrade makes an active call an emergency call until it ends, and sets the user's emergency state whatever comes of it.
func (c *Call) Upgrade(ctx context.Context) error {
	c.client.declareEmergency(nil)
	if phase := c.published.Load().Phase; phase == PhaseCalling || phase == PhaseRinging {
		return ErrNotActive
	}
	return c.reinvite(ctx, body.Info{Emergency: body.True}, body.Parts{}.WithPosition(c.client.Position(), true)...)
}

// reinvite sends a change (TS 24.379 §17.2.6.1.1). Once sent it is seen through, even if ctx ends.
func (c *Call) reinvite(ctx context.Context, info body.Info, more ...body.Part) error {
	if err := c.Wait(ctx); err != nil {
		return err
	}
	info.SessionType, info.ClientID = body.Adhoc, c.client.clientID
	kind, _ := info.Kind()
	content := sipua.Content{Headers: []sipua.Header{sipua.ResourcePriority(kind)}}
	if !c.do(func() { content.Parts = append(body.Parts{c.local.Reoffer().Part(), info.Part()}, more...) }) {
		return ErrCallEnded
	}
	outcome := make(chan error, 1)
	c.client.sip.Go(func(ctx context.Context) {
		res, err := sipua.Succeeded(c.dialog.Reinvite(ctx, content))
		if err == nil {
			_, answer, _ := res.Bodies()
			c.do(func() { c.learn(answer, c.client.config.ID) })
		} else if res != nil && res.Status == sip.StatusCallTransactionDoesNotExists {
			err = ErrCallEnded
		}
		outcome <- publicError(err)
	})
	select {
	case err := <-outcome:
		return err
	case <-c.done:
		return ErrCallEnded
	case <-ctx.Done():
		return ctx.Err()
	}
}

// reinvited takes the server's re-INVITE: a refresh, or the news that someone has made the call more urgent.
func (c *Call) reinvited(req *sipua.Request) {
	_, info, err := req.Bodies()
	switch {
	case err != nil:
		req.Refuse(mcptt.Malformed(err))
	case c.state.Phase == PhaseRinging:
		req.Refuse(&mcptt.Refusal{Status: sipua.StatusRequestPending})
	default:
		req.Respond(sip.StatusOK, sipua.Content{Parts: body.Parts{c.local.Reoffer().Part()}})
		if kind, _ := info.Kind(); kind == Emergency && c.state.Kind == Emergency && info.CallingUser != "" && info.CallingUser != c.raisedBy {
			c.upgraded(kind, info.CallingUser) // a second emergency in the same call
		}
		c.learn(info, info.CallingUser)
	}
}

// learn takes what the server says of the call's kind and criteria. A call only ever becomes more urgent.
func (c *Call) learn(info body.Info, by ID) {
	if kind, _ := info.Kind(); kind.Urgency() > c.state.Kind.Urgency() {
		c.upgraded(kind, by)
	}
	c.setCriteria(info.Criteria)
}

func (c *Call) upgraded(kind Kind, by ID) {
	c.state.Kind, c.raisedBy = kind, by
	c.report(CallUpgraded{Call: c, Kind: kind, By: by})
	c.stepFloor(participant.Configure{Priority: c.remote.Priority, Indicator: floor.IndicatorOf(kind)})
}

func (c *Call) setCriteria(criteria string) {
	if criteria != "" && criteria != c.state.Criteria {
		c.state.Criteria = criteria
		c.report(CriteriaChanged{Call: c, Criteria: criteria})
	}
}
