// Package narrate puts a client's events into words, for the activity log and the terminal.
package narrate

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"muster/client"
	"muster/internal/mcptt/criteria"
)

// Weight is how much a line asks for attention.
type Weight int

// The weights.
const (
	Routine Weight = iota
	Speech
	Warning
	Fault
	Emergency
)

// Line is one entry of a log.
type Line struct {
	Weight Weight
	// Call is the call that it concerns, or nil.
	Call *client.Call
	Text string
}

// Directory is what a narrator needs of a client.
type Directory interface {
	ID() client.ID
	Name(client.ID) string
}

// Narrator remembers enough to say only what is new. It is not safe for concurrent use.
type Narrator struct {
	directory                 Directory
	floors                    map[*client.Call]client.Floor
	rosters                   map[*client.Call]map[client.ID]standing
	acks                      map[*client.Call]client.AckState
	inEmergency, alertPending bool
	// agency is the user's own, once a roster has said.
	agency string
}

// New returns a narrator for the events of one client.
func New(directory Directory) *Narrator {
	return &Narrator{
		directory: directory, floors: map[*client.Call]client.Floor{},
		rosters: map[*client.Call]map[client.ID]standing{}, acks: map[*client.Call]client.AckState{},
	}
}

// Lines returns what there is to say of an event, which may be nothing.
func (n *Narrator) Lines(ev client.Event) []Line {
	switch ev := ev.(type) {
	case client.Registered:
		return line(Routine, nil, "Signed in as %s", n.directory.ID())
	case client.Disconnected:
		return line(Fault, nil, "Not connected: %v", ev.Err)
	case client.EventsLost:
		return line(Fault, nil, "%d events could not be logged", ev.Count)
	case client.CallIncoming:
		state := ev.Call.State()
		if by := state.DeclaredBy; weightOf(ev.Kind) != Routine && by != "" && by != ev.Caller {
			return line(weightOf(ev.Kind), ev.Call, "%s%s declared by %s, in a call begun by %s", KindOfCall(ev.Kind), n.on(ev.Group), n.Who(by, ""), n.Who(ev.Caller, state.CallerAlias))
		}
		return line(weightOf(ev.Kind), ev.Call, "%s from %s%s", sortOfCall(state.Session, ev.Kind), n.Who(ev.Caller, state.CallerAlias), n.on(ev.Group))
	case client.CallDowngraded:
		return line(Warning, ev.Call, "No longer an %s%s", strings.ToLower(KindOfCall(ev.Was)), n.by(ev.By))
	case client.DetailsChanged:
		return n.details(ev)
	case client.AffiliationsChanged:
		return n.affiliations(ev)
	case client.ProfileUnavailable:
		return line(Warning, nil, "Your user profile cannot be read, so contacts and rights may be missing: %v", ev.Err)
	case client.KeysChanged:
		if ev.Err != nil {
			return line(Warning, nil, "Your keys for encrypted calls cannot be fetched: %v", ev.Err)
		}
		return line(Routine, nil, "You have the keys for encrypted calls")
	case client.LoginExpiring:
		if ev.At.IsZero() {
			return line(Routine, nil, "Your sign-in has been renewed")
		}
		return line(Fault, nil, "%s", Expiring(ev))
	case client.KeyRenewed:
		return line(Routine, ev.Call, "The call has a new key")
	case client.KeyMissing:
		return line(Fault, ev.Call, "Someone spoke under a key that you do not have, and was not heard")
	case client.RosterUnavailable:
		return line(Warning, ev.Call, "This server does not say who joins or acknowledges the call")
	case client.CallUpgraded:
		if ev.By == "" {
			return line(weightOf(ev.Kind), ev.Call, "Now an %s", strings.ToLower(KindOfCall(ev.Kind)))
		}
		return line(weightOf(ev.Kind), ev.Call, "%s declared by %s", KindOfCall(ev.Kind), n.Who(ev.By, ""))
	case client.CriteriaChanged:
		return line(Routine, ev.Call, "Now for %s", criteria.ReadDraft(ev.Criteria).Describe())
	case client.AcknowledgementChanged:
		return n.acknowledgement(ev)
	case client.FloorExpiring:
		return line(Warning, ev.Call, "You will be cut off in a few seconds")
	case client.AliasesChanged:
		return n.aliases(ev)
	case client.PositionReported:
		if ev.Position == nil {
			return line(Warning, nil, "%s does not know its position", n.directory.Name(ev.User))
		}
		return line(Routine, nil, "%s is at %v", n.directory.Name(ev.User), *ev.Position)
	case client.CallAuthorised:
		if ev.Rejoin {
			return line(Routine, ev.Call, "Rejoining the call%s", n.on(ev.Group))
		}
		state := ev.Call.State()
		return line(weightOf(state.Kind), ev.Call, "%s placed%s", sortOfCall(state.Session, state.Kind), n.on(ev.Group))
	case client.CallEstablished:
		if ev.Call.State().Encryption != client.Clear {
			return line(Routine, ev.Call, "Connected, encrypted")
		}
		return line(Routine, ev.Call, "Connected")
	case client.RosterChanged:
		return n.roster(ev)
	case client.FloorChanged:
		return n.floor(ev)
	case client.FloorRefused:
		if ev.Cause == 0 {
			return line(Warning, ev.Call, "%s", ev.Sentence)
		}
		return line(Warning, ev.Call, "%s (floor cause %d)", ev.Sentence, ev.Cause)
	case client.CallEnded:
		delete(n.floors, ev.Call)
		delete(n.rosters, ev.Call)
		delete(n.acks, ev.Call)
		return ended(ev)
	default:
		return n.emergency(ev)
	}
}

