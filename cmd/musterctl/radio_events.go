package main

import "muster/client"

// The types here are the output of --json, as docs/commands.md describes it. Other programs rely on
// it: add events, fields and values, but never rename or remove one.

// jsonFormat would change only with a break of that promise.
const jsonFormat = 1

type eventName string

// header begins every event.
type header struct {
	Time  string        `json:"time"`
	Event eventName     `json:"event"`
	Call  client.CallID `json:"call,omitempty"`
}

// person has an alias and a position only where the event concerns them.
type person struct {
	ID       client.ID `json:"id"`
	Name     string    `json:"name"`
	Alias    client.ID `json:"alias,omitempty"`
	Position *position `json:"position,omitempty"`
}

type position struct {
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
}

// codes are those of a refusal by the server.
type codes struct {
	Status  int `json:"status,omitempty"`
	Warning int `json:"warning,omitempty"`
}

type registeredEvent struct {
	header
	ID     client.ID `json:"id"`
	Format int       `json:"format"`
}

// faultEvent is disconnected, alert-refused, state-not-saved, profile-unavailable and roster-unavailable.
type faultEvent struct {
	header
	Message string `json:"message"`
	codes
}

type directoryEvent struct {
	header
	Full  bool            `json:"full"`
	Users []directoryUser `json:"users"`
}

type directoryUser struct {
	person
	Tags     []string        `json:"tags"`
	Presence client.Presence `json:"presence,omitempty"`
	Aliases  []client.ID     `json:"aliases,omitempty"`
	Reported string          `json:"reported,omitempty"`
	Agency   string          `json:"agency,omitempty"`
}

type systemEvent struct {
	header
	Rights      []client.Right    `json:"rights"`
	MaxInvitees int               `json:"max_invitees"`
	MaxPriority int               `json:"max_priority"`
	Aliases     []systemAlias     `json:"aliases"`
	Labels      map[string]string `json:"labels"`
	Areas       []systemArea      `json:"areas"`
	Groups      []systemGroup     `json:"groups"`
}

type systemGroup struct {
	ID   client.ID `json:"id"`
	Name string    `json:"name"`
}

type detailsEvent struct {
	header
	Name           string    `json:"name,omitempty"`
	HeldOpen       bool      `json:"held_open"`
	Owner          client.ID `json:"owner,omitempty"`
	OfferedTo      client.ID `json:"offered_to,omitempty"`
	OfferedBy      client.ID `json:"offered_by,omitempty"`
	PartnerTrouble string    `json:"partner_trouble,omitempty"`
}

type systemAlias struct {
	ID          client.ID `json:"id"`
	Name        string    `json:"name"`
	MaxHolders  int       `json:"max_holders,omitempty"`
	MayActivate bool      `json:"may_activate"`
	MayTakeOver bool      `json:"may_take_over"`
	MayCall     bool      `json:"may_call"`
}

type systemArea struct {
	Name string `json:"name"`
}

// aliasesEvent is aliases and affiliations.
type aliasesEvent struct {
	header
	Gained []client.ID `json:"gained"`
	Lost   []client.ID `json:"lost"`
}

type positionEvent struct {
	header
	User person `json:"user"`
}

type emergencyEvent struct {
	header
	Active       bool   `json:"active"`
	Since        string `json:"since,omitempty"`
	AlertPending bool   `json:"alert_pending"`
}

type alert struct {
	Group       client.ID `json:"group"`
	User        person    `json:"user"`
	Criteria    string    `json:"criteria,omitempty"`
	Raised      string    `json:"raised,omitempty"`
	Prearranged client.ID `json:"prearranged,omitempty"`
}

type alertRaisedEvent struct {
	header
	alert
	Again bool `json:"again"`
}

type alertClearedEvent struct {
	header
	alert
	By      person              `json:"by,omitzero"`
	Outcome client.AlertOutcome `json:"outcome,omitempty"`
}

