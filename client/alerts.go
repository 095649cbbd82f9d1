package client

import (
	"context"
	"errors"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// Alert is an open emergency alert (TS 24.379 §12.1 and §12.1A), the user's own or another's.
type Alert struct {
	// Group names the alert, for [CallRequest.Alert] and [Client.CancelAlert].
	Group ID
	// Prearranged is the group that it was raised on. It is empty for an ad hoc alert.
	Prearranged ID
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
	c.declareEmergency(&criteria, "")
}

// RaiseGroupAlert is RaiseAlert for the members of a prearranged group.
func (c *Client) RaiseGroupAlert(group ID) {
	group, _ = ParseID(string(group)) // with a slip in it, the dispatchers still get the alert
	c.declareEmergency(new(""), group)
}

// alertNamed returns an open alert, or the zero Alert.
func (c *Client) alertNamed(group ID) Alert {
	c.mu.Lock()
	defer c.mu.Unlock()
	if i := slices.IndexFunc(c.alerts.open, func(a Alert) bool { return a.Group == group }); i >= 0 {
		return c.alerts.open[i]
	}
	return Alert{}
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
	alert := c.alertNamed(group)
	if alert.User != c.config.ID {
		info.OriginatedBy = alert.User
	}
	if alert.Prearranged != "" {
		info.RequestURI, info.Alert, info.GroupAlert = alert.Prearranged, body.Absent, body.False
	}
	// A group's alert that has been raised anew meanwhile has the same name, and must stay.
	if _, err = c.message(ctx, info.Part()); err == nil && (alert.Prearranged == "" || c.alertNamed(group) == alert) {
		c.alertOver(group, c.config.ID, outcome)
	}
	return err
}

// sendAlerts sends each alert that is raised here, again and again until the server has answered it.
func (c *Client) sendAlerts(ctx context.Context) {
	var deferred *string // the alert of which the server has said when to try again
	var notBefore time.Time
	for {
		var retry <-chan time.Time
		switch pending := c.emergency.current(); {
		case pending == nil || pending.Alert == nil:
		case pending.Alert == deferred && time.Now().Before(notBefore):
			retry = time.After(time.Until(notBefore))
		default:
			if err := c.sendAlert(ctx, pending.Alert, pending.AlertGroup); err != nil {
				wait := min(retryAfter(err), longestAlertWait)
				deferred, notBefore, retry = pending.Alert, time.Now().Add(wait), time.After(max(alertRetryPause, wait))
			}
		}
		select {
		case <-c.alerts.wake:
		case <-retry:
		case <-ctx.Done():
			return
		}
	}
}

// sendAlert returns an error only if the alert must be sent again.
func (c *Client) sendAlert(ctx context.Context, criteria *string, group ID) error {
	alert := Alert{User: c.config.ID, Alias: c.Alias(), Criteria: *criteria, Raised: time.Now(), Position: c.Position()}
	asked := body.Info{ClientID: c.clientID, Alert: body.True, Criteria: alert.Criteria, Alias: alert.Alias}
	if group != "" {
		asked.RequestURI, asked.Alert, asked.GroupAlert = group, body.Absent, body.True
	}
	before := c.Alerts()
	res, err := c.message(ctx, asked.Part(), body.Location{Reports: []body.LocationReport{{Emergency: true, Point: alert.Position}}}.Part())
	refused, _ := errors.AsType[*RefusedError](err)
	var instead *string
	switch {
	case err == nil && group != "":
		alert.Group, alert.Prearranged = mcptt.GroupAlertID(group, alert.User), group
		c.ownAlertOpen(alert, before)
	case err == nil:
		parts, _ := res.Parts()
		if info, _ := parts.Info(); info.CallingGroup != "" { // or else the receipt names it
			alert.Group = info.CallingGroup
			c.ownAlertOpen(alert, before)
		}
	case refusedForGood(err) && mcptt.Warning(refused.Warning) != mcptt.WarnUserUnknown:
		if group != "" || (mcptt.Warning(refused.Warning) == mcptt.WarnNoParticipants && *criteria != "") { // a slip in them must not lose the emergency
			instead = new("")
		}
		c.events.put(AlertRefused{Err: refused, Retrying: instead != nil})
	default:
		return err
	}
	c.changeEmergency(func(was *storedEmergency) *storedEmergency {
		if was == nil || was.Alert != criteria { // cancelled, or raised again, meanwhile
			return was
		}
		next := *was
		next.Alert, next.AlertGroup = instead, ""
		return &next
	})
	return nil
}

// ownAlertOpen announces an alert that the server has taken, unless its receipt has overtaken the response and done so.
func (c *Client) ownAlertOpen(alert Alert, before []Alert) {
	if known := c.alertNamed(alert.Group); known.Group == "" || slices.Contains(before, known) {
		c.alertOpen(alert, 0)
	}
}
