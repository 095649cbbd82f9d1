package client

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// alertNotice takes the server's MESSAGE about an alert.
func (c *Client) alertNotice(info body.Info, position *Point) {
	group, user := cmp.Or(info.CallingGroup, info.RequestURI), cmp.Or(info.CallingUser, c.config.ID)
	var prearranged ID
	if info.Alert == body.Absent {
		prearranged, group = group, mcptt.GroupAlertID(group, cmp.Or(info.OriginatedBy, user))
	}
	if cmp.Or(info.Alert, info.GroupAlert) == body.True {
		// A server that gives the age is a Muster server, which never uses a cancelled ad hoc alert's group again.
		if info.AlertAge > 0 && prearranged == "" && c.wasCancelled(group) {
			return
		}
		c.alertOpen(Alert{Group: group, Prearranged: prearranged, User: user, Alias: info.Alias, Criteria: info.Criteria, Raised: time.Now().Add(-info.AlertAge), Position: position}, sameRaising)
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
	case tolerance == 0 && alert.Raised.Before(c.alerts.ended[alert.Group]): // a notice's time is too rough to drop it by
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
