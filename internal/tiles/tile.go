// Package tiles loads raster map tiles from an MBTiles file and an XYZ server, in the background.
package tiles

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"net/http"

	"golang.org/x/image/draw"
	"golang.org/x/image/webp"
)

const (
	maxTileBytes = 4 << 20
	maxTileSide  = 1024
	usualSide    = 256
	maxZoom      = 24
)

var (
	errTooLarge = errors.New("a tile larger than the limit of 4 MiB")
	errNoImage  = errors.New("something other than a PNG, JPEG or WebP image")
	errBroken   = errors.New("a damaged image")
)

// key is a tile of Web Mercator's square. Rows count from the north.
type key struct{ z, x, y int }

func (k key) up(levels int) key { return key{k.z - levels, k.x >> levels, k.y >> levels} }

// flipped is the row as TMS counts it, from the south.
func (k key) flipped() int { return 1<<k.z - 1 - k.y }

// decode returns a square of 256, 512 or 1,024 pixels. Its errors can follow "sent" or "holds".
func decode(data []byte) (*image.RGBA, error) {
	if len(data) > maxTileBytes {
		return nil, errTooLarge
	}
	measure, read := png.DecodeConfig, png.Decode
	switch http.DetectContentType(data) {
	case "image/png":
	case "image/jpeg":
		measure, read = jpeg.DecodeConfig, jpeg.Decode
	case "image/webp":
		measure, read = webp.DecodeConfig, webp.Decode
	default:
		return nil, errNoImage
	}
	size, err := measure(bytes.NewReader(data))
	if err != nil {
		return nil, errBroken
	}
	if size.Width != size.Height || size.Width > maxTileSide {
		return nil, fmt.Errorf("an image of %d×%d pixels, where a tile is a square of at most 1,024", size.Width, size.Height)
	}
	source, err := read(bytes.NewReader(data))
	if err != nil {
		return nil, errBroken
	}
	if side := size.Width; side%usualSide == 0 && side&(side-1) == 0 && side > 0 {
		tile := square(side)
		draw.Draw(tile, tile.Rect, source, source.Bounds().Min, draw.Src)
		return tile, nil
	}
	tile := square(usualSide) // some servers send one pixel for open sea
	draw.ApproxBiLinear.Scale(tile, tile.Rect, source, source.Bounds(), draw.Src, nil)
	return tile, nil
}

func square(side int) *image.RGBA { return image.NewRGBA(image.Rect(0, 0, side, side)) }

// part is where tile k lies in the image of its ancestor some levels up.
func part(side int, k key, levels int) image.Rectangle {
	side >>= levels
	corner := image.Pt(k.x&(1<<levels-1), k.y&(1<<levels-1)).Mul(side)
	return image.Rectangle{Min: corner, Max: corner.Add(image.Pt(side, side))}
}
