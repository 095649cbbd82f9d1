package body

import (
	"errors"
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
	// Complete says that those who are not connected are listed too. It and Criteria are Muster's extensions.
	Complete bool
	Criteria string
	Details  mcptt.Details
}

// endpointState is an attendance in RFC 4575's words. A failed invitation gives its SIP cause as the reason.
type endpointState struct{ status, method, reason string }

var endpointStates = map[mcptt.Attendance]endpointState{
	mcptt.Invited:      {"dialing-out", "", ""},
	mcptt.Ringing:      {"alerting", "", ""},
	mcptt.Joined:       {"connected", "", ""},
	mcptt.Left:         {"disconnected", "departed", ""},
	mcptt.Lost:         {"disconnected", "failed", ""},
	mcptt.Declined:     {"disconnected", "failed", mcptt.Refuse(mcptt.WarnDeclined).ReasonHeader()},
	mcptt.Busy:         {"disconnected", "busy", "SIP;cause=486"},
	mcptt.NoAnswer:     {"disconnected", "failed", "SIP;cause=408"},
	mcptt.Unreachable:  {"disconnected", "failed", mcptt.Refuse(mcptt.WarnNoSettings).ReasonHeader()},
	mcptt.Unknown:      {"disconnected", "failed", mcptt.Refuse(mcptt.WarnUserUnknown).ReasonHeader()},
	mcptt.NotAllowed:   {"disconnected", "failed", mcptt.Refuse(mcptt.WarnMayNotParticipate).ReasonHeader()},
	mcptt.Removed:      {"disconnected", "booted", ""},
	mcptt.Unmatched:    {"disconnected", "booted", mcptt.ReleasedUnmatched.Header()},
	mcptt.Unaffiliated: {"disconnected", "booted", mcptt.ReleasedUnaffiliated.Header()},
	mcptt.Unheld:       {"disconnected", "failed", mcptt.Refuse(mcptt.WarnNoHolder).ReasonHeader()},
	mcptt.NoCodec:      {"disconnected", "failed", "SIP;cause=488"},
	mcptt.NoKey:        {"disconnected", "failed", mcptt.Refuse(mcptt.WarnNoKey).ReasonHeader()},
	mcptt.Failed:       {"disconnected", "failed", "SIP;cause=500"},
}

// Part writes the body.
func (c Conference) Part() Part {
	state := "partial"
	if c.Full {
		state = "full"
	}
	w := newWriter("conference-info", "urn:ietf:params:xml:ns:conference-info",
		attr{"xmlns:c", "urn:3gpp:ns:mcpttConfInfo:1.0"}, extensionPrefix,
		attr{"entity", string(c.Group)}, attr{"state", state}, attr{"version", strconv.Itoa(c.Version)}, flag("m:complete", c.Complete))
	w.open("conference-description")
	w.optional("subject", c.Details.Name)
	w.closeUnlessEmpty()
	w.open("users", attr{"state", state})
	for _, p := range c.Participants {
		writeParticipant(w, p)
	}
	w.close()
	w.optional("m:criteria", c.Criteria)
	w.optional("m:partner-trouble", c.Details.PartnerTrouble)
	if d := c.Details; d.Owner != "" {
		w.leaf("m:call-owner", string(d.Owner), attr{"offered-to", string(d.OfferedTo)}, attr{"offered-by", string(d.OfferedBy)}, flag("held-open", d.HeldOpen))
	}
	return w.part(TypeConference)
}

func writeParticipant(w *writer, p mcptt.Participant) {
	endpoint := endpointStates[p.State]
	w.open("user", attr{"entity", string(p.ID)}, flag("m:required", p.Required), flag("m:acknowledged", p.Acknowledged),
		attr{"m:agency", p.Agency}, attr{"m:why", p.Reason})
	w.optional("display-text", p.Name)
	w.open("endpoint", attr{"entity", string(p.ID)}, attr{"m:entry", string(p.Entry)})
	w.leaf("status", endpoint.status)
	w.optional("disconnection-method", endpoint.method)
	w.open("disconnection-info")
	w.optional("reason", endpoint.reason)
	w.closeUnlessEmpty()
	w.optional("c:functional-alias", string(p.Alias))
	w.close()
	w.close()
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
	c := Conference{Full: root.attr("state") != "partial", Complete: root.isTrue("complete"), Criteria: root.first("criteria").text()}
	c.Group, _ = mcptt.ParseID(root.attr("entity")) // some servers put the session identity here
	c.Version, _ = strconv.Atoi(root.attr("version"))
	owner := root.first("call-owner")
	c.Details = mcptt.Details{Name: root.first("subject").text(), HeldOpen: owner.isTrue("held-open"), PartnerTrouble: root.first("partner-trouble").text()}
	c.Details.Owner, _ = mcptt.ParseID(owner.text())
	c.Details.OfferedTo, _ = mcptt.ParseID(owner.attr("offered-to"))
	c.Details.OfferedBy, _ = mcptt.ParseID(owner.attr("offered-by"))
	for _, user := range root.all("user") {
		id, err := mcptt.ParseID(user.attr("entity"))
		if err != nil {
			continue // a telephone, say, which must not hide the others
		}
		alias, _ := mcptt.ParseID(user.first("functional-alias").text())
		c.Participants = append(c.Participants, mcptt.Participant{
			ID: id, Name: user.first("display-text").text(), State: attendance(user), Alias: alias, Agency: user.attr("agency"), Reason: user.attr("why"),
			Entry: mcptt.Entry(user.first("endpoint").attr("entry")), Required: user.isTrue("required"), Acknowledged: user.isTrue("acknowledged"),
		})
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
	reason := endpoint.first("disconnection-info").first("reason").text()
	if cause := mcptt.ParseReasonHeader(reason); cause.Status >= 300 {
		return mcptt.AttendanceAfter(cause)
	}
	switch endpoint.first("disconnection-method").text() {
	case "failed":
		return mcptt.Lost
	case "booted":
		switch mcptt.ParseReleaseReason(reason) {
		case mcptt.ReleasedUnmatched:
			return mcptt.Unmatched
		case mcptt.ReleasedUnaffiliated:
			return mcptt.Unaffiliated
		default:
			return mcptt.Removed
		}
	case "busy":
		return mcptt.Busy
	default:
		return mcptt.Left
	}
}
