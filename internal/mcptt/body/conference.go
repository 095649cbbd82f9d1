package body

import (
	"errors"
	"fmt"
	"strconv"

	"muster/internal/mcptt"
)

// Conference is a call's roster, or a change to it (RFC 4575).
type Conference struct {
	Group   mcptt.ID
	Version int
	// Full says that Participants replaces all that was known.
	Full         bool
	Participants []mcptt.Participant
}

// endpointState is an attendance in RFC 4575's words. A failed invitation gives its SIP cause as the reason.
type endpointState struct {
	status, method string
	cause          *mcptt.Refusal
}

var endpointStates = map[mcptt.Attendance]endpointState{
	mcptt.Invited:     {"dialing-out", "", nil},
	mcptt.Ringing:     {"alerting", "", nil},
	mcptt.Joined:      {"connected", "", nil},
	mcptt.Left:        {"disconnected", "departed", nil},
	mcptt.Lost:        {"disconnected", "failed", nil},
	mcptt.Declined:    {"disconnected", "failed", mcptt.Refuse(mcptt.WarnDeclined)},
	mcptt.Busy:        {"disconnected", "busy", &mcptt.Refusal{Status: 486}},
	mcptt.NoAnswer:    {"disconnected", "failed", &mcptt.Refusal{Status: 408}},
	mcptt.Unreachable: {"disconnected", "failed", mcptt.Refuse(mcptt.WarnNoSettings)},
	mcptt.Unknown:     {"disconnected", "failed", mcptt.Refuse(mcptt.WarnUserUnknown)},
	mcptt.NotAllowed:  {"disconnected", "failed", mcptt.Refuse(mcptt.WarnMayNotParticipate)},
	mcptt.Failed:      {"disconnected", "failed", &mcptt.Refusal{Status: 500}},
}

// Part writes the body.
func (c Conference) Part() Part {
	state := "partial"
	if c.Full {
		state = "full"
	}
	w := newWriter("conference-info", "urn:ietf:params:xml:ns:conference-info",
		attr{"entity", string(c.Group)}, attr{"state", state}, attr{"version", strconv.Itoa(c.Version)})
	w.open("users", attr{"state", state})
	for _, p := range c.Participants {
		endpoint := endpointStates[p.State]
		w.open("user", attr{"entity", string(p.ID)})
		w.optional("display-text", p.Name)
		w.open("endpoint", attr{"entity", string(p.ID)})
		w.leaf("status", endpoint.status)
		w.optional("disconnection-method", endpoint.method)
		if endpoint.cause != nil {
			w.open("disconnection-info")
			w.leaf("reason", endpoint.cause.ReasonHeader())
			w.close()
		}
		w.close()
		w.close()
	}
	return w.part(TypeConference)
}

// Conference reads the roster body.
func (ps Parts) Conference() (Conference, error) {
	data, ok := ps.Find(TypeConference)
	if !ok {
		return Conference{}, errors.New("no conference-info body")
	}
	root, err := parseXML(data, "conference-info")
	if err != nil {
		return Conference{}, err
	}
	c := Conference{Full: root.attr("state") != "partial"}
	c.Group, _ = mcptt.ParseID(root.attr("entity")) // some servers put the session identity here
	c.Version, _ = strconv.Atoi(root.attr("version"))
	for _, user := range root.all("user") {
		id, err := mcptt.ParseID(user.attr("entity"))
		if err != nil {
			return Conference{}, fmt.Errorf("conference-info body: %w", err)
		}
		c.Participants = append(c.Participants, mcptt.Participant{ID: id, Name: user.first("display-text").text(), State: attendance(user)})
	}
	return c, nil
}

// attendance reads a user's state. With several devices, being connected on one is enough.
func attendance(user *element) mcptt.Attendance {
	if user.attr("state") == "deleted" {
		return mcptt.Left
	}
	state := mcptt.Joined
	for _, endpoint := range user.all("endpoint") {
		if state = endpointAttendance(endpoint); state == mcptt.Joined {
			break
		}
	}
	return state
}

func endpointAttendance(endpoint *element) mcptt.Attendance {
	switch endpoint.first("status").text() {
	case "dialing-out", "dialing-in", "pending":
		return mcptt.Invited
	case "alerting":
		return mcptt.Ringing
	case "disconnected", "disconnecting":
	default:
		return mcptt.Joined
	}
	if cause := mcptt.ParseReasonHeader(endpoint.first("disconnection-info").first("reason").text()); cause.Status >= 300 {
		return mcptt.AttendanceAfter(cause)
	}
	switch endpoint.first("disconnection-method").text() {
	case "failed":
		return mcptt.Lost
	case "busy":
		return mcptt.Busy
	default:
		return mcptt.Left
	}
}