type callingEvent struct {
	header
	Kind     client.Kind    `json:"kind"`
	Invite   []client.ID    `json:"invite"`
	Required []client.ID    `json:"required,omitempty"`
	Criteria string         `json:"criteria,omitempty"`
	Alert    client.ID      `json:"alert,omitempty"`
	Priority int            `json:"priority,omitempty"`
	As       client.ID      `json:"as,omitempty"`
	Rejoins  client.CallID  `json:"rejoins,omitempty"`
	Session  client.Session `json:"session,omitempty"`
}

type incomingEvent struct {
	header
	Kind        client.Kind    `json:"kind"`
	Caller      person         `json:"caller"`
	Group       client.ID      `json:"group,omitempty"`
	Ringing     bool           `json:"ringing"`
	CalledAlias client.ID      `json:"called_alias,omitempty"`
	Criteria    string         `json:"criteria,omitempty"`
	Priority    int            `json:"priority,omitempty"`
	Session     client.Session `json:"session,omitempty"`
	Name        string         `json:"name,omitempty"`
}

type authorisedEvent struct {
	header
	Group              client.ID `json:"group,omitempty"`
	PreconfiguredGroup client.ID `json:"preconfigured_group,omitempty"`
}

type establishedEvent struct {
	header
	Group      client.ID         `json:"group,omitempty"`
	Codec      client.Codec      `json:"codec"`
	Encryption client.Encryption `json:"encryption,omitempty"`
}

type keysEvent struct {
	header
	Ready   bool   `json:"ready"`
	Message string `json:"message,omitempty"`
}

type rosterEvent struct {
	header
	Changed []participant `json:"changed"`
}

type participant struct {
	person
	State        client.Attendance `json:"state"`
	Entry        client.Entry      `json:"entry,omitempty"`
	Required     bool              `json:"required,omitempty"`
	Acknowledged bool              `json:"acknowledged,omitempty"`
	Agency       string            `json:"agency,omitempty"`
	Reason       string            `json:"reason,omitempty"`
}

type acknowledgementEvent struct {
	header
	State    client.AckState `json:"state"`
	Deadline string          `json:"deadline,omitempty"`
	Missing  []person        `json:"missing"`
}

// upgradedEvent is upgraded and downgraded.
type upgradedEvent struct {
	header
	Kind client.Kind `json:"kind"`
	By   person      `json:"by,omitzero"`
}

type criteriaEvent struct {
	header
	Criteria string `json:"criteria"`
}

type floorExpiringEvent struct {
	header
	Until string `json:"until"`
}

type floorEvent struct {
	header
	State         client.FloorState `json:"state"`
	Talker        person            `json:"talker,omitzero"`
	QueuePosition int               `json:"queue_position,omitempty"`
	Until         string            `json:"until,omitempty"`
	MayRequest    bool              `json:"may_request"`
}

type floorRefusedEvent struct {
	header
	Reason  client.FloorRefusal `json:"reason"`
	Cause   int                 `json:"cause,omitempty"`
	Message string              `json:"message"`
}

type speechEvent struct {
	header
	Talker     person `json:"talker,omitzero"`
	DurationMS int64  `json:"duration_ms"`
	Packets    int    `json:"packets"`
}

type endedEvent struct {
	header
	Reason  client.EndReason `json:"reason"`
	Failed  bool             `json:"failed"`
	Message string           `json:"message"`
	codes
}

type eventsLostEvent struct {
	header
	Count int `json:"count"`
}

type doneEvent struct {
	header
	Line    int      `json:"line"`
	Command verb     `json:"command"`
	Users   []person `json:"users,omitzero"` // those who match; empty is not left out
}

type errorEvent struct {
	header
	Message string `json:"message"`
	Line    int    `json:"line,omitempty"`
	Fatal   bool   `json:"fatal"`
	codes
}

type alertRefusedEvent struct {
	faultEvent
	Retrying bool `json:"retrying"`
}

type expiringEvent struct {
	header
	At string `json:"at,omitempty"`
}
