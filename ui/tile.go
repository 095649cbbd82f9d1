package ui

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// tileBase is what both forms of a tile share: a click or Enter selects the call.
type tileBase struct {
	surface
	focusable
	controls       callControls
	back           *box
	number         *label
	lock, unlocked *area
	title, detail  *label
	state          cueView
	level          *meter
	talk           *tileButton
}

func (t *tileBase) init(in *input, self fyne.Widget, id view.CallID) {
	t.in, t.name, t.onClick = in, "call:"+string(id), t.controls.choose
	t.controls = callControls{in: in, prefix: t.name}
	t.focusable = newFocusable(in, self, 5)
	t.onEnter = t.controls.choose
	t.back, t.number, t.state = newBox(6, boxStyle{}), newLabel("", fontSmallBold, inkMuted), newCueView(fontSmallBold)
	t.lock = newArea(t.name+":lock", across(0, newIcon(14, glyphLock, inkText)))
	t.unlocked = newArea(t.name+":unlocked", across(0, newIcon(14, glyphUnlocked, inkAmber)))
	t.level, t.talk = newMeter(), newTileButton(in, t.name+":ptt", id)
	t.ExtendBaseWidget(self)
}

func (t *tileBase) draw(f tileFacts, frame boxStyle, detail string) {
	titleInk, detailInk := inkText, inkText
	if f.call == view.CallEnded {
		titleInk = inkMuted
	}
	if f.floor == view.FloorIdle && f.call != view.CallIncoming {
		detailInk = inkMuted
	}
	t.back.set(frame)
	t.number.setText(f.number)
	t.title.set(f.title, titleInk)
	t.detail.set(detail, detailInk)
	showIf(t.lock, f.encrypted && f.exposure == "")
	showIf(t.unlocked, f.exposure != "")
	showIf(t.talk, f.open())
	showIf(t.level.root, f.floor != view.FloorIdle && f.floor != view.FloorWaiting && !f.unheard)
}

// tile is one call, in full.
type tile struct {
	tileBase
	bannerBack                         *box
	banner, selected, ackRow, soundRow *fyne.Container
	kind, ack                          cueView
	duration, message, missing         *label
	troubleRow                         *fyne.Container
	flags, priority, trouble, quality  *label
	participants                       *participantList
	whileOpen, ringing, finished       *fyne.Container
}

func newTile(in *input, id view.CallID) *tile {
	t := &tile{
		bannerBack: newBox(4, boxStyle{}), kind: newCueView(fontSmallBold), ack: newCueView(fontSmallBold),
		duration: newLabel("", fontSmall, inkMuted), message: newElided(2, fontBody, inkText), missing: newElided(1, fontSmall, inkText),
		flags: newElided(1, fontSmallBold, inkText), priority: newLabel("", fontSmallBold, inkText), selected: newBadge("SELECTED", filled(inkBlue)),
	}
	t.init(in, t, id)
	t.flags.align = fyne.TextAlignTrailing
	c := &t.controls
	t.title, t.detail = newElided(1, fontTitle, inkText), newElided(1, fontBody, inkText)
	t.participants = newParticipantList(in, t.name+":participants", c.choose, func(unit view.UnitID) { report2(in.intents.Remove, id, unit) }, c.add())
	answer, decline := c.ringing(newButton, "Decline")
	dismiss, redial, rejoin := c.finished(newButton, "Dismiss", glyphNone)
	t.whileOpen = across(5, grow(t.talk), c.upgrade(newButton), c.leave(newButton), c.end(newButton))
	t.ringing = across(6, grow(answer), decline)
	t.finished = across(6, grow(dismiss), redial, c.inClear(newButton), rejoin)
	t.ackRow = across(6, grow(down(0, t.ack.root, t.missing)), container.NewCenter(c.again()))
	t.trouble = newElided(1, fontSmallBold, inkAmber)
	t.quality = newElided(1, fontSmall, inkMuted)
	t.troubleRow = across(5, newIcon(14, glyphWarning, inkAmber), grow(t.trouble))
	t.soundRow = across(5, grow(c.sound()), c.mark("Multi"), c.more())
	t.banner = container.NewStack(t.bannerBack, inset(6, 1, across(8, t.kind.root, grow(t.flags), t.priority)))

	t.content = container.NewStack(t.back, inset(10, 6, down(2,
		t.banner,
		across(8, t.number, t.lock, t.unlocked, grow(t.title), t.selected, t.duration),
		atLeast(0, 22, across(6, t.state.root, grow(t.detail), t.level.root, c.takeOver(newSmallButton), c.cutOff())),
		t.ackRow,
		t.troubleRow,
		grow(t.participants.root, t.message),
		t.quality,
		t.soundRow,
		atLeast(0, 1),
		atLeast(0, 0, t.whileOpen, t.ringing, t.finished),
	)), inset(3, 3, t.ring))
	return t
}

func (t *tile) update(call view.Call, f tileFacts) {
	t.level.set(call.Floor.Level, inkGreen)
	t.participants.update(call, f)
	if !t.controls.set(f) {
		return
	}
	t.draw(f, f.frame(), f.detail)
	t.duration.setText(f.duration)
	t.message.setText(f.message)
	t.state.set(f.state)
	t.ack.set(f.ack)
	t.missing.setText(f.missing)
	t.talk.update(f, false)
	t.showBanner(f)
	showIf(t.ackRow, f.ack.word != "")
	t.trouble.setText(f.trouble)
	showIf(t.troubleRow, f.trouble != "")
	showIf(t.missing, f.missing != "")
	showIf(t.selected, f.selected)
	showIf(t.participants.root, f.open())
	showIf(t.message, !f.open() && !f.again)
	t.quality.set(qualityWords(f.quality, "round trip"), qualityInk(f.quality))
	showIf(t.quality, f.open())
	showIf(t.soundRow, f.open())
	showIf(t.whileOpen, f.open())
	showIf(t.ringing, f.call == view.CallIncoming)
	showIf(t.finished, f.call == view.CallEnded)
	// The word gives way to the talker's alias and name. The speaker and the meter still tell the state.
	showIf(t.state.word, f.floor != view.FloorReceiving || f.unheard || fontBody.measure(f.detail).Width < scaled(110))
	rearrange(t.content)
}

func (t *tile) showBanner(f tileFacts) {
	banner := kindBanners[f.kind]
	if f.kind == view.KindNormal || f.call == view.CallEnded {
		banner.fill, banner.ink = inkButton, inkText
	}
	t.bannerBack.set(boxStyle{fill: banner.fill})
	t.kind.set(banner.cue)
	t.flags.set(joinWords(f.flags()...), banner.ink)
	t.priority.set(fmt.Sprint("Priority ", f.priority), banner.ink)
	showIf(t.kind.root, f.kind != view.KindNormal)
	showIf(t.priority, f.priority > 0)
	showIf(t.banner, f.hasBanner())
}
