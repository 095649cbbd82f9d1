package ui

import (
	"math"
	"sort"
	"strings"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

type font struct {
	size fyne.ThemeSizeName
	bold bool
}

var (
	fontSmall     = font{theme.SizeNameCaptionText, false}
	fontSmallBold = font{theme.SizeNameCaptionText, true}
	fontBody      = font{theme.SizeNameText, false}
	fontBold      = font{theme.SizeNameText, true}
	fontTitle     = font{theme.SizeNameSubHeadingText, true}
	fontTag       = font{sizeTag, true}
	fontLarge     = font{theme.SizeNameHeadingText, true}
)

// sizeTag is for the capitals on a compact tile. It is not one of Fyne's sizes.
const sizeTag fyne.ThemeSizeName = "tag"

func (f font) points() float32 {
	if f.size == sizeTag {
		return theme.CaptionTextSize() * 0.875
	}
	return theme.Size(f.size)
}

// oneLine turns line breaks and other control characters into spaces.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

func (f font) measure(text string) fyne.Size {
	size := fyne.MeasureText(oneLine(text), f.points(), fyne.TextStyle{Bold: f.bold})
	return fyne.NewSize(float32(math.Ceil(float64(size.Width))), float32(math.Ceil(float64(size.Height))))
}

// maxLabelRunes is more than any label has room for. It bounds the work that an overlong name can cause.
const maxLabelRunes = 500

// label is plain text with no padding, centred vertically. It is far lighter than widget.Label, and takes any ink.
type label struct {
	widget.BaseWidget
	text  string
	ink   ink
	font  font
	align fyne.TextAlign
	// lines is how far the text may wrap before it is cut short. With 0 the label asks for its full width instead.
	lines int
	// least is zero until the label has a renderer. Until then no text is measured, which is slow.
	least fyne.Size
}

// newLabel is for the console's own words, which are never cut short.
func newLabel(text string, f font, color ink) *label {
	l := &label{text: text, font: f, ink: color}
	l.ExtendBaseWidget(l)
	return l
}

// newElided is for names and sentences. However long they are, they cannot push the layout about.
func newElided(lines int, f font, color ink) *label {
	l := newLabel("", f, color)
	l.lines = lines
	return l
}

func (l *label) setText(text string) { l.set(text, l.ink) }

func (l *label) set(text string, color ink) {
	if text != l.text || color != l.ink {
		l.text, l.ink = text, color
		l.Refresh()
	}
}

func (l *label) Refresh() {
	if !l.least.IsZero() {
		l.BaseWidget.Refresh()
	}
}

func (l *label) MinSize() fyne.Size {
	if l.least.IsZero() {
		return l.BaseWidget.MinSize()
	}
	return l.least
}

func (l *label) CreateRenderer() fyne.WidgetRenderer {
	r := &labelRenderer{label: l}
	for range max(l.lines, 1) {
		r.rows = append(r.rows, &canvas.Text{})
	}
	r.Refresh()
	return r
}

type labelRenderer struct {
	label *label
	rows  []fyne.CanvasObject
}

func (r *labelRenderer) Destroy()                     {}
func (r *labelRenderer) Objects() []fyne.CanvasObject { return r.rows }
func (r *labelRenderer) MinSize() fyne.Size           { return r.label.least }

func (r *labelRenderer) Refresh() {
	l := r.label
	l.least = fyne.NewSize(0, l.font.measure("M").Height*float32(len(r.rows)))
	if l.lines == 0 {
		l.least.Width = l.font.measure(l.text).Width
	}
	r.Layout(l.Size())
}

func (r *labelRenderer) Layout(size fyne.Size) {
	l := r.label
	lines := []string{oneLine(l.text)}
	if l.lines > 0 {
		lines = wrap(l.text, l.font, size.Width, l.lines)
	}
	height := l.least.Height / float32(len(r.rows))
	top := float32(math.Floor(float64(size.Height-height*float32(len(lines))) / 2))
	for i, object := range r.rows {
		row := object.(*canvas.Text)
		text := ""
		if i < len(lines) {
			text = lines[i]
		}
		if color, points := colorOf(l.ink), l.font.points(); text != row.Text || color != row.Color || points != row.TextSize {
			row.Text, row.Color, row.TextSize = text, color, points
			row.TextStyle.Bold, row.Alignment = l.font.bold, l.align
			row.Refresh()
		}
		place(row, fyne.NewPos(0, top+height*float32(i)), fyne.NewSize(size.Width, height))
	}
}

// wrap breaks text at spaces into at most limit lines, and ends the last with an ellipsis if some is left over.
func wrap(text string, f font, width float32, limit int) []string {
	if width <= 0 {
		return nil
	}
	rest := []rune(strings.Join(strings.Fields(oneLine(text)), " "))
	rest = rest[:min(len(rest), maxLabelRunes)]
	var lines []string
	for f.measure(string(rest)).Width > width {
		fits := sort.Search(len(rest), func(n int) bool { return f.measure(string(rest[:n+1])+"…").Width > width })
		head := string(rest[:fits])
		if len(lines) == limit-1 {
			return append(lines, strings.TrimRight(head, " ,")+"…")
		}
		if space := strings.LastIndexByte(head, ' '); space > 0 {
			head = head[:space]
		}
		lines = append(lines, head)
		rest = []rune(strings.TrimLeft(string(rest)[len(head):], " "))
	}
	return append(lines, string(rest))
}
