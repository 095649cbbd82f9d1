package ui

import (
	"fmt"
	"image"
	"image/color"
	"strings"
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"
	"github.com/fyne-io/oksvg"
	"github.com/srwiley/rasterx"
)

// glyph is SVG on a grid of 16, drawn with a round pen. INK stands for the pen's colour.
type glyph string

const (
	ring  glyph = `<circle cx="8" cy="8" r="6"/>`
	slash glyph = `<path d="M2 2L14 14"/>`

	glyphNone       glyph = ""
	glyphDot        glyph = `<circle cx="8" cy="8" r="3.6" fill="INK"/>`
	glyphRing       glyph = `<circle cx="8" cy="8" r="4"/>`
	glyphDiamond    glyph = `<path d="M8 3.6L12.4 8L8 12.4L3.6 8Z" fill="INK"/>`
	glyphStruck     glyph = `<circle cx="8" cy="8" r="4.6"/><path d="M4.8 11.2L11.2 4.8"/>`
	glyphCheck      glyph = `<path d="M3.5 8.5L6.6 11.5L12.5 4.8"/>`
	glyphCross      glyph = `<path d="M4 4L12 12M12 4L4 12"/>`
	glyphStop       glyph = `<path d="M4.5 4.5H11.5V11.5H4.5Z" fill="INK"/>`
	glyphExit       glyph = `<path d="M6.5 3H3V13H6.5M7 8H13.5M11 5.3L13.7 8L11 10.7"/>`
	glyphDown       glyph = `<path d="M8 3V13M4 9L8 13L12 9"/>`
	glyphSearch     glyph = `<circle cx="7" cy="7" r="4.3"/><path d="M10.3 10.3L14 14"/>`
	glyphWarning    glyph = `<path d="M8 2L14.5 13.5H1.5Z"/><path d="M8 6.5V9M8 11.3V11.4"/>`
	glyphBell       glyph = `<path d="M2.5 11.5H13.5L12 9V6.5C12 1 4 1 4 6.5V9Z"/><path d="M6.8 14H9.2"/>`
	glyphSpeaker    glyph = `<path d="M2 6H4.5L8 3V13L4.5 10H2Z" fill="INK"/><path d="M10.6 6Q11.8 8 10.6 10M12.8 4Q15.4 8 12.8 12"/>`
	glyphMicrophone glyph = `<path d="M6 3.7C6 1 10 1 10 3.7V7.3C10 10 6 10 6 7.3Z" fill="INK"/><path d="M3.3 7.5C3.3 13.3 12.7 13.3 12.7 7.5M8 12V14.7"/>`
	glyphFire       glyph = `<path d="M7.5 1.5C8 4.5 12.8 6 12.8 10C12.8 16 3.2 16 3.2 10C3.2 8.3 4 7 5 6C5.3 7.3 5.8 7.8 6.4 8C7.4 6 6.5 4 7.5 1.5Z"/>`
	glyphMedic      glyph = `<path d="M6 2H10V6H14V10H10V14H6V10H2V6H6Z"/>`
	glyphPolice     glyph = `<path d="M8 1.6L13.4 3.5V8C13.4 11.2 11 13.3 8 14.5C5 13.3 2.6 11.2 2.6 8V3.5Z"/>`
	glyphRail       glyph = `<path d="M5 2H11L12.5 3.5V11.5H3.5V3.5Z"/><path d="M3.5 7H12.5M5.5 11.5L4 14.5M10.5 11.5L12 14.5M6 9.3H6.1M9.9 9.3H10"/>`
	glyphRadio      glyph = `<path d="M4.5 5H11.5V14.3H4.5Z"/><path d="M6.3 5V1.5M7 8H9"/>`
	glyphTag        glyph = `<path d="M2.5 2.5H8L13.7 8.2L8.2 13.7L2.5 8Z"/><path d="M5.5 5.5H5.6"/>`
	glyphLabel      glyph = `<path d="M4 2.5H12V13.5L8 10.5L4 13.5Z"/>`
	glyphAlias      glyph = `<circle cx="8" cy="5.3" r="2.7"/><path d="M3 13.7C3 8.8 13 8.8 13 13.7"/>`
	glyphPlus       glyph = `<path d="M8 3.5V12.5M3.5 8H12.5"/>`
	glyphMinus      glyph = `<path d="M3.5 8H12.5"/>`
	glyphSwap       glyph = `<path d="M3 5.5H13L10.5 3M13 10.5H3L5.5 13"/>`
	glyphSight      glyph = `<circle cx="8" cy="8" r="4"/><path d="M8 1.5V5M8 11V14.5M1.5 8H5M11 8H14.5"/>`

	glyphBox      glyph = `<path d="M3 3H13V13H3Z"/>`
	glyphLink     glyph = `<circle cx="3.8" cy="8" r="2.2"/><circle cx="12.2" cy="8" r="2.2"/><path d="M6 8H10"/>`
	glyphLock     glyph = `<path d="M3.5 7.5H12.5V14H3.5Z" fill="INK"/><path d="M5.3 7.5V5C5.3 1.3 10.7 1.3 10.7 5V7.5"/>`
	glyphUnlocked glyph = `<path d="M1.5 7.5H10V14H1.5Z"/><path d="M8 7.5V4.5C8 0.8 14 0.8 14 4.5V6"/>`
	glyphUp       glyph = `<path d="M4 10L8 6L12 10"/>`
	glyphFold     glyph = `<path d="M4 6L8 10L12 6"/>`
	glyphPlay     glyph = `<path d="M5 3.5L12.5 8L5 12.5Z" fill="INK"/>`
	glyphHistory  glyph = `<path d="M2.3 8A5.8 5.8 0 1 0 4 3.9L2.3 5.6M2.2 2.6V5.7H5.3M8.2 5V8.2L10.3 9.5"/>`
	glyphSettings glyph = `<path d="M2 4.5H8.5M12.5 4.5H14M2 11.5H3.5M7.5 11.5H14"/><circle cx="10.5" cy="4.5" r="2"/><circle cx="5.5" cy="11.5" r="2"/>`
	glyphKeyboard glyph = `<path d="M1.3 3.5H14.7V12.5H1.3Z"/><path d="M4.3 6.5H4.4M8 6.5H8.1M11.6 6.5H11.7M5 9.7H11"/>`

	glyphClock        = ring + `<path d="M8 4.8V8L10.3 9.5"/>`
	glyphInfo         = ring + `<path d="M8 7.6V11M8 5.1V5.2"/>`
	glyphError        = ring + `<path d="M5.8 5.8L10.2 10.2M10.2 5.8L5.8 10.2"/>`
	glyphNoMicrophone = glyphMicrophone + slash
	glyphNoSpeaker    = glyphSpeaker + slash
)

