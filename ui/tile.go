package ui

import (
	"cmp"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// tile is one call.
type tile struct {
	surface
	id                           CallID
	back, bannerBack             *box
	banner                       *fyne.Container
	kind                         cueView
	title, duration, detail      *label
	message                      *label
	selected                     *fyne.Container
	state                        cueView
	level                        *meter
	participants                 *participantList
	talk                         *tileButton
	leave, end                   *button
	answer, decline, dismiss     *button
	whileOpen, ringing, finished *fyne.Container

	shown tileFacts
}

// tileFacts is what decides a tile's arrangement. Levels are left out, since they change all the time.
type tileFacts struct {
	call                             CallState
	kind                             CallKind
	floor                            FloorState
	state                            cue
	title, duration, detail, message string
	selected, canEnd                 bool
}

func newTile(in *input, id CallID, outer fyne.Scrollable) *tile {
	t := &tile{
		id:       id,
		back:     newBox(7, boxStyle{}),
		title:    newElided(1, fontTitle, inkText),
		duration: newLabel("", fontSmall, inkMuted),
		detail:   newElided(1, fontBody, inkText),
		message:  newElided(3, fontBody, inkText),
		selected: newBadge("SELECTED", filled(inkBlue)),
		state:    newCueView(fontSmallBold),
		level:    newMeter(),
	}
	t.in, t.name, t.onClick = in, "call:"+string(id), t.choose
	action := func(name, text string, g glyph, l look, intent func(CallID)) *button {
		return newButton(in, t.name+":"+name, text, g, l, func() { report(intent, id) })
	}
	t.participants = newParticipantList(in, t.name+":participants", outer, t.choose)
	t.talk = newTileButton(in, t.name+":ptt", id)
	t.leave = action("leave", "Leave", glyphNone, lookPlain, in.intents.Leave)
	t.end = action("end", "End", glyphNone, lookPlain, in.intents.End)
	t.answer = action("answer", "Answer", glyphCheck, filled(inkGreen), in.intents.Answer)
	t.decline = action("decline", "Decline", glyphCross, lookPlain, in.intents.Decline)
	t.dismiss = action("dismiss", "Dismiss", glyphNone, lookPlain, in.intents.Dismiss)
	t.whileOpen = across(6, grow(t.talk), t.leave, t.end)
	t.ringing = across(6, grow(t.answer), t.decline)
	t.finished = across(6, grow(t.dismiss))

	t.bannerBack, t.kind = newBox(4, boxStyle{}), newCueView(fontSmallBold)
	t.banner = container.NewStack(t.bannerBack, inset(6, 1, across(0, t.kind.root, grow())))

	t.content = container.NewStack(t.back, inset(11, 8, down(2,
		t.banner,
		across(8, grow(t.title), t.selected, t.duration),
		across(8, t.state.root, grow(t.detail), t.level.root),
		grow(t.participants.root, t.message),
		atLeast(0, 1),
		atLeast(0, 0, t.whileOpen, t.ringing, t.finished),
	)))
	t.ExtendBaseWidget(t)
	return t
}

func (f tileFacts) open() bool { return f.call == CallConnecting || f.call == CallActive }

func (t *tile) choose() {
	if t.shown.open() {
		report(t.in.intents.Select, t.id)
	}
}

func (t *tile) update(call Call, now time.Time) {
	t.level.set(call.Floor.Level, inkGreen)
	t.participants.update(call.Participants)
	f := factsOf(call, now)
	if f == t.shown {
		return
	}
	t.shown = f

	t.back.set(f.frame())
	title, detail := inkText, inkText
	if f.call == CallEnded {
		title = inkMuted
	}
	if f.floor == FloorIdle {
		detail = inkMuted
	}
	t.title.set(f.title, title)
	t.detail.set(f.detail, detail)
	t.duration.setText(f.duration)
	t.message.setText(f.message)
	t.state.set(f.state)
	t.talk.update(f.floor)
	if f.call == CallConnecting {
		t.end.face.set("Cancel", glyphNone, lookPlain)
	} else {
		t.end.face.set("End", glyphNone, lookPlain)
	}

	banner := kindBanners[f.kind]
	t.bannerBack.set(boxStyle{fill: banner.fill})
	t.kind.set(banner.cue)

	showIf(t.banner, f.kind != KindNormal)
	showIf(t.selected, f.selected)
	showIf(t.level.root, f.floor == FloorReceiving || f.floor == FloorTransmitting)
	showIf(t.participants.root, f.open())
	showIf(t.whileOpen, f.open())
	showIf(t.ringing, f.call == CallIncoming)
	showIf(t.finished, f.call == CallEnded)
	// The buttons are hidden one by one as well, because a hidden button may still have the focus.
	showIf(t.leave, f.call == CallActive)
	showIf(t.end, f.call == CallConnecting || f.call == CallActive && f.canEnd)
	showIf(t.answer, f.call == CallIncoming)
	showIf(t.decline, f.call == CallIncoming)
	rearrange(t.content)
}

func (f tileFacts) frame() boxStyle {
	switch {
	case f.call == CallEnded:
		return boxStyle{inkPanel, inkRule, 1}
	case f.kind == KindEmergency:
		return boxStyle{inkCard, inkRed, 3}
	case f.call == CallIncoming:
		return boxStyle{inkCard, inkAmberFill, 2}
	case f.selected:
		return boxStyle{inkCard, inkBlue, 3}
	case f.floor == FloorReceiving:
		return boxStyle{inkCard, inkGreen, 1.5}
	default:
		return boxStyle{inkCard, inkRule, 1}
	}
}

func factsOf(call Call, now time.Time) tileFacts {
	f := tileFacts{call: call.State, kind: call.Kind, title: call.Title, canEnd: call.CanEnd}
	if !call.Started.IsZero() {
		if !call.Ended.IsZero() {
			now = call.Ended
		}
		f.duration = minutes(now.Sub(call.Started))
	}
	switch call.State {
	case CallIncoming:
		f.state = cue{"INCOMING", glyphBell, inkAmber}
		f.message = cmp.Or(call.Caller, "Someone") + " is calling"
		if call.Group != "" {
			f.message += " on " + call.Group
		}
	case CallEnded:
		f.state, f.message = cue{"ENDED", glyphStop, inkMuted}, call.Reason
	case CallConnecting:
		f.selected, f.floor = call.Selected, call.Floor.State
		f.state = cue{"CALLING", glyphClock, inkAmber}
	default:
		f.selected, f.floor = call.Selected, call.Floor.State
		f.state, f.detail = describeFloor(call.Floor, now)
	}
	return f
}

// describeFloor keeps red off the tile: there it is for emergencies, and TX has it on the button alone.
func describeFloor(floor Floor, now time.Time) (state cue, detail string) {
	switch floor.State {
	case FloorReceiving:
		return cue{"RECEIVING", glyphSpeaker, inkGreen}, floor.Talker
	case FloorWaiting:
		return cue{"WAIT", glyphClock, inkAmber}, floor.waitingFor()
	case FloorTransmitting:
		return cue{"TRANSMITTING", glyphMicrophone, inkText}, floor.timeLeft(now)
	}
	if floor.Talker != "" {
		detail = "Last: " + floor.Talker
	}
	return cue{"IDLE", glyphRing, inkMuted}, detail
}
