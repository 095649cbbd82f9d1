package ui

import "time"

// EmergencyID tells the rows of the emergency strip apart. It is never shown.
type EmergencyID string

// Emergency is another user's call for help: an alert, or an emergency call that has none.
type Emergency struct {
	ID    EmergencyID
	Unit  UnitID
	Alert bool
	// Who, Where and Progress are in the dispatcher's words, such as "Engine 4", "North yard" and "call running".
	Who, Where, Progress string
	Position             *Point
	Since                time.Time
	// A row flashes until it is Acknowledged. It is Unattended when nothing has been done for a while since.
	Acknowledged, Unattended bool
	// InCall says that a call with the user is running, so that Call only selects it.
	InCall bool
}

// OwnEmergency is this desk's own emergency.
type OwnEmergency struct {
	// Active says that every call that the desk starts is an emergency call.
	Active bool
	Since  time.Time
	// AlertPending says that the desk's alert has yet to reach the server, and AlertOpen that it is open there.
	AlertPending, AlertOpen bool
}
