package mapview

import (
	"encoding/binary"
	"image"
	"image/color"
	"math"
	"strings"

	"muster/internal/mcptt/geo"
)

// TileSource gives raster tiles without ever waiting for one. It is the same as ui.TileSource, which describes it.
type TileSource interface {
	TileSide() int
	Tiles(zoom int, span image.Rectangle) []*image.RGBA
}

// Tiles is a raster ground.
type Tiles struct {
	Source      TileSource // nil for none
	Edition     int        // changes when the source has more to show
	Attribution string
	// SouthWest and NorthEast are what the source covers. They are equal where that is unknown.
	SouthWest, NorthEast geo.Point
}

// tiled reports whether the ground is tiles. A base map outranks them.
func (s *Scene) tiled() bool { return s.Base == nil && s.Tiles.Source != nil }

// drawTiles places tiles by the same viewport as everything else, to a fraction of a pixel.
func drawTiles(p *painter, v viewport, c *palette, source TileSource) {
	// A dense screen shows a large tile pixel for pixel, but a small one keeps its size, or its names could not be read.
	side := max(float64(source.TileSide())/p.density, 256)
	zoom := max(int(math.Floor(math.Log2(v.scale/side)+0.5)), 0)
	n := math.Exp2(float64(zoom))
	from, to := v.world(vec{}).times(n), v.world(v.size).times(n)
	span := image.Rect(int(math.Floor(from.x)), int(math.Floor(from.y)), int(math.Ceil(to.x)), int(math.Ceil(to.y)))
	corner := func(x, y int) vec { return v.screen(vec{float64(x) / n, float64(y) / n}).times(p.density) }
	for i, tile := range source.Tiles(zoom, span) {
		if x, y := span.Min.X+i%span.Dx(), span.Min.Y+i/span.Dx(); tile != nil && !tile.Rect.Empty() {
			stretch(p.image, rect{corner(x, y), corner(x+1, y+1)}, tile, c.ground, c.tileStrength)
		}
	}
}

// tap is the two source pixels that a pixel lies between, and the second one's share of 256.
type tap struct {
	first, second int
	share         uint64
}

// taps returns the first pixel whose middle is between from and to, and a tap for each one that is.
func taps(from, to float64, limit, pixels int) (start int, all []tap) {
	start = max(int(math.Ceil(from-0.5)), 0)
	for i := start; i < min(int(math.Ceil(to-0.5)), limit); i++ {
		at := max((float64(i)+0.5-from)/(to-from)*float64(pixels)-0.5, 0)
		all = append(all, tap{int(at), min(int(at)+1, pixels-1), uint64((at - math.Floor(at)) * 256)})
	}
	return start, all
}

// lanes is a pixel with each channel in 16 bits of one word, so that one multiplication scales all four.
const lanes = 0x00ff_00ff_00ff_00ff

func spread(pixel uint32) uint64 { return (uint64(pixel) | uint64(pixel)<<24) & lanes }

func mix(a, b, share uint64) uint64 { return (a*(256-share) + b*share) >> 8 & lanes }

// stretch draws a tile bilinearly, faded towards the ground to a strength out of 256. It runs over every pixel at
// every step of a pan, and x/image/draw would do that in floating point, with a second pass for the fading.
func stretch(dst *image.RGBA, box rect, tile *image.RGBA, ground color.NRGBA, strength uint64) {
	left, columns := taps(box.min.x, box.max.x, dst.Rect.Dx(), tile.Rect.Dx())
	top, rows := taps(box.min.y, box.max.y, dst.Rect.Dy(), tile.Rect.Dy())
	if len(columns) == 0 {
		return
	}
	under := spread(binary.LittleEndian.Uint32([]byte{ground.R, ground.G, ground.B, 0}))
	line := make([]uint64, tile.Rect.Dx())
	for y, row := range rows {
		above, below := tile.Pix[row.first*tile.Stride:], tile.Pix[row.second*tile.Stride:]
		for x := columns[0].first; x <= columns[len(columns)-1].second; x++ {
			pixel := mix(spread(binary.LittleEndian.Uint32(above[4*x:])), spread(binary.LittleEndian.Uint32(below[4*x:])), row.share)
			pixel += under * (255 - pixel>>48) >> 8 & lanes // what the tile leaves transparent
			line[x] = mix(under, pixel, strength)
		}
		out := dst.Pix[dst.PixOffset(left, top+y):]
		for x, column := range columns {
			pixel := mix(line[column.first], line[column.second], column.share)
			binary.LittleEndian.PutUint32(out[4*x:], uint32(pixel|pixel>>24)|0xff<<24)
		}
	}
}

// wrapped breaks a tag into lines that fit a width.
func (t tag) wrapped(width float64) (lines []tag) {
	for word := range strings.FieldsSeq(t.text) {
		line := t
		if n := len(lines); n > 0 {
			if line.text = lines[n-1].text + " " + word; line.measure().x <= width {
				lines[n-1] = line
				continue
			}
		}
		line.text = word
		lines = append(lines, line)
	}
	return lines
}
