package narrate

import (
	"slices"
	"strings"

	"muster/client"
)

// change is a kind of news about participants.
type change struct {
	state client.Attendance
	entry client.Entry
}

// because is a change for one reason, which only a partner gives.
type because struct {
	change
	reason string
}

// standing is what has been told of a participant.
type standing struct {
	state  client.Attendance
	reason string
}

// changes are those worth a line, in the order of the lines.
var changes = []struct {
	change
	weight Weight
	words  string
}{
	{change{client.Joined, ""}, Routine, "Joined"},
	{change{client.Joined, client.EntryMatched}, Routine, "Joined, now matching the area or filter"},
	{change{client.Joined, client.EntryAdded}, Routine, "Joined, added by hand"},
	{change{client.Joined, client.EntrySignedIn}, Routine, "Joined, now back online"},
	{change{client.Joined, client.EntryRejoined}, Routine, "Came back in"},
	{change{client.Ringing, client.EntryMatched}, Routine, "Ringing, now matching the area or filter"},
	{change{client.Ringing, client.EntryAdded}, Routine, "Ringing, added by hand"},
	{change{client.Left, ""}, Routine, "Left"},
	{change{client.Unmatched, ""}, Routine, "Released, no longer matching the area or filter"},
	{change{client.Unaffiliated, ""}, Routine, "Left the group"},
	{change{client.Removed, ""}, Routine, "Removed"},
	{change{client.Lost, ""}, Warning, "Lost connection"},
	{change{client.Declined, ""}, Warning, "Declined"},
	{change{client.Busy, ""}, Warning, "Busy"},
	{change{client.NoAnswer, ""}, Warning, "No answer"},
	{change{client.Unreachable, ""}, Warning, "Offline"},
	{change{client.Unheld, ""}, Warning, "Nobody holds the alias"},
	{change{client.Unknown, ""}, Warning, "Unknown to the server"},
	{change{client.NotAllowed, ""}, Warning, "Not allowed in the call"},
	{change{client.NoKey, ""}, Warning, "Without the call's key"},
	{change{client.NoCodec, ""}, Warning, "Cannot use the call's codec"},
	{change{client.Failed, ""}, Warning, "Could not be connected"},
}

// roster gives one line to each kind of change, so that a large call does not flood the log.
func (n *Narrator) roster(ev client.RosterChanged) []Line {
	if n.rosters[ev.Call] == nil {
		n.rosters[ev.Call] = map[client.ID]standing{}
	}
	if i := slices.IndexFunc(ev.Changed, func(p client.Participant) bool { return p.ID == n.directory.ID() }); i >= 0 {
		n.agency = ev.Changed[i].Agency
	}
	told, names, reasons := n.rosters[ev.Call], map[because][]string{}, map[change][]string{}
	for _, p := range ev.Changed {
		now := standing{p.State, p.Reason}
		if p.ID == n.directory.ID() || told[p.ID] == now {
			continue
		}
		told[p.ID] = now
		c := change{state: p.State}
		if p.State == client.Joined || p.State == client.Ringing {
			c.entry = p.Entry
		}
		why := because{c, p.Reason}
		if len(names[why]) == 0 {
			reasons[c] = append(reasons[c], p.Reason)
		}
		names[why] = append(names[why], n.withAgency(p))
	}
	var lines []Line
	for _, c := range changes {
		for _, reason := range reasons[c.change] {
			text := c.words + ": " + List(names[because{c.change, reason}], 6)
			if reason != "" {
				text += ". " + reason
			}
			lines = append(lines, Line{c.weight, ev.Call, text})
		}
	}
	return lines
}

// withAgency names a partner's user as one. The directory may have done so already.
func (n *Narrator) withAgency(p client.Participant) string {
	if p.Agency == "" || p.Agency == n.agency || p.ID.Domain() == n.directory.ID().Domain() {
		return n.Name(p)
	}
	return strings.TrimSuffix(n.Name(p), " of "+p.Agency) + " of " + p.Agency
}

func (n *Narrator) acknowledgement(ev client.AcknowledgementChanged) []Line {
	was := n.acks[ev.Call]
	n.acks[ev.Call] = ev.State
	switch missing := n.names(ev.Missing); {
	case ev.State == client.AckProceeded && was == client.AckProceeded:
		return line(Warning, ev.Call, "Still no acknowledgement from %s", missing)
	case ev.State == was:
		return nil
	case ev.State == client.AckWaiting:
		return line(Routine, ev.Call, "Waiting for acknowledgement from %s", missing)
	case ev.State == client.AckProceeded:
		return line(Warning, ev.Call, "The call goes on without acknowledgement from %s", missing)
	case ev.State == client.AckAbandoned:
		return line(Warning, ev.Call, "No acknowledgement from %s", missing)
	default:
		return line(Routine, ev.Call, "Everyone required has acknowledged")
	}
}
