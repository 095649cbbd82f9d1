package mapview

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

const (
	inset         = 6
	buttonHeight  = 28
	toolbarBottom = inset + buttonHeight + 2
	footer        = 26 // the height of the scale bar and the hint
)

// tool is what the primary button does on open ground.
type tool int

const (
	toolCircle tool = iota
	toolPolygon
	toolPan
)

type toolbar struct {
	m     *Map
	tools [3]*button // by tool, from the left
	zoom  [3]*button // from the right
}

func newToolbar(m *Map) *toolbar {
	choose := func(t tool) func() { return func() { m.choose(t) } }
	zoom := func(factor float64) func() { return func() { m.Zoom(factor) } }
	return &toolbar{
		m: m,
		tools: [3]*button{
			newButton("map:circle", "Circle", choose(toolCircle), closed(disc(vec{}, 6)), closed(disc(vec{}, 0.7))),
			newButton("map:polygon", "Polygon", choose(toolPolygon), trace(-6, -2, 0, -6, 6, -3.5, 4.5, 5.5, -3.5, 5, -6, -2)),
			newButton("map:pan", "Pan", choose(toolPan), trace(-6.5, 0, 6.5, 0), trace(0, -6.5, 0, 6.5),
				trace(-2, -4.5, 0, -6.5, 2, -4.5), trace(-2, 4.5, 0, 6.5, 2, 4.5), trace(-4.5, -2, -6.5, 0, -4.5, 2), trace(4.5, -2, 6.5, 0, 4.5, 2)),
		},
		zoom: [3]*button{
			newButton("map:fit", "Fit", m.Fit, trace(-6, -2, -6, -5, -3, -5), trace(6, -2, 6, -5, 3, -5), trace(-6, 2, -6, 5, -3, 5), trace(6, 2, 6, 5, 3, 5)),
			newButton("map:zoom-in", "", zoom(2), trace(-5, 0, 5, 0), trace(0, -5, 0, 5)),
			newButton("map:zoom-out", "", zoom(0.5), trace(-5, 0, 5, 0)),
		},
	}
}

func (t *toolbar) arrange(f *frame) (objects []fyne.CanvasObject) {
	left, right := float64(inset), f.view.size.x-inset
	for i, b := range t.tools {
		if t.m.OnPlace != nil {
			break
		}
		objects = append(objects, b.arrange(f, left, t.m.tool == tool(i))...)
		left += b.width() + 2
	}
	for _, b := range t.zoom {
		right -= b.width()
		objects = append(objects, b.arrange(f, right, false)...)
		right -= 2
	}
	return objects
}

// button never takes the focus. It acts on the press: once the hand moves two pixels, Fyne starts a drag on the map
// beneath and sends the release there.
type button struct {
	widget.BaseWidget
	name, text string
	icon       drawing
	action     func()
	plate      canvas.Rectangle
	hover      canvas.Rectangle
}

func newButton(name, text string, action func(), icon ...[]vec) *button {
	b := &button{name: name, text: text, icon: icon, action: action}
	b.plate.CornerRadius, b.plate.StrokeWidth, b.hover.CornerRadius = 5, 1, 5
	b.hover.Hide()
	b.ExtendBaseWidget(b)
	return b
}

func (b *button) ControlName() string { return b.name }

func (b *button) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(&fyne.Container{Objects: []fyne.CanvasObject{&b.plate, &b.hover}})
}

func (b *button) caption(ink color.NRGBA) tag {
	return tag{text: b.text, size: 12, bold: true, ink: ink}
}

func (b *button) width() float64 {
	if b.text == "" {
		return buttonHeight
	}
	return 26 + b.caption(color.NRGBA{}).measure().x
}

func (b *button) arrange(f *frame, x float64, chosen bool) []fyne.CanvasObject {
	c := &f.colours
	fill, edge, ink := c.card, c.edge, c.text
	if chosen {
		fill, edge, ink = c.blue, c.blue, c.onFill
	}
	box := rect{vec{x, inset}, vec{x + b.width(), inset + buttonHeight}}
	f.taken = append(f.taken, box.grown(2))
	b.plate.FillColor, b.plate.StrokeColor, b.hover.FillColor = fill, edge, faded(c.text, 0.12)
	b.Move(box.min.position())
	for _, o := range []fyne.CanvasObject{b, &b.plate, &b.hover} {
		o.Resize(box.size().size())
	}
	objects := []fyne.CanvasObject{b, f.symbol(iconSymbol{&b.icon, ink}, box.min.plus(vec{buttonHeight / 2, buttonHeight / 2}))}
	if caption := b.caption(ink); b.text != "" {
		objects = append(objects, f.tag(caption, around(box.centre().plus(vec{9, 0}), caption.measure()))...)
	}
	return objects
}

func (b *button) MouseDown(ev *desktop.MouseEvent) {
	if ev.Button == desktop.MouseButtonPrimary {
		b.action()
	}
}

func (b *button) MouseUp(*desktop.MouseEvent)    {}
func (b *button) MouseIn(*desktop.MouseEvent)    { b.hover.Show(); b.hover.Refresh() }
func (b *button) MouseMoved(*desktop.MouseEvent) {}
func (b *button) MouseOut()                      { b.hover.Hide(); b.plate.Refresh() }
func (b *button) Cursor() desktop.Cursor         { return desktop.DefaultCursor }