// sprite is a glyph in one colour, so many pixels square.
type sprite struct {
	glyph glyph
	pen   color.NRGBA
	side  int
}

// sprites holds each one that has been drawn. Fyne would parse an icon's SVG again whenever it is measured or refreshed.
var sprites sync.Map

func (s sprite) image() image.Image {
	if drawn, ok := sprites.Load(s); ok {
		return drawn.(image.Image)
	}
	// The pen's width is in pixels, because the renderer does not scale it with the drawing.
	side := float64(s.side)
	svg := `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">` +
		fmt.Sprintf(`<g fill="none" stroke="INK" stroke-width="%.2f" stroke-linecap="round" stroke-linejoin="round">%s</g></svg>`, side/11, s.glyph)
	drawn := image.NewRGBA(image.Rect(0, 0, s.side, s.side))
	drawing, err := oksvg.ReadIconStream(strings.NewReader(strings.ReplaceAll(svg, "INK", fmt.Sprintf("#%02x%02x%02x", s.pen.R, s.pen.G, s.pen.B))))
	if err != nil {
		fyne.LogError("An icon cannot be drawn", err)
		return drawn
	}
	drawing.SetTarget(0, 0, side, side)
	drawing.Draw(rasterx.NewDasher(s.side, s.side, rasterx.NewScannerGV(s.side, s.side, drawn, drawn.Rect)), 1)
	sprites.Store(s, drawn)
	return drawn
}

// icon is a glyph of a fixed size, centred in whatever room it gets.
type icon struct {
	widget.BaseWidget
	glyph glyph
	ink   ink
	side  float32
}

func newIcon(size float32, g glyph, color ink) *icon {
	i := &icon{glyph: g, ink: color, side: size}
	i.ExtendBaseWidget(i)
	return i
}

func (i *icon) set(g glyph, color ink) {
	if g != i.glyph || color != i.ink {
		i.glyph, i.ink = g, color
		i.Refresh()
	}
}

func (i *icon) MinSize() fyne.Size { return fyne.NewSquareSize(scaled(i.side)) }

func (i *icon) CreateRenderer() fyne.WidgetRenderer {
	r := &iconRenderer{icon: i}
	r.raster.Generator = func(width, _ int) image.Image {
		return sprite{i.glyph, color.NRGBAModel.Convert(colorOf(i.ink)).(color.NRGBA), max(width, 1)}.image()
	}
	r.objects = []fyne.CanvasObject{&r.raster}
	r.Layout(i.Size())
	return r
}

type iconRenderer struct {
	icon    *icon
	raster  canvas.Raster
	objects []fyne.CanvasObject
}

func (r *iconRenderer) Destroy()                     {}
func (r *iconRenderer) Objects() []fyne.CanvasObject { return r.objects }
func (r *iconRenderer) MinSize() fyne.Size           { return r.icon.MinSize() }

func (r *iconRenderer) Layout(size fyne.Size) {
	square := r.MinSize()
	place(&r.raster, fyne.NewPos((size.Width-square.Width)/2, (size.Height-square.Height)/2), square)
}

func (r *iconRenderer) Refresh() {
	r.Layout(r.icon.Size())
	r.raster.Refresh()
}

// cue is a state as a word, a shape and a colour, so that colour never tells it alone.
type cue struct {
	word  string
	glyph glyph
	ink   ink
}

// cueView draws a cue.
type cueView struct {
	root *fyne.Container
	icon *icon
	word *label
}

func newCueView(f font) cueView {
	v := cueView{icon: newIcon(16, glyphNone, inkText), word: newLabel("", f, inkText)}
	v.root = across(5, v.icon, v.word)
	return v
}

func (v cueView) set(c cue) {
	v.icon.set(c.glyph, c.ink)
	v.word.set(c.word, c.ink)
}
