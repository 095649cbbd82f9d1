package view

import (
	"time"

	"muster/internal/mcptt/geo"
)

// EmergencyID tells the rows of the emergency strip apart. It is never shown.
type EmergencyID string

// Emergency is another user's call for help: an alert, or an emergency call that has none.
type Emergency struct {
	ID    EmergencyID
	Unit  UnitID
	Alert bool
	// Who, Where and Progress are in the dispatcher's words, such as "Engine 4", "North yard" and "call running".
	Who, Where, Progress string
	// Group names the prearranged group that it is on, if any.
	Group    string
	Position *geo.Point
	Since    time.Time
	// A row flashes until it is Acknowledged. It is Unattended when nothing has been done for a while since.
	Acknowledged, Unattended bool
	// InCall says that a call with the user is running, so that Call only selects it.
	InCall bool
	// MustJoin says that the desk has left Group, so that Call joins it first.
	MustJoin bool
	// InClear says that no encrypted call can reach the user, so that Call offers a clear one.
	InClear bool
	// NoLocate says why the user cannot be asked for a position. Locate then only shows Position, if there is one.
	NoLocate string
	// ClearsGroup says that clearing a row which is no Alert cancels Group's emergency. Otherwise only this desk's row goes.
	ClearsGroup bool
}

// OwnEmergency is this desk's own emergency.
type OwnEmergency struct {
	// Active says that every call that the desk starts is an emergency call.
	Active bool
	Since  time.Time
	// AlertPending says that the desk's alert has yet to reach the server, and AlertOpen that it is open there.
	AlertPending, AlertOpen bool
}
