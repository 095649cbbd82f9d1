package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"muster/internal/view"
)

// maxNamed is how many of a selection are named before the rest are counted.
const maxNamed = 5

// panelFacts is all that the panel's labels and buttons show. The no... fields say why something is dimmed.
type panelFacts struct {
	editing, unapplied, clearable bool
	summary, names, note          cue
	title, callText               string
	kind                          view.CallKind
	nearest                       int
	swap                          string
	noKind                        [len(kindChoices)]string
	noCall, noNearest             string
	noPriority, private           bool
	privacy                       view.Offer
	lock                          view.Lock
}

func (p *newCallPanel) facts() panelFacts {
	v, s := &p.view, p.view.Selection
	f := panelFacts{
		editing: s.Call != "", unapplied: s.Unapplied, title: p.edited().Title, kind: s.Kind, noPriority: v.Denied.Priority,
		clearable: len(v.Ticked) > 0 || s.Criteria != "" || s.Group != "" || s.Priority > 0 || s.Kind != view.KindNormal && !v.OwnEmergency.Active,
		names:     cue{word: p.named.names, ink: inkText}, noKind: kindRefusals(v), lock: s.Lock,
	}
	f.private = v.Private()
	f.privacy = view.Offer{Offered: len(v.Ticked) == 1 && !f.editing, Refusal: refusal(v.Denied.Private && !f.private, "make private calls")}
	switch {
	case s.Group != "":
		group := groupByID(v, s.Group)
		f.summary, f.names.word, f.callText = cue{word: "Group", ink: inkText}, group.DisplayName(), "Call group"
		if group.InCall {
			f.callText = "Join call"
		}
	case f.private:
		f.callText = "Call privately"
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
	if s.Kind == view.KindBroadcast {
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

func kindRefusals(v *view.Snapshot) (why [len(kindChoices)]string) {
	d := v.Denied
	why[view.KindNormal] = refusal(d.Call, "start calls")
	why[view.KindBroadcast] = refusal(d.Broadcast, "broadcast")
	why[view.KindImminentPeril] = refusal(d.ImminentPeril, "make imminent peril calls")
	why[view.KindEmergency] = refusal(d.Emergency, "make emergency calls")
	if v.Selection.Group != "" {
		why[view.KindNormal] = refusal(d.GroupCall, "call prearranged groups")
	} else if v.Private() {
		why[view.KindNormal] = refusal(d.Private, "make private calls")
		why[view.KindBroadcast], why[view.KindImminentPeril] = "A private call cannot be a broadcast", "A private call cannot be an imminent peril call"
		why[view.KindEmergency] = refusal(d.PrivateEmergency, "make private emergency calls")
	}
	if v.OwnEmergency.Active {
		why[view.KindNormal], why[view.KindBroadcast], why[view.KindImminentPeril] = emergencyNote, emergencyNote, emergencyNote
	}
	return why
}

// noteOf picks the most pressing thing to say on the panel's last line.
func noteOf(v *view.Snapshot, positionProblem string) cue {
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
	case s.Lock.On && s.Lock.Problem != "":
		note = cue{word: "Turn Encrypt off to call in clear. " + s.Lock.Problem, ink: inkRed}
	case s.Note != "":
		note = cue{word: s.Note, ink: inkAmber}
	case v.OwnEmergency.Active:
		note.word = emergencyNote
	case s.Kind == view.KindBroadcast:
		note.word = broadcastNote
	case s.Kind == view.KindEmergency:
		note.word = "Placing this call puts your desk in emergency until you cancel that."
	case len(s.Required) > 0:
		note.word = fmt.Sprintf("%d must acknowledge before speech starts.", len(s.Required))
	case s.Group != "" || v.Private():
		note.word = kindRefusals(v)[s.Kind]
	default:
		note.word = deniedNote(v.Denied)
	}
	return note
}

func deniedNote(d view.Denied) string {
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
	units   []view.Unit
	ids     []view.UnitID
	names   string
	offline int
}

func (n *naming) update(v *view.Snapshot) {
	ids := v.Ticked
	if len(ids) == 0 {
		ids = v.Selection.Matches
	}
	if sameSlice(v.Units, n.units) && slices.Equal(ids, n.ids) {
		return
	}
	*n = naming{units: v.Units, ids: ids}
	wanted, names := setOf(ids), map[view.UnitID]string{}
	for _, unit := range v.Units {
		if wanted[unit.ID] {
			names[unit.ID] = unit.Name
			if unit.Presence == view.PresenceOffline {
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

const (
	criteriaHint = "Criteria: draw, click a chip, or type"
	// longestCriteriaShown keeps the box's text within a texture. A real boundary takes many times as much.
	longestCriteriaShown = 500
)

// shownCriteria returns the text for the criteria box, and has its hint stand in for text that is too long.
func (p *newCallPanel) shownCriteria(v *view.Snapshot) string {
	text, hint := v.Selection.Criteria, criteriaHint
	if len(text) > longestCriteriaShown {
		text, hint = "", "Too long to show; type to replace"
	}
	if hint != p.criteria.PlaceHolder {
		p.criteria.SetPlaceHolder(hint)
	}
	return text
}
