package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// maxNamed is how many of a selection are named before the rest are counted.
const maxNamed = 5

// panelFacts is all that the panel's labels and buttons show. The no... fields say why something is dimmed.
type panelFacts struct {
	editing, unapplied, clearable bool
	summary, names, note          cue
	title, callText               string
	kind                          CallKind
	nearest                       int
	swap                          string
	noKind                        [len(kindChoices)]string
	noCall, noNearest             string
	noPriority                    bool
}

func (p *newCallPanel) facts() panelFacts {
	v, s := &p.view, p.view.Selection
	f := panelFacts{
		editing: s.Call != "", unapplied: s.Unapplied, title: p.edited().Title, kind: s.Kind, noPriority: v.Denied.Priority,
		clearable: len(v.Ticked) > 0 || s.Criteria != "" || s.Priority > 0 || s.Kind != KindNormal && !v.OwnEmergency.Active,
		names:     cue{word: p.named.names, ink: inkText}, noKind: kindRefusals(v),
	}
	switch {
	case len(v.Ticked) > 0:
		f.summary, f.callText = cue{word: fmt.Sprintf("%d ticked", len(v.Ticked)), ink: inkText}, "Call "+count(len(v.Ticked), "unit")
		if p.named.offline > 0 {
			f.summary.word += fmt.Sprintf(" · %d offline", p.named.offline)
		}
		if len(v.Ticked) > 99 {
			f.callText = ""
		}
	case s.Problem != "":
		f.summary, f.noCall = cue{word: "Cannot be read", ink: inkRed}, s.Problem
	case s.Criteria == "":
		f.names, f.noCall = cue{word: "Tick the units to call, draw on the map or click an area.", ink: inkMuted}, "Tick units or draw on the map first"
	case !s.Previewed:
		f.names = cue{word: "Only the server can tell who matches.", ink: inkMuted}
	case len(s.Matches) == 0:
		f.summary = cue{word: "Nobody matches", ink: inkAmber}
	case len(s.Matches) == 1:
		f.summary = cue{word: "1 matches", ink: inkText}
	default:
		f.summary = cue{word: fmt.Sprintf("%d match", len(s.Matches)), ink: inkText}
	}
	if s.Kind == KindBroadcast {
		f.noCall = broadcastNote
	}
	f.noCall = cmp.Or(f.noKind[s.Kind], f.noCall)

	if nearest := p.editor.draft.Nearest; nearest != nil {
		f.nearest = nearest.N
	} else if _, ok := p.editor.origin(p.editor.draft); !ok {
		f.noNearest = "Nearest to where? Draw a shape, click an area, type a position or locate an emergency first."
	}
	if at := p.coordinates.swapped; at != nil {
		f.swap = at.String()
	}
	f.note = noteOf(v, p.coordinates.problem)
	return f
}

const (
	broadcastNote = "Hold PTT to broadcast. Only you talk, and the call ends when you let go."
	emergencyNote = "You are in emergency, so every call that you start is an emergency call."
)

func kindRefusals(v *View) (why [len(kindChoices)]string) {
	d := v.Denied
	why[KindNormal] = refusal(d.Call, "start calls")
	why[KindBroadcast] = refusal(d.Broadcast, "broadcast")
	why[KindImminentPeril] = refusal(d.ImminentPeril, "make imminent peril calls")
	why[KindEmergency] = refusal(d.Emergency, "make emergency calls")
	if v.OwnEmergency.Active {
		why[KindNormal], why[KindBroadcast], why[KindImminentPeril] = emergencyNote, emergencyNote, emergencyNote
	}
	return why
}

// noteOf picks the most pressing thing to say on the panel's last line.
func noteOf(v *View, positionProblem string) cue {
	s := v.Selection
	note := cue{ink: inkMuted}
	switch {
	case s.Problem != "":
		note = cue{word: s.Problem, ink: inkRed}
	case positionProblem != "":
		note = cue{word: positionProblem, ink: inkAmber}
	case s.Unapplied:
		note = cue{word: "Not applied yet. Enter, Apply or the end of a drag changes the call.", ink: inkAmber}
	case s.Call != "":
		note.word = "Moving the shape or clicking a chip changes this call at once. A fresh shape starts a new call."
	case s.Note != "":
		note = cue{word: s.Note, ink: inkAmber}
	case v.OwnEmergency.Active:
		note.word = emergencyNote
	case s.Kind == KindBroadcast:
		note.word = broadcastNote
	case s.Kind == KindEmergency:
		note.word = "Placing this call puts your desk in emergency until you cancel that."
	case len(s.Required) > 0:
		note.word = fmt.Sprintf("%d must acknowledge before speech starts.", len(s.Required))
	default:
		note.word = deniedNote(v.Denied)
	}
	return note
}

func deniedNote(d Denied) string {
	if d.Call {
		return refusal(true, "start calls.")
	}
	var denied []string
	for what, is := range map[string]bool{"broadcast": d.Broadcast, "imminent peril": d.ImminentPeril, "emergency": d.Emergency, "priority": d.Priority} {
		if is {
			denied = append(denied, what)
		}
	}
	if len(denied) == 0 {
		return ""
	}
	slices.Sort(denied)
	return "Your profile does not allow: " + strings.Join(denied, ", ") + "."
}

// naming names the ticked or the matching, and does so again only when they or the roster have changed.
type naming struct {
	units   []Unit
	ids     []UnitID
	names   string
	offline int
}

func (n *naming) update(v *View) {
	ids := v.Ticked
	if len(ids) == 0 {
		ids = v.Selection.Matches
	}
	if sameSlice(v.Units, n.units) && slices.Equal(ids, n.ids) {
		return
	}
	*n = naming{units: v.Units, ids: ids}
	wanted, names := setOf(ids), map[UnitID]string{}
	for _, unit := range v.Units {
		if wanted[unit.ID] {
			names[unit.ID] = unit.Name
			if unit.Presence == PresenceOffline {
				n.offline++
			}
		}
	}
	for _, alias := range v.Aliases {
		names[alias.ID] = alias.Name
	}
	var named []string
	for _, id := range ids[:min(len(ids), maxNamed)] {
		named = append(named, cmp.Or(names[id], string(id)))
	}
	n.names = strings.Join(named, ", ")
	if more := len(ids) - len(named); more > 0 {
		n.names += fmt.Sprintf(" and %d more", more)
	}
}
