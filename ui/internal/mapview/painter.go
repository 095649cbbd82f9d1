package mapview

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/srwiley/rasterx"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// painter draws antialiased shapes on an image. It takes Fyne's units, and keeps its buffers between drawings.
type painter struct {
	image   *image.RGBA
	density float64 // pixels to a unit

	path   outline
	raster vector.Rasterizer
	mask   []uint8
}

// outline records closed contours in pixels. It is the rasterx.Scanner that strokes are sent to, because the one that
// rasterx brings goes over the whole image for every shape.
type outline struct {
	points []vec
	starts []bool
}

func (o *outline) add(p vec, start bool) {
	o.points, o.starts = append(o.points, p), append(o.starts, start)
}

func (o *outline) Start(p fixed.Point26_6)          { o.add(vec{float64(p.X) / 64, float64(p.Y) / 64}, true) }
func (o *outline) Line(p fixed.Point26_6)           { o.add(vec{float64(p.X) / 64, float64(p.Y) / 64}, false) }
func (o *outline) Clear()                           { o.points, o.starts = o.points[:0], o.starts[:0] }
func (*outline) Draw()                              {}
func (*outline) GetPathExtent() fixed.Rectangle26_6 { return fixed.Rectangle26_6{} }
func (*outline) SetBounds(int, int)                 {}
func (*outline) SetColor(any)                       {}
func (*outline) SetWinding(bool)                    {}
func (*outline) SetClip(image.Rectangle)            {}

// resize keeps the image if it has the size already, whatever is on it.
func (p *painter) resize(pixels image.Point, density float64) {
	if p.density = density; p.image == nil || p.image.Rect.Size() != pixels {
		p.image = image.NewRGBA(image.Rectangle{Max: pixels})
	}
}

func (p *painter) clear(c color.NRGBA) {
	draw.Draw(p.image, p.image.Rect, image.NewUniform(c), image.Point{}, draw.Src)
}

// reach is the image with room for the widest pen. Shapes are cut to it, so that zooming in costs nothing.
func (p *painter) reach() rect {
	return rect{max: vec{float64(p.image.Rect.Dx()), float64(p.image.Rect.Dy())}.times(1 / p.density)}.grown(80)
}

func (r rect) bound() orb.Bound {
	return orb.Bound{Min: orb.Point{r.min.x, r.min.y}, Max: orb.Point{r.max.x, r.max.y}}
}

func orbLine(line []vec) orb.LineString {
	out := make(orb.LineString, len(line))
	for i, v := range line {
		out[i] = orb.Point{v.x, v.y}
	}
	return out
}

func closed(ring []vec) []vec {
	if len(ring) == 0 {
		return nil
	}
	return append(ring[:len(ring):len(ring)], ring[0])
}

// fill paints rings. One that winds against the ring around it is a hole.
func (p *painter) fill(c color.NRGBA, rings ...[]vec) {
	reach := p.reach().bound()
	for _, ring := range rings {
		if len(ring) < 3 {
			continue
		}
		for i, v := range clip.Ring(reach, orb.Ring(orbLine(closed(ring)))) {
			p.path.add(vec{v[0], v[1]}.times(p.density), i == 0)
		}
	}
	p.paint(c)
}

// pen is a way to draw a line. With no dash the line is solid, and has round ends.
type pen struct {
	color     color.NRGBA
	width     float64
	dash, gap float64
}

func solid(c color.NRGBA, width float64) pen { return pen{color: c, width: width} }

func (p *painter) stroke(with pen, lines ...[]vec) {
	var dashes []float64
	ends := rasterx.RoundCap
	if with.dash > 0 {
		dashes, ends = []float64{with.dash * p.density, with.gap * p.density}, rasterx.ButtCap
	}
	dasher := rasterx.NewDasher(0, 0, &p.path)
	dasher.SetStroke(fixed.Int26_6(with.width*p.density*64), 2<<6, ends, ends, rasterx.FlatGap, rasterx.MiterClip, dashes, 0)
	reach := p.reach().bound()
	for _, line := range lines {
		for _, part := range clip.LineString(reach, orbLine(line)) {
			var last fixed.Point26_6
			for i, v := range part {
				at := rasterx.ToFixedP(v[0]*p.density, v[1]*p.density)
				if i == 0 {
					dasher.Start(at)
				} else if at != last {
					dasher.Line(at)
				}
				last = at
			}
			dasher.Stop(false)
		}
	}
	p.paint(with.color)
}

// paint fills the recorded path, touching only the pixels in its box.
func (p *painter) paint(c color.NRGBA) {
	defer p.path.Clear()
	if len(p.path.points) == 0 {
		return
	}
	b := boundsOf(p.path.points).grown(1)
	box := image.Rect(int(b.min.x), int(b.min.y), int(b.max.x)+1, int(b.max.y)+1).Intersect(p.image.Rect)
	if box.Empty() {
		return
	}
	width, height := box.Dx(), box.Dy()
	p.raster.Reset(width, height)
	p.raster.DrawOp = draw.Src
	for i, v := range p.path.points {
		if x, y := float32(v.x)-float32(box.Min.X), float32(v.y)-float32(box.Min.Y); p.path.starts[i] {
			p.raster.MoveTo(x, y)
		} else {
			p.raster.LineTo(x, y)
		}
	}
	if len(p.mask) < width*height {
		p.mask = make([]uint8, width*height)
	}
	// Coverage alone is the rasteriser's fast path, and most of it is then empty.
	mask := &image.Alpha{Pix: p.mask[:width*height], Stride: width, Rect: image.Rect(0, 0, width, height)}
	p.raster.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	for y := range height {
		blend(p.image.Pix[p.image.PixOffset(box.Min.X, box.Min.Y+y):], mask.Pix[y*width:(y+1)*width], c)
	}
}

func blend(row, coverage []uint8, c color.NRGBA) {
	const noise = 2 // the rasteriser's rounding errors add up along the image
	for x, covered := range coverage {
		if covered <= noise {
			continue
		}
		a := uint32(covered) * uint32(c.A) / 255
		pixel := row[4*x : 4*x+4 : 4*x+4]
		pixel[0] = uint8((uint32(c.R)*a + uint32(pixel[0])*(255-a)) / 255)
		pixel[1] = uint8((uint32(c.G)*a + uint32(pixel[1])*(255-a)) / 255)
		pixel[2] = uint8((uint32(c.B)*a + uint32(pixel[2])*(255-a)) / 255)
		pixel[3] = uint8((255*a + uint32(pixel[3])*(255-a)) / 255)
	}
}

func disc(centre vec, radius float64) []vec { return regular(centre, radius, 32) }

// regular is a regular polygon with a corner at the top.
func regular(centre vec, radius float64, corners int) []vec {
	ring := make([]vec, corners)
	for i := range ring {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(corners))
		ring[i] = centre.plus(vec{sin, -cos}.times(radius))
	}
	return ring
}

// encloses uses the even-odd rule, so that rings within rings are holes.
func encloses(p vec, rings ...[]vec) (inside bool) {
	for _, ring := range rings {
		for i, a := range ring {
			if b := ring[(i+1)%len(ring)]; (a.y > p.y) != (b.y > p.y) && p.x < a.x+(p.y-a.y)/(b.y-a.y)*(b.x-a.x) {
				inside = !inside
			}
		}
	}
	return inside
}
