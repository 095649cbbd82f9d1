package view

import (
	"image"

	"muster/internal/mcptt/geo"
)

// Map is what the map shows besides units and criteria.
type Map struct {
	// Ground is GeoJSON with streets, water and rail. Without any that can be read, the map draws Tiles, or a grid.
	Ground []byte
	Tiles  MapTiles
	Areas  []Area
	// Located is marked with cross-hairs. The map centres on it whenever it changes.
	Located *geo.Point
	// Warning says on the map, in a few words, that something is missing from it.
	Warning string
}

// MapTiles is a ground of raster tiles.
type MapTiles struct {
	// Source is nil for none. It is compared with ==, so make it a pointer.
	Source TileSource
	// Edition must change when Source has more to show. The map then asks again.
	Edition int
	// Attribution is plain text, and is always shown with the tiles.
	Attribution string
	// SouthWest and NorthEast are where the map opens if it has no units and no areas. They are equal if unknown.
	SouthWest, NorthEast geo.Point
}

// TileSource gives square tiles of Web Mercator, numbered from the north-west as in XYZ addresses. It is called while
// the window is drawn, so it must never wait for a disk or a network.
type TileSource interface {
	// TileSide is how many pixels wide a tile is meant to be shown, such as 256.
	TileSide() int
	// Tiles returns an image of any size, or nil, for each column and row of the span in view, row by row. The span may
	// reach past the world's edges. An image that has been returned must never change.
	Tiles(zoom int, span image.Rectangle) []*image.RGBA
}

// Area is a named part of the map. Each of its polygons is an outer ring and then its holes.
type Area struct {
	Name     string
	Polygons [][]geo.Ring
	// An area that the server does not know has one of these: the corners, to five decimals, of the polygon that is
	// called in its place, or a sentence that says why it cannot be called.
	Outline geo.Ring
	Refusal string
}
