package narrate

import "muster/client"

// change is a kind of news about participants.
type change struct {
	state client.Attendance
	entry client.Entry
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
	{change{client.Removed, ""}, Routine, "Removed"},
	{change{client.Lost, ""}, Warning, "Lost connection"},
	{change{client.Declined, ""}, Warning, "Declined"},
	{change{client.Busy, ""}, Warning, "Busy"},
	{change{client.NoAnswer, ""}, Warning, "No answer"},
	{change{client.Unreachable, ""}, Warning, "Offline"},
	{change{client.Unheld, ""}, Warning, "Nobody holds the alias"},
	{change{client.Unknown, ""}, Warning, "Unknown to the server"},
	{change{client.NotAllowed, ""}, Warning, "Not allowed in the call"},
	{change{client.Failed, ""}, Warning, "Could not be connected"},
}

// roster gives one line to each kind of change, so that a large call does not flood the log.
func (n *Narrator) roster(ev client.RosterChanged) []Line {
	if n.rosters[ev.Call] == nil {
		n.rosters[ev.Call] = map[client.ID]client.Attendance{}
	}
	told, names := n.rosters[ev.Call], map[change][]string{}
	for _, p := range ev.Changed {
		if p.ID == n.directory.ID() || told[p.ID] == p.State {
			continue
		}
		told[p.ID] = p.State
		c := change{state: p.State}
		if p.State == client.Joined || p.State == client.Ringing {
			c.entry = p.Entry
		}
		names[c] = append(names[c], n.Name(p))
	}
	var lines []Line
	for _, c := range changes {
		if len(names[c.change]) > 0 {
			lines = append(lines, line(c.weight, ev.Call, "%s: %s", c.words, List(names[c.change], 6))...)
		}
	}
	return lines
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
