package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"muster/internal/view"
)

// tileFacts is what decides a tile's arrangement. Levels are left out, since they change all the time.
type tileFacts struct {
	id                                 view.CallID
	number, patch                      string
	scope                              view.CallScope
	offers                             view.Offers
	handOver                           view.HandOver
	volume, joined, invited, unreached int
	// silenced is muted by itself or with all.
	muted, silenced, overridden bool
	encrypted                   bool
	// exposure warns that the call can be overheard, and keyless names those who are left out for lack of its key.
	exposure, keyless string
	// lined gives those two a line of their own on a compact tile.
	lined                            bool
	marked, heldOpen, toggle         bool
	call                             view.CallState
	kind                             view.CallKind
	floor                            view.FloorState
	state                            cue
	title, duration, detail, message string
	selected, canEnd, canRejoin      bool
	ack                              cue
	missing, trouble                 string
	again, noRoster                  bool
	asList                           int
	priority, ticked                 int
	denied                           view.Denied
	quality                          view.Quality
	unheard                          bool
}

func (f tileFacts) open() bool { return f.call == view.CallConnecting || f.call == view.CallActive }

func (f tileFacts) urgent() bool { return f.kind == view.KindEmergency && f.call != view.CallEnded }

func (f tileFacts) hasBanner() bool {
	return f.kind != view.KindNormal || f.priority > 0 || len(f.flags()) > 0
}

// flags are the call's lasting traits, the weightiest first.
func (f tileFacts) flags() (flags []string) {
	if f.handOver.ToHere {
		flags = append(flags, "OFFERED TO YOU")
	} else if f.handOver.Desk != "" {
		flags = append(flags, "HANDING OVER")
	}
	if f.exposure != "" {
		flags = append(flags, f.exposure)
	}
	if f.patch != "" {
		flags = append(flags, f.patchFlag())
	}
	if word := scopeWords[f.scope]; word != "" {
		flags = append(flags, word)
	}
	if f.heldOpen {
		flags = append(flags, "HELD OPEN")
	}
	return flags
}

func (f tileFacts) patchFlag() string { return "PATCH " + brief(f.patch) }

func (f tileFacts) warned() bool { return f.exposure != "" || f.keyless != "" }

// exposureOf marks a clear call at a desk that has the lock on, and both sides of a patch between clear and encrypted.
func exposureOf(call *view.Call, v *view.Snapshot) string {
	mixed := call.Patch != "" && slices.ContainsFunc(v.Calls, func(other view.Call) bool { return other.Patch == call.Patch && other.Encrypted != call.Encrypted })
	switch {
	case call.State == view.CallEnded:
		return ""
	case call.Encrypted && mixed:
		return "HEARD IN CLEAR"
	case !call.Encrypted && (mixed || v.Selection.Lock.On):
		return "NOT ENCRYPTED"
	default:
		return ""
	}
}

// keylessIn names no more than a line has room for.
func keylessIn(call *view.Call) string {
	const named = 2
	var names []string
	for _, p := range call.Participants {
		if p.State == view.ParticipantNoKey {
			names = append(names, p.Name)
		}
	}
	switch {
	case len(names) == 0:
		return ""
	case len(names) > named:
		return fmt.Sprintf("No key: %s and %d more", names[0], len(names)-1)
	default:
		return "No key: " + strings.Join(names, ", ")
	}
}

var scopeWords = map[view.CallScope]string{view.ScopePrivate: "PRIVATE", view.ScopeGroup: "GROUP"}

// summary is one line of what a compact tile leaves out.
func (f tileFacts) summary() string {
	parts := []string{f.duration, f.keyless, f.trouble}
	if f.missing != "" {
		parts = append(parts, f.ack.word, f.missing)
	}
	parts = append(append(parts, f.flags()...), f.joinedText(), f.unreachedText())
	if f.priority > 0 {
		parts = append(parts, fmt.Sprint("Priority ", f.priority))
	}
	return joinWords(parts...)
}

func (f tileFacts) joinedText() string {
	if f.invited == 0 {
		return ""
	}
	if f.noRoster {
		return fmt.Sprintf("%d invited, joins unknown", f.invited)
	}
	return fmt.Sprintf("joined %d of %d", f.joined, f.invited)
}

func (f tileFacts) unreachedText() string {
	if f.unreached == 0 {
		return ""
	}
	return fmt.Sprintf("%d missing", f.unreached)
}

// height is the least that the full tile needs, at the usual text size.
func (f tileFacts) height() float32 {
	height := float32(132)
	if f.open() {
		height = 195
	} else if f.again {
		height = 96
	}
	if f.hasBanner() {
		height += 21
	}
	if f.ack.word != "" {
		height += 37
	}
	if f.trouble != "" {
		height += 19
	}
	return height
}

// compactFrame is quieter: a dozen outlines in green would drown those that matter.
func (f tileFacts) compactFrame() boxStyle {
	style := f.frame()
	if style.edgeWidth = min(style.edgeWidth, 1.5); style.edge == inkGreen {
		style.edge, style.edgeWidth = inkRule, 1
	}
	if f.selected {
		style.fill = inkTint
	}
	return style
}

func (f tileFacts) frame() boxStyle {
	switch {
	case f.call == view.CallEnded:
		return boxStyle{inkPanel, inkRule, 1}
	case f.kind == view.KindEmergency:
		return boxStyle{inkCard, inkRed, 3}
	case f.call == view.CallIncoming, f.handOver.ToHere:
		return boxStyle{inkCard, inkAmberFill, 2}
	case f.selected:
		return boxStyle{inkCard, inkBlue, 3}
	case f.marked:
		return boxStyle{inkCard, inkBlue, 1}
	case f.floor == view.FloorReceiving && !f.silenced && !f.unheard:
		return boxStyle{inkCard, inkGreen, 1.5}
	default:
		return boxStyle{inkCard, inkRule, 1}
	}
}

