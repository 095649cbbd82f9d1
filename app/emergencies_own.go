package app

import (
	"context"
	"slices"

	"muster/client"
	"muster/internal/view"
)

func (d *desk) ownAlerts() []client.Alert {
	return slices.DeleteFunc(d.radio.Alerts(), func(a client.Alert) bool { return a.User != d.radio.ID() })
}

func (d *desk) isOwnAlert(group client.ID) bool {
	return slices.ContainsFunc(d.ownAlerts(), func(a client.Alert) bool { return a.Group == group })
}

func (d *desk) readOwnEmergency() {
	state := d.radio.Emergency()
	d.own = view.OwnEmergency{Active: state.Active, Since: state.Since, AlertPending: state.AlertPending, AlertOpen: len(d.ownAlerts()) > 0}
}

func (d *desk) raiseAlert() {
	d.did(nil, d.radio.ID(), "You raised an emergency alert")
	d.radio.RaiseAlert("")
}

// cancelEmergency is the one way out of the desk's own emergency. An alert that cannot be cancelled stays on screen.
func (d *desk) cancelEmergency() {
	d.did(nil, d.radio.ID(), "You asked to cancel your emergency")
	d.radio.CancelEmergency()
	d.readOwnEmergency()
	if d.selection.Kind == client.Emergency {
		d.selection.Kind = client.Normal
	}
	for _, alert := range d.ownAlerts() {
		d.ask(func(ctx context.Context) error { return d.radio.CancelAlert(ctx, alert.Group, "") }, func(err error) {
			d.failed("Your alert is still open", err)
		})
	}
}
