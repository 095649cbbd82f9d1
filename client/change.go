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
	if err = c.reinvite(ctx, body.Info{}, list.Part()); err == nil {
		c.do(func() { c.listChanged(list) })
	}
	return err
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

// Upgrade makes an active call an emergency call, and sets the user's emergency state whatever comes of it. The
// standard has no upgrade of an ad hoc call, so on other servers that is [ErrUnsupported].
func (c *Call) Upgrade(ctx context.Context) error {
	c.client.declareEmergency(nil, "")
	if phase := c.published.Load().Phase; phase == PhaseCalling || phase == PhaseRinging {
		return ErrNotActive
	}
	session := c.published.Load().Session
	err := c.reinvite(ctx, body.Info{SessionType: session}.WithKind(Emergency, body.True), body.Parts{}.WithPosition(c.client.Position(), true)...)
	switch {
	case session != Adhoc:
		return err
	case err == nil && c.published.Load().Kind != Emergency: // the server took it for a refresh
		return ErrUnsupported
	default:
		return misunderstood(err)
	}
}

// Downgrade makes a prearranged or private call a normal one again, and ends its group's state. The user's own
// emergency stays until [Client.CancelEmergency].
func (c *Call) Downgrade(ctx context.Context) error {
	state := c.published.Load()
	if state.Kind.Urgency() == 0 {
		return nil
	}
	return c.reinvite(ctx, body.Info{SessionType: state.Session}.WithKind(state.Kind, body.False))
}

func (c *Call) reinvite(ctx context.Context, info body.Info, more ...body.Part) error {
	_, err := c.exchange(ctx, info, more...)
	return err
}

// exchange sends a change (TS 24.379 §17.2.6.1.1) and returns the answer. Once sent it is seen through, even if ctx ends.
func (c *Call) exchange(ctx context.Context, info body.Info, more ...body.Part) (body.Info, error) {
	if err := c.Wait(ctx); err != nil {
		return body.Info{}, err
	}
	info.SessionType, info.ClientID = c.published.Load().Session, c.client.clientID
	if info.SessionType == Prearranged {
		info.RequestURI = c.published.Load().Group
	}
	kind, _ := info.Kind()
	if now := c.published.Load().Kind; kind == Normal && !info.Cancels(now) { // a change must not lower the call's priority
		kind = now
	}
	content := sipua.Content{Headers: []sipua.Header{sipua.ResourcePriority(kind)}}
	var rostersBefore int
	if !c.do(func() {
		content.Parts, rostersBefore = append(body.Parts{c.local.Reoffer().Part(), info.Part()}, more...), c.criteriaRosters
	}) {
		return body.Info{}, ErrCallEnded
	}
	var answer body.Info
	outcome := make(chan error, 1)
	c.client.sip.Go(func(ctx context.Context) {
		res, err := sipua.Succeeded(c.dialog.Reinvite(ctx, content))
		if err == nil {
			if _, answer, _ = res.Bodies(); answer.SessionType == "" { // a server need not repeat what it accepts
				answer.GroupEmergency, answer.ImminentPeril = info.GroupEmergency, info.ImminentPeril
			}
			c.do(func() {
				if c.criteriaRosters != rostersBefore { // it may have overtaken the answer, and it tells of every change
					answer.Criteria = ""
				}
				c.learn(answer, c.changer(info, answer))
			})
		} else if res != nil && res.Status == sip.StatusCallTransactionDoesNotExists {
			err = ErrCallEnded
		}
		outcome <- publicError(err)
	})
	select {
	case err := <-outcome:
		return answer, err
	case <-c.done:
		return body.Info{}, ErrCallEnded
	case <-ctx.Done():
		return body.Info{}, ctx.Err()
	}
}

// changer returns who is behind a new kind in an answer. Another's emergency must not pass for this user's own.
func (c *Call) changer(asked, answer body.Info) ID {
	if kind, _ := asked.Kind(); kind.Urgency() > 0 || asked.Cancels(c.state.Kind) {
		return c.client.config.ID
	}
	return answer.OriginatedBy
}

// reinvited takes the server's re-INVITE: a refresh, or the news that someone has made the call more urgent, or less.
func (c *Call) reinvited(req *sipua.Request) {
	_, info, err := req.Bodies()
	switch {
	case err != nil:
		req.Refuse(mcptt.Malformed(err))
	case c.state.Phase == PhaseRinging:
		req.Refuse(&mcptt.Refusal{Status: sipua.StatusRequestPending})
	default:
		req.Respond(sip.StatusOK, sipua.Content{Parts: body.Parts{c.local.Reoffer().Part()}})
		if kind, _ := info.Kind(); kind == Emergency && c.state.Kind == Emergency && info.CallingUser != "" && info.CallingUser != c.state.DeclaredBy {
			c.upgraded(kind, info.CallingUser) // a second emergency in the same call
		}
		c.learn(info, info.CallingUser)
	}
}

// learn takes what the server says of the call's kind and criteria. An ad hoc call only ever becomes more urgent.
func (c *Call) learn(info body.Info, by ID) {
	if kind, _ := info.Kind(); kind.Urgency() > c.state.Kind.Urgency() {
		c.upgraded(kind, by)
	} else if was := c.state.Kind; c.state.Session != Adhoc && info.Cancels(was) {
		c.setKind(Normal, "")
		c.report(CallDowngraded{Call: c, Was: was, By: by})
	}
	c.setCriteria(info.Criteria)
}

func (c *Call) upgraded(kind Kind, by ID) {
	c.setKind(kind, by)
	c.report(CallUpgraded{Call: c, Kind: kind, By: by})
}

func (c *Call) setKind(kind Kind, by ID) {
	c.state.Kind, c.state.DeclaredBy = kind, by
	c.stepFloor(participant.Configure{Priority: c.remote.Priority, Indicator: floor.IndicatorOf(kind)})
}

func (c *Call) setCriteria(criteria string) {
	if criteria != "" && criteria != c.state.Criteria {
		c.state.Criteria = criteria
		c.report(CriteriaChanged{Call: c, Criteria: criteria})
	}
}
