package mapview

import (
	"image"
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
)

// pool keeps a canvas object for each key from one frame to the next, since a new look costs a texture and a move
// costs nothing.
type pool[K comparable, V any] struct{ last, next map[K][]V }

func (p *pool[K, V]) take(key K, create func() V) (v V) {
	if spare := p.last[key]; len(spare) > 0 {
		v, p.last[key] = spare[0], spare[1:]
	} else {
		v = create()
	}
	p.next[key] = append(p.next[key], v)
	return v
}

// turn starts a frame, and lets go of whatever the last one did not use.
func (p *pool[K, V]) turn() { p.last, p.next = p.next, make(map[K][]V, len(p.next)) }

// tag is a line of text on a plate.
type tag struct {
	text       string
	size       float32
	bold       bool
	ink, plate color.NRGBA
}

func (t tag) measure() vec {
	size := fyne.MeasureText(t.text, t.size, fyne.TextStyle{Bold: t.bold})
	return vec{float64(size.Width) + 8, float64(size.Height)}.round()
}

type tagObjects struct {
	plate *canvas.Rectangle
	text  *canvas.Text
}

// stock hands out the canvas objects of a frame.
type stock struct {
	colours palette
	density float64
	sprites map[symbol]*image.RGBA
	images  pool[symbol, *canvas.Image]
	tags    pool[tag, tagObjects]
}

func (s *stock) turn(colours palette, density float64) {
	if colours != s.colours || density != s.density {
		*s = stock{colours: colours, density: density, sprites: map[symbol]*image.RGBA{}}
	}
	s.images.turn()
	s.tags.turn()
}

func (s *stock) symbol(sym symbol, centre vec) fyne.CanvasObject {
	size := vec{sym.side(), sym.side()}
	img := s.images.take(sym, func() *canvas.Image {
		if s.sprites[sym] == nil {
			s.sprites[sym] = rasterise(sym, &s.colours, s.density)
		}
		img := &canvas.Image{Image: s.sprites[sym], ScaleMode: canvas.ImageScaleFastest}
		img.Resize(size.size())
		return img
	})
	img.Move(around(centre, size).min.round().position())
	return img
}

func (s *stock) tag(t tag, box rect) []fyne.CanvasObject {
	o := s.tags.take(t, func() tagObjects {
		o := tagObjects{
			&canvas.Rectangle{FillColor: t.plate, CornerRadius: 3},
			&canvas.Text{Text: t.text, Color: t.ink, TextSize: t.size, TextStyle: fyne.TextStyle{Bold: t.bold}},
		}
		o.plate.Resize(box.size().size())
		o.text.Resize(box.size().minus(vec{8, 0}).size())
		return o
	})
	o.plate.Move(box.min.round().position())
	o.text.Move(box.min.round().plus(vec{4, 0}).position())
	if t.plate.A == 0 {
		return []fyne.CanvasObject{o.text}
	}
	return []fyne.CanvasObject{o.plate, o.text}
}
