package narrate

import "muster/client"

// emergency tells of alerts and of the user's own emergency state.
func (n *Narrator) emergency(ev client.Event) []Line {
	switch ev := ev.(type) {
	case client.EmergencyChanged:
		return n.ownEmergency(ev.EmergencyState)
	case client.StateNotSaved:
		return line(Fault, nil, "Your emergency state will be wrong after a restart: %v", ev.Err)
	case client.AlertRaised:
		again := ""
		if ev.Again {
			again = " again"
		}
		return line(Emergency, nil, "EMERGENCY alert raised%s by %s%s", again, n.Who(ev.User, ev.Alias), n.on(ev.Prearranged))
	case client.AlertRefused:
		if ev.Retrying {
			return line(Warning, nil, "Your alert is being sent again, to the dispatchers alone: %v", ev.Err)
		}
		return line(Fault, nil, "Nobody got your alert: %v", ev.Err)
	case client.AlertCleared:
		return n.cleared(ev)
	default:
		return nil
	}
}

func (n *Narrator) ownEmergency(state client.EmergencyState) (lines []Line) {
	switch {
	case state.Active && !n.inEmergency:
		lines = line(Emergency, nil, "You are in emergency: every call that you start is an emergency call until you cancel it")
	case !state.Active:
		lines = line(Warning, nil, "You cancelled your emergency")
	}
	if state.AlertPending && !n.alertPending {
		lines = append(lines, line(Warning, nil, "Sending your emergency alert")...)
	}
	n.inEmergency, n.alertPending = state.Active, state.AlertPending
	return lines
}

func (n *Narrator) cleared(ev client.AlertCleared) []Line {
	who := n.Who(ev.User, ev.Alias)
	switch {
	case ev.Outcome == client.AlertUnmatched:
		return line(Routine, nil, "The alert raised by %s is still open, but no longer meant for you", who)
	case ev.By == "":
		return line(Warning, nil, "The alert raised by %s was cleared while you were not connected", who)
	default:
		as := map[client.AlertOutcome]string{client.AlertReal: " as real", client.AlertFalse: " as a false alarm"}[ev.Outcome]
		return line(Warning, nil, "The alert raised by %s was cleared%s by %s", who, as, n.Who(ev.By, ""))
	}
}
