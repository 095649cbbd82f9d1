package ui

import (
	"fmt"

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
	upgrade, cutOff, add         *button
	again, rejoin                *button
	ack                          cueView
	missing, priority            *label
	ackRow                       *fyne.Container
	whileOpen, ringing, finished *fyne.Container

	shown tileFacts
	// least is the height that the tile needs.
	least float32
}

func newTile(in *input, id CallID, outer fyne.Scrollable) *tile {
	t := &tile{
		id:       id,
		back:     newBox(7, boxStyle{}),
		title:    newElided(1, fontTitle, inkText),
		duration: newLabel("", fontSmall, inkMuted),
		detail:   newElided(1, fontBody, inkText),
		message:  newElided(2, fontBody, inkText),
		selected: newBadge("SELECTED", filled(inkBlue)),
		state:    newCueView(fontSmallBold),
		level:    newMeter(),
		ack:      newCueView(fontSmallBold),
		missing:  newElided(1, fontSmall, inkText),
		priority: newLabel("", fontSmallBold, inkText),
	}
	t.in, t.name, t.onClick = in, "call:"+string(id), t.choose
	action := func(name, text string, g glyph, l look, intent func(CallID)) *button {
		return newButton(in, t.name+":"+name, text, g, l, func() { report(intent, id) })
	}
	small := func(name, text string, intent func(CallID)) *button {
		return newSmallButton(in, t.name+":"+name, text, glyphNone, lookPlain, func() { report(intent, id) })
	}
	t.add = small("add", "", in.intents.AddTicked)
	t.cutOff = small("cut-off", "Cut off", in.intents.CutOff)
	t.again = small("again", "Call again", in.intents.CallAgain)
	t.upgrade = action("upgrade", "Upgrade", glyphWarning, lookPlain, in.intents.Upgrade)
	t.upgrade.tip = "Make this an emergency call"
	t.rejoin = action("rejoin", "Rejoin", glyphNone, lookPlain, in.intents.Rejoin)
	remove := func(unit UnitID) { report2(in.intents.Remove, id, unit) }
	t.participants = newParticipantList(in, t.name+":participants", outer, t.choose, remove, t.add)
	t.talk = newTileButton(in, t.name+":ptt", id)
	t.leave = action("leave", "Leave", glyphNone, lookPlain, in.intents.Leave)
	t.end = action("end", "End", glyphNone, lookPlain, in.intents.End)
	t.answer = action("answer", "Answer", glyphCheck, filled(inkGreen), in.intents.Answer)
	t.decline = action("decline", "Decline", glyphCross, lookPlain, in.intents.Decline)
	t.dismiss = action("dismiss", "Dismiss", glyphNone, lookPlain, in.intents.Dismiss)
	t.whileOpen = across(5, grow(t.talk), t.upgrade, t.leave, t.end)
	t.ringing = across(6, grow(t.answer), t.decline)
	t.finished = across(6, grow(t.dismiss), t.rejoin)
	t.ackRow = across(6, grow(down(0, t.ack.root, t.missing)), container.NewCenter(t.again))

	t.bannerBack, t.kind = newBox(4, boxStyle{}), newCueView(fontSmallBold)
	t.banner = container.NewStack(t.bannerBack, inset(6, 1, across(0, t.kind.root, grow(), t.priority)))

	t.content = container.NewStack(t.back, inset(10, 6, down(2,
		t.banner,
		across(8, grow(t.title), t.selected, t.duration),
		atLeast(0, 22, across(6, t.state.root, grow(t.detail), t.level.root, t.cutOff)),
		t.ackRow,
		grow(t.participants.root, t.message),
		atLeast(0, 1),
		atLeast(0, 0, t.whileOpen, t.ringing, t.finished),
	)))
	t.ExtendBaseWidget(t)
	return t
}

func (t *tile) choose() {
	if t.shown.open() {
		report(t.in.intents.Select, t.id)
	}
}

func (t *tile) update(call Call, v *View) {
	t.level.set(call.Floor.Level, inkGreen)
	t.participants.update(call.Participants, refusal(v.Denied.Modify, "remove participants"))
	f := factsOf(call, v)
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

	t.showBanner(f)
	t.showChanges(f)
	showIf(t.selected, f.selected)
	showIf(t.level.root, f.floor == FloorReceiving || f.floor == FloorTransmitting)
	showIf(t.participants.root, f.open())
	showIf(t.message, !f.open() && !f.again)
	showIf(t.whileOpen, f.open())
	showIf(t.ringing, f.call == CallIncoming)
	showIf(t.finished, f.call == CallEnded)
	// The buttons are hidden one by one as well, because a hidden button may still have the focus.
	showIf(t.leave, f.call == CallActive)
	showIf(t.end, f.call == CallConnecting || f.call == CallActive && f.canEnd)
	showIf(t.answer, f.call == CallIncoming)
	showIf(t.decline, f.call == CallIncoming)
	showIf(t.rejoin, f.call == CallEnded && f.canRejoin)
	t.least = t.content.MinSize().Height
	rearrange(t.content)
}

func (t *tile) showBanner(f tileFacts) {
	banner := kindBanners[f.kind]
	if f.kind == KindNormal || f.call == CallEnded {
		banner.fill, banner.ink = inkButton, inkText
	}
	t.bannerBack.set(boxStyle{fill: banner.fill})
	t.kind.set(banner.cue)
	t.priority.set(fmt.Sprint("Priority ", f.priority), banner.ink)
	showIf(t.priority, f.priority > 0)
	showIf(t.banner, f.kind != KindNormal || f.priority > 0)
}

// showChanges offers what can be done to the call, and shows who has yet to acknowledge it.
func (t *tile) showChanges(f tileFacts) {
	t.ack.set(f.ack)
	t.missing.setText(f.missing)
	t.add.face.text.setText(fmt.Sprintf("Add %d ticked", f.ticked))
	t.add.allow(refusal(f.denied.Modify, "add participants"), filled(inkBlue))
	t.again.allow(refusal(f.denied.Modify && f.open(), "add participants"), lookPlain)
	t.cutOff.allow(refusal(f.denied.Modify, "cut a talker off"), lookPlain)
	t.upgrade.allow(refusal(f.denied.Emergency, "make emergency calls"), lookPlain)
	showIf(t.ackRow, f.ack.word != "")
	showIf(t.missing, f.missing != "")
	showIf(t.again, f.again)
	showIf(t.add, f.call == CallActive && f.ticked > 0)
	showIf(t.cutOff, f.floor == FloorReceiving)
	showIf(t.upgrade, f.open() && f.kind != KindEmergency)
	// The word gives way to the talker's alias and name. The speaker and the meter still tell the state.
	showIf(t.state.word, f.floor != FloorReceiving || fontBody.measure(f.detail).Width < 100)
}
