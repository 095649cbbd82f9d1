package ui

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"muster/internal/view"
)

type pttFacts struct {
	frame                          boxStyle
	state                          cue
	audience, detail, extra, timer string
	text, faint                    ink
	kind                           view.CallKind
	secrecy                        view.Secrecy
	lockOn                         bool
}

func describePTT(v view.PTT, now time.Time, typing bool) pttFacts {
	f := pttFacts{audience: "To " + v.Name, text: inkText, faint: inkMuted, kind: v.Kind}
	switch {
	case v.Target.IsZero():
		f.frame, f.state = boxStyle{inkPanel, inkEdge, 1}, cue{"PUSH TO TALK", glyphNoMicrophone, inkDim}
		f.audience, f.text, f.detail = "No target", inkMuted, v.Reason
	case v.Floor.State == view.FloorTransmitting:
		f.frame, f.state = boxStyle{fill: inkRed}, cue{"TX", glyphMicrophone, inkOnFill}
		f.text, f.faint, f.detail, f.timer = inkOnFill, inkOnFill, "Speak now. Let go to listen.", floorTimeLeft(v.Floor, now)
		if v.Floor.Expiring {
			f.state.glyph, f.detail = glyphWarning, "Finish now: you will be cut off."
		} else if v.Kind == view.KindBroadcast {
			f.detail = "Speak now. Letting go ends the broadcast."
		}
	case v.Floor.State == view.FloorWaiting:
		f.frame, f.state = boxStyle{fill: inkAmberFill}, cue{"WAIT", glyphClock, inkOnAmber}
		f.text, f.faint, f.detail = inkOnAmber, inkOnAmber, floorWaitingFor(v.Floor)
		if v.Floor.Talker != "" {
			f.detail += ", behind " + v.Floor.Talker
		}
	case v.Floor.Unheard:
		f.frame, f.state = boxStyle{inkCard, inkAmberFill, 2}, cue{"NO SPEECH", glyphWarning, inkAmber}
		f.faint, f.detail = inkAmber, cmp.Or(v.Floor.Talker, "Someone")+" has the floor, but is not heard"
	case v.Floor.State == view.FloorReceiving:
		f.frame, f.state = boxStyle{inkCard, inkGreen, 2}, cue{"RECEIVING", glyphSpeaker, inkGreen}
		f.faint, f.detail = inkGreen, cmp.Or(v.Floor.Talker, "Someone")+" is talking"
	case v.Floor.State == view.FloorRelaying:
		f.frame, f.state = boxStyle{inkCard, inkBlue, 2}, cue{"RELAYING", glyphLink, inkBlue}
		f.detail = cmp.Or(v.Floor.Talker, "Someone") + " is talking through the patch"
	default:
		f.frame, f.state = boxStyle{inkTint, inkBlue, 2}, cue{"PUSH TO TALK", glyphMicrophone, inkBlue}
		f.detail = "Hold Space, F8 or this button"
		if typing {
			f.detail = "Hold F8 or this button"
		}
		if v.Toggle {
			f.state.word, f.detail = "PRESS TO LATCH", strings.Replace(f.detail, "Hold", "Press", 1)
		}
		if v.Target.Call == "" {
			f.detail += " to start the call"
		}
	}
	return f
}

// nameLegs says which calls of a multi-select hear the voice and which do not.
func (f *pttFacts) nameLegs(legs []view.Leg) {
	if len(legs) < 2 {
		return
	}
	var all []string
	names := map[view.LegState][]string{}
	for _, leg := range legs {
		all, names[leg.State] = append(all, leg.Name), append(names[leg.State], leg.Name)
	}
	list := func(word string, state view.LegState) string {
		if len(names[state]) == 0 {
			return ""
		}
		return word + ": " + nameAll(names[state])
	}
	f.audience, f.extra = fmt.Sprintf("To %d calls", len(legs)), joinWords(list("REFUSED", view.LegRefused), list("Waiting", view.LegWaiting))
	if len(names[view.LegIdle]) == len(legs) {
		f.extra = nameAll(all)
		if half := (len(all) + 1) / 2; f.state.glyph == glyphMicrophone && f.extra != joinWords(all...) {
			f.extra, f.detail, f.faint = nameAll(all[:half]), nameAll(all[half:]), f.text // the hint gives up its line
		}
	}
	if granted := names[view.LegGranted]; len(granted) > 0 {
		f.audience = fmt.Sprintf("To %d of %d calls", len(granted), len(legs))
		if f.state.glyph != glyphWarning { // the talk limit comes first
			f.detail = list("Granted", view.LegGranted)
		}
	}
}

// nameAll shortens long names alike, so that the last is not the one to go unnamed.
func nameAll(names []string) string {
	const lineLength, shortest = 36, 8
	short := make([]string, len(names))
	for i, name := range names {
		short[i] = shorten(name, max(lineLength/len(names), shortest))
	}
	return joinWords(short...)
}

// latch must not be mistaken for a held button, since nothing but another press ends it.
func (f *pttFacts) latch(floor view.Floor) {
	const stop = "Press again or Esc to stop."
	switch {
	case floor.State != view.FloorTransmitting:
		f.frame, f.state = boxStyle{fill: inkAmberFill}, cue{"WAIT LATCHED", glyphLock, inkOnAmber}
		f.text, f.faint, f.detail = inkOnAmber, inkOnAmber, floorWaitingFor(floor)
	case floor.Expiring:
		f.state.word = "TX LATCHED"
	default:
		f.state.word, f.state.glyph = "TX LATCHED", glyphLock
		if !strings.HasPrefix(f.detail, "Granted") {
			f.detail = "The microphone stays open."
		}
	}
	f.frame.edge, f.frame.edgeWidth = inkText, 4
	f.extra = cmp.Or(f.extra, stop)
}
