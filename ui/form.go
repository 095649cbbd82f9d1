package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

const (
	formLabelWidth = 132
	formWidth      = 760
	// maxParagraphLines is more than any sentence of a form needs at the largest text size.
	maxParagraphLines = 8

	glyphFolder glyph = `<path d="M1.8 3.5H6.3L7.8 5.3H14.2V12.8H1.8Z"/>`
	glyphFile   glyph = `<path d="M3.8 1.8H9.3L12.3 4.8V14.2H3.8Z"/>`
	glyphEmpty  glyph = `<path d="M0 0"/>`
)

// paragraph is text that takes as many lines as it needs, and no room while it is empty.
type paragraph struct {
	root *fyne.Container
	text *label
	// lines is what the text needed when it was last measured.
	lines    int
	measured paragraphFit
}

type paragraphFit struct {
	text         string
	width, scale float32
}

func newParagraph(text string, f font, color ink) *paragraph {
	p := &paragraph{text: newElided(maxParagraphLines, f, color)}
	p.root = container.New(arranged{p.least, p.text.Resize}, p.text)
	p.set(text, color)
	return p
}

func (p *paragraph) set(text string, color ink) {
	p.text.set(text, color)
	showIf(p.root, text != "")
}

func (p *paragraph) least() fyne.Size {
	if fit := (paragraphFit{p.text.text, p.root.Size().Width, textScale()}); fit != p.measured {
		p.measured, p.lines = fit, max(len(wrap(fit.text, p.text.font, fit.width, maxParagraphLines)), 1)
	}
	return fyne.NewSize(0, p.text.font.measure("M").Height*float32(p.lines))
}

func formHint(text string) *fyne.Container { return newParagraph(text, fontSmall, inkMuted).root }

// remark is a notice within a form.
type remark struct {
	root *fyne.Container
	icon *icon
	text *paragraph
}

func newRemark() *remark {
	r := &remark{icon: newIcon(16, glyphNone, inkMuted), text: newParagraph("", fontBody, inkText)}
	r.root = across(6, down(0, inset(0, 1, r.icon)), grow(r.text.root))
	r.root.Hide()
	return r
}

func (r *remark) set(n view.Notice) {
	c, text := severityCues[n.Severity], inkText
	if n.Severity != view.SeverityInfo {
		text = c.ink
	}
	r.icon.set(c.glyph, c.ink)
	r.text.set(n.Text, text)
	showIf(r.root, n.Text != "")
}

// named lets tests find a container whose layout must stay within reach of rearrange, as an area's content is not.
func named(name string, content *fyne.Container) *fyne.Container {
	a := newArea(name, content)
	return container.New(arranged{content.MinSize, func(size fyne.Size) {
		a.Resize(size)
		content.Resize(size)
		rearrange(content)
	}}, a)
}

// formRow puts a caption beside the first of its lines.
func formRow(caption string, lines ...fyne.CanvasObject) *fyne.Container {
	return across(8, down(0, atLeast(formLabelWidth, 28, newLabel(caption, fontBold, inkText))), grow(down(4, lines...)))
}

// formPage scrolls a form, and keeps its lines short enough to read on a wide screen.
type formPage struct {
	scroll  *container.Scroll
	content *fyne.Container
}

func newFormPage(form *fyne.Container) *formPage {
	padded := inset(16, 12, form)
	p := &formPage{}
	p.content = container.New(arranged{padded.MinSize, func(size fyne.Size) {
		padded.Resize(fyne.NewSize(min(size.Width, scaled(formWidth)), size.Height))
		rearrange(padded) // again, now that the paragraphs know their width
	}}, padded)
	p.scroll = container.NewScroll(p.content)
	return p
}

func (p *formPage) settle() {
	rearrange(p.content)
	p.scroll.Refresh()
	rearrange(p.content)
}

// newWideButton has its text at the left, and cuts it short rather than grow.
func newWideButton(in *input, name string, action func(), trailing ...fyne.CanvasObject) *button {
	b := newButton(in, name, "", glyphNone, lookPlain, action)
	b.face.text = newElided(1, fontBody, inkText)
	b.face.root.Objects[2] = inset(9, 0, across(6, append([]fyne.CanvasObject{b.face.icon, grow(b.face.text)}, trailing...)...))
	return b
}

// setChecked draws a check, or one button of a row of which one is chosen.
func setChecked(b *button, on bool, off glyph) {
	if on {
		b.face.set(b.face.text.text, glyphCheck, filled(inkBlue))
	} else {
		b.face.set(b.face.text.text, off, lookPlain)
	}
}

// stepper is a number between two buttons.
type stepper struct {
	root       *fyne.Container
	less, more *button
	value      *label
}

func newStepper(in *input, name string, step func(by int)) *stepper {
	s := &stepper{value: newLabel("", fontBold, inkText)}
	s.value.align = fyne.TextAlignCenter
	s.less = newButton(in, name+":less", "", glyphMinus, lookPlain, func() { step(-1) })
	s.more = newButton(in, name+":more", "", glyphPlus, lookPlain, func() { step(1) })
	s.root = across(4, s.less, atLeast(60, 0, s.value), s.more)
	return s
}

func (s *stepper) set(text string, value, least, most int) {
	s.value.setText(text)
	s.less.offer(value > least, lookPlain)
	s.more.offer(value < most, lookPlain)
}
