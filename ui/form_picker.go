package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

type pickerOption struct{ value, text string }

// picker unfolds its options within the page, since a menu would take the PTT keys.
type picker struct {
	in            *input
	root, list    *fyne.Container
	head          *button
	arrow         *icon
	options       []pickerOption
	onPick        func(pickerOption)
	onFoldChanged func()
}

func newPicker(in *input, name string, columns int, onPick func(pickerOption), onFoldChanged func()) *picker {
	p := &picker{in: in, arrow: newIcon(16, glyphFold, inkMuted), list: container.NewGridWithColumns(columns), onPick: onPick, onFoldChanged: onFoldChanged}
	p.head = newWideButton(in, name, func() { p.unfold(!p.list.Visible()) }, p.arrow)
	p.list.Hide()
	p.root = down(2, p.head, p.list)
	return p
}

func (p *picker) unfold(open bool) {
	if open == p.list.Visible() {
		return
	}
	if p.holdsFocus() {
		p.in.canvas.Focus(p.head)
	}
	showIf(p.list, open)
	p.arrow.set(map[bool]glyph{false: glyphFold, true: glyphUp}[open], inkMuted)
	p.onFoldChanged()
}

func (p *picker) holdsFocus() bool {
	return slices.ContainsFunc(p.list.Objects, func(o fyne.CanvasObject) bool { return o.(*button).focused })
}

func (p *picker) set(options []pickerOption, chosen string) {
	if !slices.Equal(options, p.options) {
		if p.holdsFocus() {
			p.in.canvas.Focus(p.head)
		}
		p.options, p.list.Objects = options, nil
		for _, o := range options {
			p.list.Objects = append(p.list.Objects, newWideButton(p.in, p.head.name+":"+o.text, func() {
				p.unfold(false)
				p.onPick(o)
			}))
		}
	}
	for i, o := range options {
		g, l := glyphEmpty, look{inkCard, inkText}
		if o.value == chosen {
			g, l = glyphCheck, look{inkTint, inkText}
			p.head.face.set(o.text, glyphNone, lookPlain)
		}
		p.list.Objects[i].(*button).face.set(o.text, g, l)
	}
}
