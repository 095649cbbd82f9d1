package narrate

import "muster/client"

// sortOfCall is KindOfCall, with a private call named as one.
func sortOfCall(session client.Session, kind client.Kind) string {
	switch {
	case session != client.Private:
		return KindOfCall(kind)
	case kind == client.Normal:
		return "Private call"
	default:
		return KindOfCall(kind) + " (private)"
	}
}

func (n *Narrator) on(group client.ID) string {
	if group == "" {
		return ""
	}
	return " on " + n.directory.Name(group)
}

func (n *Narrator) by(user client.ID) string {
	if user == "" {
		return ""
	}
	return ": cancelled by " + n.Who(user, "")
}

func (n *Narrator) affiliations(ev client.AffiliationsChanged) (lines []Line) {
	if len(ev.Gained) > 0 {
		lines = line(Routine, nil, "You get the calls of %s", n.names(ev.Gained))
	}
	if len(ev.Lost) > 0 {
		lines = append(lines, line(Warning, nil, "You no longer get the calls of %s", n.names(ev.Lost))...)
	}
	return lines
}

func (n *Narrator) details(ev client.DetailsChanged) (lines []Line) {
	was, now := ev.Was, ev.Now
	say := func(weight Weight, text string) { lines = append(lines, Line{weight, ev.Call, text}) }
	switch now.Name {
	case was.Name:
	case "":
		say(Routine, "The call has no name now")
	default:
		say(Routine, "Named “"+now.Name+"”")
	}
	switch now.PartnerTrouble {
	case was.PartnerTrouble:
	case "":
		say(Routine, "Every partner system now says who matches")
	default:
		say(Warning, "A partner’s matching units may be missing. "+now.PartnerTrouble)
	}
	switch {
	case now.HeldOpen == was.HeldOpen:
	case now.HeldOpen:
		say(Routine, "Held open through silence")
	default:
		say(Routine, "No longer held open: silence will end the call")
	}
	switch {
	case now.Owner != was.Owner && now.Owner == was.OfferedTo:
		say(Routine, "Handed over from "+n.Who(was.OfferedBy, "")+" to "+n.Who(now.Owner, ""))
	case now.Owner != was.Owner && was.Owner != "": // so quickly that the offer was never seen
		say(Routine, "Taken over by "+n.Who(now.Owner, ""))
	case now.OfferedTo == was.OfferedTo:
	case now.OfferedTo == "":
		say(Warning, "Not taken over by "+n.Who(was.OfferedTo, ""))
	default:
		say(Warning, "Offered to "+n.Who(now.OfferedTo, "")+" to take over")
	}
	return lines
}
