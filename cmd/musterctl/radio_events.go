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

// person is an object wherever it stands, so that it can gain an alias or a position.
type person struct {
	ID   client.ID `json:"id"`
	Name string    `json:"name"`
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

type disconnectedEvent struct {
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
	Presence client.Presence `json:"presence"`
}

type callingEvent struct {
	header
	Kind   client.Kind `json:"kind"`
	Invite []client.ID `json:"invite"`
}

type incomingEvent struct {
	header
	Kind    client.Kind `json:"kind"`
	Caller  person      `json:"caller"`
	Group   client.ID   `json:"group,omitempty"`
	Ringing bool        `json:"ringing"`
}

type authorisedEvent struct {
	header
	Group              client.ID `json:"group,omitempty"`
	PreconfiguredGroup client.ID `json:"preconfigured_group,omitempty"`
}

type establishedEvent struct {
	header
	Group client.ID `json:"group,omitempty"`
}

type rosterEvent struct {
	header
	Changed []participant `json:"changed"`
}

type participant struct {
	person
	State client.Attendance `json:"state"`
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

type errorEvent struct {
	header
	Message string `json:"message"`
	Line    int    `json:"line,omitempty"`
	Fatal   bool   `json:"fatal"`
	codes
}
