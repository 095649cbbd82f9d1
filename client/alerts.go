package client

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// Alert is an open ad hoc emergency alert (TS 24.379 §12.1A), the user's own or another's.
type Alert struct {
	// Group names the alert, for [CallRequest.Alert] and [Client.CancelAlert].
	Group       ID
	User, Alias ID
	Criteria    string
	Raised      time.Time
	// Position is where the user was when raising it, or nil.
	Position *Point
}

// AlertOutcome is why an alert is over. It is empty where nobody said.
type AlertOutcome = mcptt.AlertOutcome

// The outcomes.
const (
	AlertReal      = mcptt.AlertReal
	AlertFalse     = mcptt.AlertFalse
	AlertUnmatched = mcptt.AlertUnmatched // still open, but its criteria no longer match this user
)

const (
	// sameRaising is how far apart two notices may put an alert's time, through delay alone.
	sameRaising     = 2 * time.Second
	alertRetryPause = time.Second
)

// alertList is guarded by the client's mutex.
type alertList struct {
	open []Alert
	// ended holds when recent alerts were cancelled, since news of their raising may still be on its way.
	ended map[ID]time.Time
	wake  chan struct{}
}

// Alerts returns the open alerts, oldest first. They are kept through a lost connection, and checked on its return.
func (c *Client) Alerts() []Alert {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.alerts.open)
}

// RaiseAlert sets the emergency state and alerts the dispatchers, and whoever matches criteria, which may be empty.
// Without a connection the alert waits for one. [AlertRaised] or [AlertRefused] tells the outcome.
func (c *Client) RaiseAlert(criteria string) {
	c.declareEmergency(&criteria)
}

// CancelAlert cancels an alert for everyone: the user's own or, with the right, another's. outcome may be empty.
func (c *Client) CancelAlert(ctx context.Context, group ID, outcome AlertOutcome) error {
	if outcome != "" && outcome != AlertReal && outcome != AlertFalse {
		return errors.New(`an alert is cancelled as "real" or "false"`)
	}
	group, err := ParseID(string(group))
	if err != nil {
		return err
	}
	info := body.Info{RequestURI: group, ClientID: c.clientID, Alert: body.False, AlertOutcome: outcome}
	for _, alert := range c.Alerts() {
		if alert.Group == group && alert.User != c.config.ID {
			info.OriginatedBy = alert.User
		}
	}
	if _, err = c.message(ctx, info.Part()); err == nil {
		c.alertOver(group, c.config.ID, outcome)
	}
	return err
}

// sendAlerts sends each alert that is raised here, again and again until the server has answered it.
func (c *Client) sendAlerts(ctx context.Context) {
	for {
		var retry <-chan time.Time
		if pending := c.emergency.current(); pending != nil && pending.Alert != nil && !c.sendAlert(ctx, pending.Alert) {
			retry = time.After(alertRetryPause)
		}
		select {
		case <-c.alerts.wake:
		case <-retry:
		case <-ctx.Done():
			return
		}
	}
}

func (c *Client) sendAlert(ctx context.Context, criteria *string) (answered bool) {
	alert := Alert{User: c.config.ID, Alias: c.Alias(), Criteria: *criteria, Raised: time.Now(), Position: c.Position()}
	res, err := c.message(ctx,
		body.Info{ClientID: c.clientID, Alert: body.True, Criteria: alert.Criteria, Alias: alert.Alias}.Part(),
		body.Location{Reports: []body.LocationReport{{Emergency: true, Point: alert.Position}}}.Part())
	refused, _ := errors.AsType[*RefusedError](err)
	var instead *string
	switch {
	case err == nil:
		parts, _ := res.Parts()
		if info, _ := parts.Info(); info.CallingGroup != "" { // or else the receipt names it
			alert.Group = info.CallingGroup
			c.alertOpen(alert, 0)
		}
	case refusedForGood(err) && mcptt.Warning(refused.Warning) != mcptt.WarnUserUnknown:
		if mcptt.Warning(refused.Warning) == mcptt.WarnNoParticipants && *criteria != "" { // a slip in them must not lose the emergency
			instead = new("")
		}
		c.events.put(AlertRefused{Err: refused, Retrying: instead != nil})
	default:
		return false
	}
	c.changeEmergency(func(was *storedEmergency) *storedEmergency {
		if was == nil || was.Alert != criteria { // cancelled, or raised again, meanwhile
			return was
		}
		next := *was
		next.Alert = instead
		return &next
	})
	return true
}

// alertNotice takes the server's MESSAGE about an alert.
func (c *Client) alertNotice(info body.Info, position *Point) {
	group, user := cmp.Or(info.CallingGroup, info.RequestURI), cmp.Or(info.CallingUser, c.config.ID)
	if info.Alert == body.True {
		// A server that gives the age is a Muster server, which never uses a cancelled alert's group again.
		if info.AlertAge > 0 && c.wasCancelled(group) {
			return
		}
		c.alertOpen(Alert{Group: group, User: user, Alias: info.Alias, Criteria: info.Criteria, Raised: time.Now().Add(-info.AlertAge), Position: position}, sameRaising)
		return
	}
	if info.AlertOutcome == AlertUnmatched {
		user = ""
	}
	c.alertOver(group, user, info.AlertOutcome)
}

// alertOpen announces an alert that is new, or that was raised more than tolerance after the one that is known.
func (c *Client) alertOpen(alert Alert, tolerance time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.IndexFunc(c.alerts.open, func(a Alert) bool { return a.Group == alert.Group })
	switch {
	case alert.Raised.Before(c.alerts.ended[alert.Group]):
		return
	case i < 0:
		c.alerts.open = append(c.alerts.open, alert)
	case alert.Raised.Sub(c.alerts.open[i].Raised) > tolerance:
		c.alerts.open[i] = alert
	default:
		return
	}
	c.events.put(AlertRaised{Alert: alert, Again: i >= 0})
}

func (c *Client) wasCancelled(group ID) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return !c.alerts.ended[group].IsZero()
}

func (c *Client) alertOver(group, by ID, outcome AlertOutcome) {
	c.mu.Lock()
	defer c.mu.Unlock()
	maps.DeleteFunc(c.alerts.ended, func(_ ID, at time.Time) bool { return time.Since(at) > requestTimeout })
	if by != "" {
		c.alerts.ended[group] = time.Now()
	}
	if i := slices.IndexFunc(c.alerts.open, func(a Alert) bool { return a.Group == group }); i >= 0 {
		c.events.put(AlertCleared{Alert: c.alerts.open[i], By: by, Outcome: outcome})
		c.alerts.open = slices.Delete(c.alerts.open, i, i+1)
	}
}

// reconcileAlerts drops those of the alerts known before a request that its response no longer lists.
func (c *Client) reconcileAlerts(before []Alert, open []ID) {
	for _, alert := range before {
		if open != nil && !slices.Contains(open, alert.Group) {
			c.alertOver(alert.Group, "", "")
		}
	}
}
