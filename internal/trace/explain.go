package trace

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// Meaning is a message in plain words, as the client that kept the trace sees it.
type Meaning struct {
	Words string
	// Clause is where the standard describes it.
	Clause string
}

// Namer gives the name of a user, an alias or a group.
type Namer func(mcptt.ID) string

const extension = "Muster’s extension"

func callControl(clause, words string) Meaning { return Meaning{words, "TS 24.379 §" + clause} }

// Explain returns the zero Meaning for a message that only keeps things going, such as a receipt or the directory.
func (m Message) Explain(name Namer) Meaning {
	if m.IsFloor() {
		return m.explainFloor(name)
	}
	h := readHead(m.data)
	if rest, isResponse := strings.CutPrefix(h.start, "SIP/2.0 "); isResponse {
		status, _ := strconv.Atoi(rest[:min(len(rest), 3)])
		return explainResponse(h, status, m.Sent)
	}
	info, _ := h.parts().Info()
	event, _, _ := strings.Cut(h.get("Event", "o"), ";")
	switch {
	case h.method == "REGISTER":
		return callControl("7.2.1", "The desk tells the server where it can be reached.")
	case h.method == "PUBLISH":
		return explainPublish(h, name)
	case h.method == "INVITE" && strings.Contains(h.get("To", "t"), ";tag="):
		return explainChange(h, info, m.Sent, name)
	case h.method == "INVITE":
		return explainInvite(h, info, m.Sent, name)
	case h.method == "CANCEL":
		return Meaning{who(m.Sent) + " gives the call up before it is answered.", "RFC 3261 §9"}
	case h.method == "BYE" && !m.Sent:
		return callControl("6.3.8.1", "The server ends the desk’s part in the call.")
	case h.method == "BYE" && h.header.Get("Reason") != "":
		return callControl("17.2.3.1.1", "The desk ends the call for everyone.")
	case h.method == "BYE":
		return callControl("17.2.4.1.1", "The desk leaves the call.")
	case h.method == "SUBSCRIBE" && event == "conference" && h.header.Get("Expires") != "0":
		return callControl("10.1.3", "The desk asks to be told who is in the call.")
	case h.method == "NOTIFY" && event == "conference":
		return explainRoster(h, name)
	case h.method == "INFO" && h.header.Get("Info-Package") == body.CallKeyPackage:
		return Meaning{"The call’s own key is asked for or passed on. It is sealed to each participant, so the server cannot read it.", extension}
	case h.method == "INFO" && len(info.NonAcknowledged) > 0:
		return callControl("6.3.3.3", "The server names who has not acknowledged the call: "+list(info.NonAcknowledged, name)+".")
	case h.method == "MESSAGE":
		return explainMessage(h, info, m.Sent, name)
	}
	return Meaning{}
}

func who(sent bool) string { return map[bool]string{true: "The desk", false: "The server"}[sent] }

func list(ids []mcptt.ID, name Namer) string {
	const mostNamed = 4
	var names []string
	for _, id := range ids[:min(len(ids), mostNamed)] {
		names = append(names, name(id))
	}
	if len(ids) > mostNamed {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(ids)-mostNamed)
	}
	return strings.Join(names, ", ")
}

var kindWords = map[mcptt.Kind]string{mcptt.Emergency: "an emergency call", mcptt.ImminentPeril: "an imminent peril call", mcptt.Broadcast: "a broadcast"}

func explainInvite(h head, info body.Info, sent bool, name Namer) Meaning {
	call := readCall(h, sent)
	kind := cmp.Or(kindWords[call.Kind], "a call")
	switch {
	case !sent:
		clause := map[mcptt.Session]string{mcptt.Prearranged: "10.1.1.2.1.2", mcptt.Private: "11.1.1.2.1.2"}[info.SessionType]
		return callControl(cmp.Or(clause, "17.2.2.1.2"), "The server invites the desk to "+kind+" from "+cmp.Or(list(call.With, name), "another user")+".")
	case info.SessionType == mcptt.Prearranged:
		return callControl("10.1.1.2.1.1", "The desk asks for "+kind+" on the group "+list(call.With, name)+".")
	case info.SessionType == mcptt.Private:
		return callControl("11.1.1.2.1.1", "The desk asks for "+kind+" with "+list(call.With, name)+" alone.")
	case info.AlertGroup == body.True:
		return callControl("17.2.2.1.1", "The desk asks for "+kind+" on the alert’s group: the unit in need and all who were alerted.")
	case call.Criteria != "":
		return callControl("17.2.2.1.1", "The desk asks for "+kind+" to whoever matches, now or later: "+call.Criteria+".")
	case len(call.With) > 0:
		return callControl("17.2.2.1.1", "The desk asks for "+kind+" to "+list(call.With, name)+". The server makes a group for it, which lasts as long as the call.")
	}
	return callControl("17.2.5.1.1", "The desk asks to rejoin a running call.")
}

