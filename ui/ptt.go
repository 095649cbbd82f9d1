package ui

import (
	"cmp"
	"time"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
)

// holdButton is the mouse's way to push-to-talk. It is not focusable, so a click on it also leaves an entry.
type holdButton struct {
	area
	in     *input
	target func() Target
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

func newTileButton(in *input, name string, call CallID) *tileButton {
	b := &tileButton{face: newFace()}
	b.in, b.name, b.content, b.hover = in, name, b.face.root, b.face.emphasis
	b.target = func() Target { return Target{Call: call} }
	b.ExtendBaseWidget(b)
	return b
}

func (b *tileButton) update(floor FloorState) {
	switch floor {
	case FloorTransmitting:
		b.face.set("TX", glyphMicrophone, filled(inkRed))
	case FloorWaiting:
		b.face.set("WAIT", glyphClock, lookAmber)
	default:
		b.face.set("Hold to talk", glyphMicrophone, look{inkTint, inkText})
	}
}

// mainButton is always on screen, and says where the voice will go.
type mainButton struct {
	holdButton
	back                          *box
	icon                          *icon
	word, audience, detail, timer *label
	kind                          *kindBadge

	view   PTT
	now    time.Time
	typing bool
	// unheard says that there is no microphone.
	unheard bool
	shown   pttFacts
}

type pttFacts struct {
	frame                   boxStyle
	state                   cue
	audience, detail, timer string
	text, faint             ink
	kind                    CallKind
}

func newMainButton(in *input) *mainButton {
	b := &mainButton{
		back:     newBox(9, boxStyle{}),
		icon:     newIcon(40, glyphNone, inkText),
		word:     newElided(1, fontLarge, inkText),
		audience: newElided(1, fontTitle, inkText),
		detail:   newElided(1, fontBody, inkText),
		kind:     newKindBadge(),
		timer:    newLabel("", fontTitle, inkOnFill),
	}
	b.in, b.name, b.hover = in, "ptt", newBox(9, boxStyle{})
	b.target = func() Target { return in.mainTarget }
	b.content = container.NewStack(b.back, b.hover, inset(14, 0, across(12,
		b.icon,
		grow(down(1, grow(), across(8, grow(b.word), b.kind.root, b.timer), b.audience, b.detail, grow())),
	)))
	b.ExtendBaseWidget(b)
	return b
}

// setTyping keeps the button from offering Space while that would only type.
func (b *mainButton) setTyping(typing bool) {
	b.typing = typing
	b.update(b.view, b.now)
}

func (b *mainButton) update(v PTT, now time.Time) {
	b.view, b.now = v, now
	f := describePTT(v, now, b.typing)
	if b.unheard && v.Floor.State == FloorTransmitting {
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
	b.timer.setText(f.timer)
	b.kind.set(f.kind)
	rearrange(b.content)
}

func describePTT(v PTT, now time.Time, typing bool) pttFacts {
	f := pttFacts{audience: "To " + v.Name, text: inkText, faint: inkMuted, kind: v.Kind}
	switch {
	case v.Target.IsZero():
		f.frame, f.state = boxStyle{inkPanel, inkEdge, 1}, cue{"PUSH TO TALK", glyphNoMicrophone, inkDim}
		f.audience, f.text, f.detail = "No target", inkMuted, v.Reason
	case v.Floor.State == FloorTransmitting:
		f.frame, f.state = boxStyle{fill: inkRed}, cue{"TX", glyphMicrophone, inkOnFill}
		f.text, f.faint, f.detail, f.timer = inkOnFill, inkOnFill, "Speak now. Let go to listen.", v.Floor.timeLeft(now)
		if v.Floor.Expiring {
			f.state.glyph, f.detail = glyphWarning, "Finish now: you will be cut off."
		} else if v.Kind == KindBroadcast {
			f.detail = "Speak now. Letting go ends the broadcast."
		}
	case v.Floor.State == FloorWaiting:
		f.frame, f.state = boxStyle{fill: inkAmberFill}, cue{"WAIT", glyphClock, inkOnAmber}
		f.text, f.faint, f.detail = inkOnAmber, inkOnAmber, v.Floor.waitingFor()
		if v.Floor.Talker != "" {
			f.detail += ", behind " + v.Floor.Talker
		}
	case v.Floor.State == FloorReceiving:
		f.frame, f.state = boxStyle{inkCard, inkGreen, 2}, cue{"RECEIVING", glyphSpeaker, inkGreen}
		f.faint, f.detail = inkGreen, cmp.Or(v.Floor.Talker, "Someone")+" is talking"
	default:
		f.frame, f.state = boxStyle{inkTint, inkBlue, 2}, cue{"PUSH TO TALK", glyphMicrophone, inkBlue}
		f.detail = "Hold Space, F8 or this button"
		if typing {
			f.detail = "Hold F8 or this button"
		}
		if v.Target.Call == "" {
			f.detail += " to start the call"
		}
	}
	return f
}