func factsOf(index int, v *view.Snapshot) tileFacts {
	call, now := &v.Calls[index], v.Now
	f := tileFacts{call: call.State, kind: call.Kind, title: call.Title, canEnd: call.CanEnd, canRejoin: call.CanRejoin}
	f.priority, f.ticked, f.denied = call.Priority, len(v.Ticked), v.Denied
	f.id, f.scope, f.offers, f.toggle = call.ID, call.Scope, call.Offers, v.PTT.Toggle
	f.encrypted, f.exposure = call.Encrypted, exposureOf(call, v)
	if call.Number > 0 {
		f.number = fmt.Sprint(call.Number)
	}
	if call.Open() {
		f.patch, f.marked, f.heldOpen, f.handOver = call.Patch, call.Marked, call.HeldOpen, call.HandOver
		f.trouble, f.keyless = call.PartnerTrouble, keylessIn(call)
		f.volume, f.muted, f.overridden = min(max(call.Volume, 0), 100), call.Muted, call.MuteOverridden
		f.silenced = (call.Muted || v.MutedUntil.After(now)) && !call.MuteOverridden
	}
	f.noRoster, f.asList = call.NoRoster, call.AsList
	var counts [rankLetGo + 1]int
	for _, participant := range call.Participants {
		counts[participantRank(participant.State)]++
	}
	f.joined, f.invited, f.unreached = counts[rankJoined], len(call.Participants)-counts[rankLetGo], counts[rankNotReached]
	if ack := call.Acknowledgement; call.State != view.CallEnded || ack.State == view.AckAbandoned {
		f.ack, f.missing = describeAck(ack, now)
		if call.NoRoster && ack.State == view.AckProceeded {
			f.missing = "Not confirmed: " + ack.Missing
		}
		f.again = ack.State == view.AckProceeded || ack.State == view.AckAbandoned
	}
	if !call.Started.IsZero() {
		if !call.Ended.IsZero() {
			now = call.Ended
		}
		f.duration = minutes(now.Sub(call.Started))
	}
	switch call.State {
	case view.CallIncoming:
		f.state = cue{"INCOMING", glyphBell, inkAmber}
		f.message = cmp.Or(call.Caller, "Someone") + " is calling"
		if call.Group != "" {
			f.message += " on " + call.Group
		}
	case view.CallEnded:
		f.state, f.message = partingCues[call.Parting], call.Reason
		if call.Offers.CallInClear.Offered {
			f.keyless = keylessIn(call)
		}
	case view.CallConnecting:
		f.selected, f.floor = call.Selected, call.Floor.State
		f.state = cue{"CALLING", glyphClock, inkAmber}
	default:
		f.selected, f.floor = call.Selected, call.Floor.State
		f.quality, f.unheard = call.Quality, call.Floor.Unheard
		f.state, f.detail = describeFloor(call.Floor, now)
	}
	return f
}

// partingCues keep ENDED for a call that is known to be over.
var partingCues = map[view.Parting]cue{
	view.PartingOver:       {"ENDED", glyphStop, inkMuted},
	view.PartingLeft:       {"LEFT", glyphExit, inkMuted},
	view.PartingHandedOver: {"HANDED OVER", glyphSwap, inkMuted},
	view.PartingDeclined:   {"DECLINED", glyphCross, inkMuted},
	view.PartingMissed:     {"MISSED", glyphBell, inkAmber},
	view.PartingLost:       {"LOST", glyphWarning, inkAmber},
	view.PartingRemoved:    {"REMOVED", glyphExit, inkMuted},
}

// describeFloor keeps red off the tile: there it is for emergencies, and TX has it on the button alone.
func describeFloor(floor view.Floor, now time.Time) (state cue, detail string) {
	switch floor.State {
	case view.FloorReceiving:
		if floor.Unheard {
			return cue{"NO SPEECH", glyphWarning, inkAmber}, floor.Talker
		}
		return cue{"RECEIVING", glyphSpeaker, inkGreen}, floor.Talker
	case view.FloorRelaying:
		return cue{"RELAYING", glyphLink, inkBlue}, floor.Talker
	case view.FloorWaiting:
		return cue{"WAIT", glyphClock, inkAmber}, floorWaitingFor(floor)
	case view.FloorTransmitting:
		if floor.Expiring {
			return cue{"FINISH NOW", glyphWarning, inkAmber}, floorTimeLeft(floor, now)
		}
		return cue{"TRANSMITTING", glyphMicrophone, inkText}, floorTimeLeft(floor, now)
	}
	if floor.Talker != "" {
		detail = "Last: " + floor.Talker
	}
	return cue{"IDLE", glyphRing, inkMuted}, detail
}

// describeAck says how the wait stands, and who is missing.
func describeAck(ack view.Acknowledgement, now time.Time) (state cue, missing string) {
	switch ack.State {
	case view.AckWaiting:
		state = cue{"Waiting for acknowledgement", glyphClock, inkAmber}
		if !ack.Deadline.IsZero() {
			state.word += " " + minutes(ack.Deadline.Sub(now)+time.Second-1)
		}
		return state, "From " + ack.Missing
	case view.AckComplete:
		return cue{"All have acknowledged", glyphCheck, inkGreen}, ""
	case view.AckProceeded:
		return cue{"The call went on", glyphWarning, inkAmber}, "No ack: " + ack.Missing
	case view.AckAbandoned:
		return cue{"The call was abandoned", glyphWarning, inkAmber}, "No ack: " + ack.Missing
	default:
		return cue{}, ""
	}
}
