package ui

import (
	"image/color"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"muster/internal/view"
)

type boxStyle struct {
	fill, edge ink
	edgeWidth  float32
}

// box is a rectangle that follows the theme.
type box struct {
	widget.BaseWidget
	style boxStyle
	shape canvas.Rectangle
}

func newBox(radius float32, style boxStyle) *box {
	b := &box{style: style}
	b.shape.CornerRadius = radius
	b.ExtendBaseWidget(b)
	return b
}

func (b *box) set(style boxStyle) {
	if style != b.style {
		b.style = style
		b.Refresh()
	}
}

// MinSize spares Fyne's search for the renderer, here and in the other small widgets. It asks thousands of times a frame.
func (b *box) MinSize() fyne.Size { return fyne.NewSquareSize(1) }

func (b *box) paint() {
	b.shape.FillColor, b.shape.StrokeColor, b.shape.StrokeWidth = colorOf(b.style.fill), colorOf(b.style.edge), b.style.edgeWidth
}

func (b *box) CreateRenderer() fyne.WidgetRenderer {
	b.paint()
	return widget.NewSimpleRenderer(&b.shape)
}

func (b *box) Refresh() {
	b.paint()
	b.BaseWidget.Refresh()
}

func newBadge(word string, l look) *fyne.Container {
	return container.NewCenter(container.NewStack(newBox(3, boxStyle{fill: l.fill}), inset(6, 1, newLabel(word, fontSmallBold, l.text))))
}

// kindBadge names a call's kind, and is hidden for a normal one.
type kindBadge struct {
	root *fyne.Container
	back *box
	cue  cueView
}

func newKindBadge() *kindBadge {
	b := &kindBadge{back: newBox(4, boxStyle{}), cue: newCueView(fontSmallBold)}
	b.root = container.NewCenter(container.NewStack(b.back, inset(5, 1, b.cue.root)))
	b.root.Hide()
	return b
}

func (b *kindBadge) set(kind view.CallKind) {
	banner := kindBanners[kind]
	b.back.set(boxStyle{fill: banner.fill})
	b.cue.set(banner.cue)
	showIf(b.root, kind != view.KindNormal)
}

const (
	meterBars    = 10
	meterRangeDB = 50
)

// meter shows a level as a row of bars. A lit bar is also taller, and only bars that change are touched.
type meter struct {
	root *fyne.Container
	bars [meterBars]*box
	lit  int
	// pitch is the distance from one bar to the next.
	pitch int
	ink   ink
}

func newMeter() *meter {
	m := &meter{pitch: 5}
	m.root = container.New(m)
	for i := range m.bars {
		m.bars[i] = newBox(0, boxStyle{fill: inkEdge})
		m.root.Objects = append(m.root.Objects, m.bars[i])
	}
	return m
}

func (m *meter) set(level view.Level, color ink) {
	lit := 0
	if level > 0 {
		lit = int(math.Ceil(meterBars * min(max(1+20*math.Log10(float64(level))/meterRangeDB, 0), 1)))
	}
	if lit == m.lit && color == m.ink {
		return
	}
	m.lit, m.ink = lit, color
	for i, bar := range m.bars {
		if i < lit {
			bar.set(boxStyle{fill: color})
		} else {
			bar.set(boxStyle{fill: inkEdge})
		}
	}
	m.Layout(nil, m.root.Size())
}

func (m *meter) MinSize([]fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(float32(m.pitch*meterBars-m.pitch/2), 12)
}

func (m *meter) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	for i, bar := range m.bars {
		height := float32(4)
		if i < m.lit {
			height = 12
		}
		place(bar, fyne.NewPos(float32(m.pitch*i), float32(int(size.Height-height)/2)), fyne.NewSize(float32(m.pitch-m.pitch/2), height))
	}
}

// area is a named part of the window, and the base of the widgets that are made of other widgets.
type area struct {
	widget.BaseWidget
	name    string
	content *fyne.Container
	styled  themeStamp
}

func newArea(name string, content *fyne.Container) *area {
	a := &area{name: name, content: content}
	a.ExtendBaseWidget(a)
	return a
}

func (a *area) ControlName() string                 { return a.name }
func (a *area) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(a.content) }
func (a *area) inner() *fyne.Container              { return a.content }

// themeStamp tells one theme from another.
type themeStamp struct {
	text  color.Color
	scale float32
}

// restyle redraws a row that lay in a list's pool, out of Fyne's sight, when the theme changed.
func (a *area) restyle() {
	was := a.styled
	if a.styled = (themeStamp{colorOf(inkText), textScale()}); was != a.styled && was.text != nil {
		a.Refresh()
		rearrange(a.content)
	}
}