func weightOf(kind client.Kind) Weight {
	return map[client.Kind]Weight{client.Emergency: Emergency, client.ImminentPeril: Warning}[kind]
}

// Who names a user, by alias and name if they use one.
func (n *Narrator) Who(user, alias client.ID) string {
	name := n.directory.Name(user)
	if user == n.directory.ID() {
		name = "you"
	}
	if alias == "" {
		return name
	}
	return fmt.Sprintf("%s (%s)", n.directory.Name(alias), name)
}

func (n *Narrator) names(ids []client.ID) string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = n.directory.Name(id)
	}
	return List(names, 6)
}

func (n *Narrator) aliases(ev client.AliasesChanged) (lines []Line) {
	if len(ev.Gained) > 0 {
		lines = line(Routine, nil, "You are now %s", n.names(ev.Gained))
	}
	if len(ev.Lost) > 0 {
		lines = append(lines, line(Warning, nil, "You are no longer %s", n.names(ev.Lost))...)
	}
	return lines
}

func line(weight Weight, call *client.Call, format string, args ...any) []Line {
	return []Line{{weight, call, fmt.Sprintf(format, args...)}}
}

// KindOfCall names a kind of call at the start of a sentence.
func KindOfCall(kind client.Kind) string {
	switch kind {
	case client.Emergency:
		return "EMERGENCY call"
	case client.ImminentPeril:
		return "Imminent peril call"
	case client.Broadcast:
		return "Broadcast"
	default:
		return "Call"
	}
}

// Expiring warns that a sign-in is about to lapse.
func Expiring(ev client.LoginExpiring) string {
	return "The identity provider does not renew your sign-in. You will be signed out at " + ev.At.Format(time.TimeOnly) + ": sign in again before then"
}

func ended(ev client.CallEnded) []Line {
	if refused, ok := errors.AsType[*client.RefusedError](ev.Err); ok {
		return line(Fault, ev.Call, "%v", refused) // with its codes
	}
	weight := Routine
	if ev.Err != nil {
		weight = Fault
	} else if ev.Reason == client.EndMissed || ev.Reason == client.EndDoNotDisturb || ev.Reason == client.EndPartnerLost {
		weight = Warning
	}
	return line(weight, ev.Call, "%s", ev.Sentence())
}

func (n *Narrator) floor(ev client.FloorChanged) []Line {
	was, now := n.floors[ev.Call], ev.Floor
	n.floors[ev.Call] = now
	switch {
	case now.State == client.FloorTalking && was.State != client.FloorTalking:
		return line(Speech, ev.Call, "You are talking")
	case now.Talker != "" && now.Talker != was.Talker:
		return line(Speech, ev.Call, "%s is talking", n.Who(now.Talker, now.TalkerAlias))
	case now.State == client.FloorQueued && was.State != client.FloorQueued:
		return line(Routine, ev.Call, "You are waiting for your turn to talk")
	default:
		return nil
	}
}

// Name returns the best name that there is for a participant.
func (n *Narrator) Name(p client.Participant) string {
	if p.Name != "" {
		return p.Name
	}
	return n.directory.Name(p.ID)
}

// List joins names, and counts those past the first most.
func List(names []string, most int) string {
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}
