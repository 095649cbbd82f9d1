package ui

import (
	"time"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"

	"muster/internal/view"
)

// holdButton is the mouse's way to push-to-talk. It is not focusable: the keyboard has F8 and Space.
type holdButton struct {
	area
	in     *input
	target func() view.Target
	hover  *box
}

func (b *holdButton) MouseDown(ev *desktop.MouseEvent) { b.in.mouseDown(ev, b.content, b.target()) }
func (b *holdButton) MouseUp(ev *desktop.MouseEvent)   { b.in.mouseUp(ev) }
func (b *holdButton) MouseIn(*desktop.MouseEvent)      { b.hover.set(emphasis(true, false)) }
func (b *holdButton) MouseMoved(*desktop.MouseEvent)   {}

func (b *holdButton) MouseOut() {
	b.hover.set(emphasis(false, false))
	b.in.mouseLeft(b.content)
}

// tileButton talks to one call, whichever is selected.
type tileButton struct {
	holdButton
	face face
}

func newTileButton(in *input, name string, call view.CallID) *tileButton {
	b := &tileButton{face: newFace()}
	b.in, b.name, b.content, b.hover = in, name, b.face.root, b.face.emphasis
	b.target = func() view.Target { return view.Target{Call: call} }
	b.ExtendBaseWidget(b)
	return b
}

func (b *tileButton) update(f tileFacts, compact bool) {
	text, g, l := "Hold to talk", glyphMicrophone, look{inkTint, inkText}
	switch {
	case f.floor == view.FloorTransmitting:
		text, l = "TX", filled(inkRed)
	case f.floor == view.FloorWaiting:
		text, g, l = "WAIT", glyphClock, lookAmber
	case f.toggle:
		text = "Click to talk"
	}
	if compact && f.selected && l.fill == inkTint {
		l.fill = inkCard // the tile has the tint
	}
	if compact {
		text = "" // the word is on the tile
	}
	b.face.set(text, g, l)
}

// mainButton is always on screen, and says where the voice will go.
type mainButton struct {
	holdButton
	back                          *box
	icon                          *icon
	word, audience, detail, timer *label
	extra                         *label
	kind                          *kindBadge
	secrecy                       *secrecyBadge

	view   view.PTT
	now    time.Time
	typing bool
	// unheard says that there is no microphone.
	unheard bool
	lockOn  bool
	shown   pttFacts
}

func newMainButton(in *input) *mainButton {
	b := &mainButton{
		back:     newBox(9, boxStyle{}),
		icon:     newIcon(40, glyphNone, inkText),
		word:     newElided(1, fontLarge, inkText),
		audience: newElided(1, fontTitle, inkText),
		detail:   newElided(1, fontBody, inkText),
		extra:    newElided(1, fontBold, inkText),
		kind:     newKindBadge(),
		secrecy:  newSecrecyBadge(),
		timer:    newLabel("", fontTitle, inkOnFill),
	}
	b.in, b.name, b.hover = in, "ptt", newBox(9, boxStyle{})
	b.target = func() view.Target { return in.mainTarget }
	b.content = container.NewStack(b.back, b.hover, inset(8, 0, across(8,
		down(2, grow(), inset(5, 0, b.icon), b.secrecy.root, grow()),
		grow(down(0, grow(), across(8, grow(b.word), b.kind.root), across(8, grow(b.audience), b.timer), b.extra, b.detail, grow())),
	)))
	b.ExtendBaseWidget(b)
	return b
}

// setTyping keeps the button from offering Space while that would only type.
func (b *mainButton) setTyping(typing bool) {
	b.typing = typing
	b.update(b.view, b.now)
}

func (b *mainButton) update(v view.PTT, now time.Time) {
	b.view, b.now = v, now
	f := describePTT(v, now, b.typing || b.in.sheets.takesText())
	f.secrecy, f.lockOn = v.Secrecy, b.lockOn
	f.nameLegs(v.Legs)
	if b.in.latched {
		f.latch(v.Floor)
	}
	if b.unheard && v.Floor.State == view.FloorTransmitting {
		f.state.glyph, f.detail = glyphNoMicrophone, "Nobody hears you: no microphone."
	}
	if f == b.shown {
		return
	}
	b.shown = f
	b.back.set(f.frame)
	b.icon.set(f.state.glyph, f.state.ink)
	b.word.set(f.state.word, f.state.ink)
	b.audience.set(f.audience, f.text)
	b.detail.set(f.detail, f.faint)
	b.extra.set(f.extra, f.text)
	b.timer.setText(f.timer)
	showIf(b.extra, f.extra != "")
	showIf(b.timer, f.timer != "")
	b.kind.set(f.kind)
	b.secrecy.set(f.secrecy, f.lockOn)
	rearrange(b.content)
}
