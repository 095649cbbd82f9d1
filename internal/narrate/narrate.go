// Package narrate puts a client's events into words, for the activity log and the terminal.
package narrate

import (
	"errors"
	"fmt"
	"strings"

	"muster/client"
)

// Weight is how much a line asks for attention.
type Weight int

// The weights.
const (
	Routine Weight = iota
	Speech
	Warning
	Fault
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
	directory Directory
	floors    map[*client.Call]client.Floor
}

// New returns a narrator for the events of one client.
func New(directory Directory) *Narrator {
	return &Narrator{directory: directory, floors: map[*client.Call]client.Floor{}}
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
		weight := Routine
		if ev.Kind == client.Emergency || ev.Kind == client.ImminentPeril {
			weight = Warning
		}
		return line(weight, ev.Call, "%s from %s on %s", KindOfCall(ev.Kind), n.directory.Name(ev.Caller), ev.Group.User())
	case client.CallAuthorised:
		return line(Routine, ev.Call, "%s placed on %s", KindOfCall(ev.Call.State().Kind), ev.Group.User())
	case client.CallEstablished:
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
		return ended(ev)
	default:
		return nil
	}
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

func ended(ev client.CallEnded) []Line {
	if refused, ok := errors.AsType[*client.RefusedError](ev.Err); ok {
		return line(Fault, ev.Call, "%v", refused) // with its codes
	}
	weight := Routine
	if ev.Err != nil {
		weight = Fault
	} else if ev.Reason == client.EndMissed {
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
		return line(Speech, ev.Call, "%s is talking", n.directory.Name(now.Talker))
	case now.State == client.FloorQueued && was.State != client.FloorQueued:
		return line(Routine, ev.Call, "You are waiting for your turn to talk")
	default:
		return nil
	}
}

// attendances are the states worth a line, in the order of the lines.
var attendances = []struct {
	state  client.Attendance
	weight Weight
	words  string
}{
	{client.Joined, Routine, "Joined"},
	{client.Left, Routine, "Left"},
	{client.Lost, Warning, "Lost connection"},
	{client.Declined, Warning, "Declined"},
	{client.Busy, Warning, "Busy"},
	{client.NoAnswer, Warning, "No answer"},
	{client.Unreachable, Warning, "Offline"},
	{client.Unknown, Warning, "Unknown to the server"},
	{client.NotAllowed, Warning, "Not allowed in the call"},
	{client.Failed, Warning, "Could not be connected"},
}

// roster gives one line to each state, so that a large call does not flood the log.
func (n *Narrator) roster(ev client.RosterChanged) []Line {
	names := map[client.Attendance][]string{}
	for _, p := range ev.Changed {
		if p.ID != n.directory.ID() {
			names[p.State] = append(names[p.State], n.Name(p))
		}
	}
	var lines []Line
	for _, a := range attendances {
		if len(names[a.state]) > 0 {
			lines = append(lines, line(a.weight, ev.Call, "%s: %s", a.words, List(names[a.state], 6))...)
		}
	}
	return lines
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
