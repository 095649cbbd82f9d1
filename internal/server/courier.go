package server

import (
	"cmp"
	"context"
	"slices"
	"time"

	"muster/internal/mcptt/body"
	"muster/internal/server/alerts"
	"muster/internal/server/registry"
)

// redeliveryPause is the wait before a notice that did not arrive is sent again.
const redeliveryPause = time.Second

// courier takes notices to one device, one at a time so that a cancel cannot overtake its alert. Its queue holds the
// latest notice of each alert, and so needs no other bound. It runs while there are any.
type courier struct {
	device registry.Device
	queue  []alerts.Notice
}

// deliver needs a.mu, as does enqueue.
func (a *alerting) deliver(notices []alerts.Notice) {
	for _, notice := range notices {
		for _, device := range a.server.users.Ready(notice.To) {
			a.enqueue(device, notice)
		}
	}
}

func (a *alerting) enqueue(device registry.Device, notice alerts.Notice) {
	c := a.couriers[device.ID]
	if c == nil {
		c = &courier{device: device}
		a.couriers[device.ID] = c
		a.server.sip.Go(func(ctx context.Context) { a.carry(ctx, c) })
	}
	c.queue = append(slices.DeleteFunc(c.queue, func(old alerts.Notice) bool { return old.Alert.Group == notice.Alert.Group }), notice)
}

func (a *alerting) carry(ctx context.Context, c *courier) {
	for notice, ok := a.next(c); ok; notice, ok = a.next(c) {
		// A device that has gone is sent the open alerts when it signs in again.
		for ctx.Err() == nil {
			devices := a.server.users.Ready(notice.To) // the way to it may have changed
			i := slices.IndexFunc(devices, func(d registry.Device) bool { return d.ID == c.device.ID })
			if i < 0 {
				break
			}
			res, err := a.server.tell(ctx, notice.To, devices[i], a.render(notice)...)
			if err == nil && arrived(res.Status) {
				break
			}
			select {
			case <-time.After(redeliveryPause):
			case <-ctx.Done():
			}
		}
	}
}

func (a *alerting) next(c *courier) (notice alerts.Notice, ok bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if len(c.queue) == 0 {
		delete(a.couriers, c.device.ID)
		return notice, false
	}
	notice, c.queue = c.queue[0], c.queue[1:]
	return notice, true
}

// render writes the MESSAGE of TS 24.379 §12.1.3.1 or §12.1A.3.3, which for the alert's sender is its receipt.
func (a *alerting) render(n alerts.Notice) body.Parts {
	alert := n.Alert
	onGroup := alert.Prearranged != ""
	info := indicator(onGroup, map[bool]body.Flag{true: body.False, false: body.True}[n.Over])
	info.RequestURI, info.CallingUser, info.CallingGroup = n.To, alert.User, cmp.Or(alert.Prearranged, alert.Group)
	info.Organisation, info.Criteria = a.server.config().Domain, alert.Criteria
	if n.To == alert.User && onGroup {
		info.GroupAlertReceived = body.True
	} else if n.To == alert.User {
		info.AlertReceived = body.True
	}
	if !n.Over {
		info.Alias, info.AlertAge = alert.Alias, max(time.Since(alert.Raised), time.Millisecond)
		return body.Parts{info.Part()}.WithPosition(alert.Position, true)
	}
	info.AlertOutcome = n.Outcome
	if n.By != "" && n.By != alert.User {
		info.CallingUser, info.OriginatedBy = n.By, alert.User
	}
	return body.Parts{info.Part()}
}