func explainChange(h head, info body.Info, sent bool, name Namer) Meaning {
	entries, _ := h.parts().List()
	var added, removed []mcptt.ID
	for _, entry := range entries {
		if entry.Method == body.Remove {
			removed = append(removed, entry.ID)
		} else {
			added = append(added, entry.ID)
		}
	}
	kind, _ := info.Kind()
	switch {
	case !sent && kindWords[kind] != "":
		return callControl("6.2.8.1", "The server says that this is "+kindWords[kind]+" now.")
	case info.Cancels(mcptt.Emergency), info.Cancels(mcptt.ImminentPeril):
		return callControl("6.2.8.1", who(sent)+" makes it a normal call again.")
	case len(removed) > 0:
		return callControl("17.2.6.1.1", "The desk takes "+list(removed, name)+" out of the call.")
	case len(added) > 0:
		return callControl("17.2.6.1.1", "The desk adds "+list(added, name)+" to the call.")
	case sent && info.Criteria != "":
		return callControl("17.2.6.1.1", "The desk changes whom the call is for: "+info.Criteria+".")
	case kindWords[kind] != "":
		return callControl("6.2.8.1", "The desk asks to make it "+kindWords[kind]+".")
	case info.Name != nil, info.HoldOpen != body.Absent, info.Owner != "":
		return Meaning{who(sent) + " changes the call’s name, its owner or whether it is held open.", extension}
	}
	return Meaning{}
}

func explainResponse(h head, status int, sent bool) Meaning {
	warning := quoted(h.header.Get("Warning"))
	switch {
	case status == 401 || status == 407:
		return Meaning{"The server asks the desk to prove that it knows the password.", "RFC 3261 §22"}
	case status >= 400 && sent:
		return Meaning{"The desk turns the request down.", "RFC 3261 §21.4"}
	case status >= 400 && warning != "":
		return callControl("4.4", "The server refuses, and says why: "+warning+".")
	case status >= 400:
		return Meaning{"The server cannot do it.", "RFC 3261 §21"}
	case h.method == "REGISTER" && status == 200:
		return callControl("7.3.2", "The server has noted it, and can reach the desk.")
	case h.method != "INVITE":
	case status == 180:
		return Meaning{"It rings, and waits to be answered.", "RFC 3261 §13.3.1.1"}
	case status == 183 && !sent:
		return Meaning{"The server has made the group, and is inviting its members.", extension}
	case status == 200 && sent:
		return callControl("6.2.3", "The desk accepts.")
	case status == 200 && strings.HasPrefix(warning, "111"):
		return callControl("6.3.3.3", "The call goes ahead, although not all who must acknowledge it have done so.")
	case status == 200:
		return callControl("17.4.2.2", "The server agrees, and says where speech and floor control go.")
	}
	return Meaning{}
}

func explainRoster(h head, name Namer) Meaning {
	roster, _ := h.parts().Conference()
	var states []mcptt.Attendance
	by := map[mcptt.Attendance][]mcptt.ID{}
	for _, p := range roster.Participants {
		if by[p.State] == nil {
			states = append(states, p.State)
		}
		by[p.State] = append(by[p.State], p.ID)
	}
	var news []string
	for _, state := range states {
		news = append(news, list(by[state], name)+": "+strings.ReplaceAll(string(state), "-", " "))
	}
	if news == nil {
		return Meaning{}
	}
	return callControl("6.3.3.4", "The server says who is in the call. "+strings.Join(news, "; ")+".")
}

func explainPublish(h head, name Namer) Meaning {
	presence, err := h.parts().Presence()
	switch wanted := list(presence.Wanted, name); {
	case err != nil || presence.Topic != body.AliasTopic && presence.Topic != body.GroupTopic:
		return Meaning{}
	case presence.Topic == body.GroupTopic:
		return callControl("9.2.1", "The desk says which groups it listens to: "+cmp.Or(wanted, "none")+".")
	case presence.TakeOver:
		return callControl("9A.2.1", "The desk takes a role over from its holder, so as to hold: "+wanted+".")
	default:
		return callControl("9A.2.1", "The desk says which roles (functional aliases) it wants to hold: "+cmp.Or(wanted, "none")+".")
	}
}

func explainMessage(h head, info body.Info, sent bool, name Namer) Meaning {
	location, _ := h.parts().Location()
	alert := cmp.Or(info.Alert, info.GroupAlert)
	clause := func(adhoc string) string {
		return map[bool]string{true: adhoc, false: "12.1"}[info.Alert != body.Absent]
	}
	switch {
	case info.AlertReceived == body.True || info.GroupAlertReceived == body.True:
		return callControl(clause("12.1A.3.1"), "The server confirms that it has raised or cleared the alert.")
	case alert == body.True && sent:
		return callControl(clause("12.1A.1.1"), "The desk raises an emergency alert.")
	case alert == body.True:
		return callControl(clause("12.1A.3.3"), name(info.CallingUser)+" needs help. The server passes the alert on, with a group on which to call.")
	case alert == body.False && sent:
		return callControl(clause("12.1A.1.2"), "The desk asks to clear the alert.")
	case alert == body.False:
		return callControl(clause("12.1A.3.3"), "The server says that the alert of "+name(cmp.Or(info.OriginatedBy, info.CallingUser))+" is over.")
	case location.RequestID != "" && sent:
		return callControl("13.2.3.2", "The desk asks where a unit is now.")
	case len(location.Reports) > 0 && location.Reports[0].User != "" && !sent:
		return callControl("13.2", "The server passes on the position of "+name(location.Reports[0].User)+".")
	}
	return Meaning{}
}
