package ui

import (
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"muster/internal/view"
)

const rungGap = 6

// rungTime is the room of a rung's time.
func rungTime(children ...fyne.CanvasObject) *fyne.Container { return atLeast(78, 0, children...) }

// rung is one message of a ladder: an arrow between the desk's line and the server's, with its name above it.
type rung struct {
	surface
	step       view.TraceStep
	back       *box
	time, text *label
	drawing    *fyne.Container
	// strokes are the two lifelines, the arrow's shaft and its two barbs.
	strokes [5]*canvas.Line
}

func newRung(in *input) *rung {
	r := &rung{back: newBox(4, boxStyle{}), time: newLabel("", fontSmall, inkMuted), text: newElided(1, fontSmallBold, inkText)}
	r.in, r.onClick = in, func() { report(in.intents.Trace.ShowStep, r.step.Number) }
	r.text.align = fyne.TextAlignCenter
	parts := []fyne.CanvasObject{r.text}
	for i := range r.strokes {
		r.strokes[i] = &canvas.Line{StrokeWidth: 1.5}
		parts = append(parts, r.strokes[i])
	}
	r.drawing = container.New(arranged{func() fyne.Size { return r.text.MinSize().AddWidthHeight(0, 6) }, r.draw}, parts...)
	r.content = container.NewStack(r.back, inset(4, 0, across(rungGap, rungTime(r.time), grow(r.drawing))))
	r.ExtendBaseWidget(r)
	return r
}

func (r *rung) show(step view.TraceStep, chosen, cursor bool) {
	r.step = step
	r.back.set(chosenStyle(chosen, cursor))
	r.time.setText(step.Time.Format("15:04:05.000"))
	r.text.set(joinWords(step.Name, step.Detail), r.ink())
	rearrange(r.content)
}

func chosenStyle(chosen, cursor bool) boxStyle {
	style := emphasis(false, cursor)
	if chosen {
		style.fill = inkTint
	}
	return style
}

func (r *rung) ink() ink {
	switch {
	case r.step.Failure:
		return inkRed
	case r.step.Floor:
		return inkGreen
	default:
		return inkText
	}
}

func (r *rung) draw(size fyne.Size) {
	const margin, barb = 10, 3.5
	left, right, y := float32(margin), size.Width-margin, min(size.Height, size.Height/2+r.text.MinSize().Height/2+barb+2)-barb-1
	height := r.text.MinSize().Height // the name sits on its arrow, however tall the row
	place(r.text, fyne.NewPos(left+4, max(y-height-1.5, 0)), fyne.NewSize(max(right-left-8, 0), height))
	tip, back := left, float32(2*barb)
	if r.step.Sent {
		tip, back = right, -back
	}
	below := size.Height + theme.Padding() // so that the lifelines run on through the gap between rows
	for i, ends := range [5][4]float32{{left, 0, left, below}, {right, 0, right, below}, {left, y, right, y}, {tip, y, tip + back, y - barb}, {tip, y, tip + back, y + barb}} {
		line := r.strokes[i]
		line.Position1, line.Position2, line.StrokeColor = fyne.NewPos(ends[0], ends[1]), fyne.NewPos(ends[2], ends[3]), colorOf(r.ink())
		if i < 2 {
			line.StrokeColor = colorOf(inkEdge)
		}
		line.Refresh()
	}
}

// textPane shows text of any length in a fixed pitch, broken at its width.
type textPane struct {
	list    *list
	text    string
	columns int
	lines   []string
}

type textRow struct {
	area
	text *canvas.Text
}

var fixedPitch = fyne.TextStyle{Monospace: true}

func newTextPane(in *input, name string) *textPane {
	p := &textPane{}
	p.list = newList(in, name, func() int { return len(p.lines) }, func() *textRow {
		row := &textRow{text: &canvas.Text{TextStyle: fixedPitch, TextSize: fontSmall.points()}}
		least := func() fyne.Size { return fyne.NewSize(0, fontSmall.points()) }
		row.content = container.New(arranged{least, row.text.Resize}, row.text)
		row.ExtendBaseWidget(row)
		return row
	}, func(i int, row *textRow) {
		row.name, row.text.Text, row.text.Color, row.text.TextSize = name+":"+strconv.Itoa(i), p.lines[i], colorOf(inkText), fontSmall.points()
		row.text.Refresh()
	})
	return p
}

func (p *textPane) show(text string) {
	const sample = "0123456789"
	pitch := fyne.MeasureText(sample, fontSmall.points(), fixedPitch).Width / float32(len(sample))
	columns := max(int((p.list.Size().Width-theme.ScrollBarSize())/pitch), len(sample))
	if text == p.text && columns == p.columns {
		return
	}
	if text != p.text {
		p.list.ScrollToOffset(0)
	}
	p.text, p.columns, p.lines = text, columns, nil
	for line := range strings.Lines(text) {
		if line = strings.TrimRight(oneLine(line), " "); line == "" {
			p.lines = append(p.lines, "")
		}
		for part := range slices.Chunk([]rune(line), columns) {
			p.lines = append(p.lines, string(part))
		}
	}
	p.list.reload()
}
