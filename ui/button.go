package ui

import (
	"cmp"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"

	"muster/internal/view"
)

// look is a button's colours.
type look struct{ fill, text ink }

var (
	lookPlain = look{inkButton, inkText}
	lookQuiet = look{inkNone, inkMuted}
	lookAmber = look{inkAmberFill, inkOnAmber}
	lookLink  = look{inkNone, inkBlue}
)

func filled(color ink) look { return look{color, inkOnFill} }

// face is the drawn part of a small button.
type face struct {
	root           *fyne.Container
	back, emphasis *box
	icon           *icon
	text           *label
}

func newFace() face {
	f := face{
		back:     newBox(5, boxStyle{}),
		emphasis: newBox(5, boxStyle{}),
		icon:     newIcon(16, glyphNone, inkText),
		text:     newLabel("", fontBold, inkText),
	}
	f.root = atLeast(0, 28, f.back, f.emphasis, container.NewCenter(inset(9, 0, across(5, f.icon, f.text))))
	return f
}

// tighten makes the text smaller and the margins narrower.
func (f face) tighten() {
	f.text.font = fontSmallBold
	f.text.Refresh()
	f.root.Objects = []fyne.CanvasObject{f.back, f.emphasis, container.NewCenter(inset(6, 0, across(3, f.icon, f.text)))}
}

// narrow takes the margins off an icon.
func (f face) narrow() { f.root.Objects[2] = container.NewCenter(inset(2, 0, f.icon)) }

func (f face) set(text string, g glyph, l look) {
	f.back.set(boxStyle{fill: l.fill})
	f.icon.set(g, l.text)
	f.text.set(text, l.text)
	showIf(f.icon, g != glyphNone)
	showIf(f.text, text != "")
	rearrange(f.root)
}

func emphasis(hovered, focused bool) boxStyle {
	var style boxStyle
	if hovered {
		style.fill = theme.ColorNameHover
	}
	if focused {
		style.edge, style.edgeWidth = inkText, 2
	}
	return style
}

// button is worked by a click or by Enter, and passes the PTT keys on. It acts on mouse-up rather than on Fyne's tap,
// which is lost inside a scroller when the hand moves by two pixels.
type button struct {
	area
	in                                *input
	face                              face
	action                            func()
	hovered, focused, armed, disabled bool
	// tip shows on the notice line while the pointer is here, and refusal in its place while the button is dimmed.
	tip, refusal string
	// onArrow may be nil.
	onArrow func(fyne.KeyName)
}

func newButton(in *input, name, text string, g glyph, l look, action func()) *button {
	b := &button{in: in, face: newFace(), action: action}
	b.name, b.content = name, b.face.root
	b.ExtendBaseWidget(b)
	b.face.set(text, g, l)
	return b
}

// newSmallButton fits within a line of text.
func newSmallButton(in *input, name, text string, g glyph, l look, action func()) *button {
	b := newButton(in, name, text, g, l, action)
	b.face.root.Layout = fillLayout{least: fyne.NewSize(0, 22)}
	b.face.tighten()
	return b
}

func (b *button) act() {
	if b.Visible() && !b.disabled {
		report(b.in.onTip, "")
		b.action()
	}
}

// trigger is act for a shortcut, which says why a dimmed button does nothing.
func (b *button) trigger() {
	if b.Visible() && b.disabled {
		report(b.in.onBriefTip, b.refusal)
	}
	b.act()
}

func (b *button) emphasise() { b.face.emphasis.set(emphasis(b.hovered && !b.disabled, b.focused)) }

func (b *button) Disabled() bool { return b.disabled }
func (b *button) Enable()        { b.disabled = false; b.emphasise() }
func (b *button) Disable()       { b.disabled = true; b.emphasise() }

// offer enables the button in the given look, or dims it.
func (b *button) offer(enabled bool, l look) {
	if enabled {
		b.Enable()
	} else {
		b.Disable()
		l.text = inkDim
		if l.fill != inkNone {
			l.fill = inkButton
		}
	}
	b.face.set(b.face.text.text, b.face.icon.glyph, l)
}

// allow offers the button unless there is a reason not to.
func (b *button) allow(refusal string, l look) {
	b.refusal = refusal
	b.offer(refusal == "", l)
}

// present shows, dims or hides the button.
func (b *button) present(o view.Offer, l look) {
	showIf(b, o.Offered)
	b.allow(o.Refusal, l)
}

func (b *button) MouseIn(*desktop.MouseEvent) {
	b.hovered = true
	b.emphasise()
	report(b.in.onTip, cmp.Or(b.refusal, b.tip))
}

func (b *button) MouseMoved(*desktop.MouseEvent) {}

func (b *button) MouseOut() {
	b.hovered, b.armed = false, false
	b.emphasise()
	report(b.in.onTip, "")
}

func (b *button) MouseDown(ev *desktop.MouseEvent) {
	b.in.leaveTyping()
	b.armed = ev.Button == desktop.MouseButtonPrimary
}

func (b *button) MouseUp(ev *desktop.MouseEvent) {
	if !b.armed {
		return
	}
	b.armed = false
	if click := (buttonClick{b, ev.AbsolutePosition, b.in.now()}); !click.strays(b.in.lastClick) {
		b.in.lastClick = click
		b.act()
	}
}

type buttonClick struct {
	button *button
	at     fyne.Position
	when   time.Time
}

// strays reports whether c is the second half of a double click, on another button that the first half has brought
// under the pointer. Clearing one emergency must not acknowledge the next.
func (c buttonClick) strays(last buttonClick) bool {
	const doubleClickTime, doubleClickReach = 500 * time.Millisecond, 4
	moved := c.at.Subtract(last.at)
	return c.button != last.button && c.when.Sub(last.when) < doubleClickTime && max(moved.X, -moved.X, moved.Y, -moved.Y) <= doubleClickReach
}

func (b *button) FocusGained() {
	b.focused = true
	b.emphasise()
	b.in.reveal(b)
	if b.tip != "" {
		report(b.in.onBriefTip, b.tip)
	}
}

func (b *button) FocusLost()               { b.focused = false; b.emphasise() }
func (b *button) TypedRune(rune)           {}
func (b *button) KeyUp(key *fyne.KeyEvent) { b.in.keyUp(key) }

func (b *button) TypedKey(key *fyne.KeyEvent) {
	b.in.typedKey(key)
	if b.in.modifiers() == 0 {
		report(b.onArrow, key.Name)
	}
}

func (b *button) KeyDown(key *fyne.KeyEvent) {
	if b.in.enters(key, b) {
		b.act()
	}
	b.in.keyDown(key)
}

func isEnter(key *fyne.KeyEvent) bool { return key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter }
