package tiles

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"image"
	"math"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/image/draw"
	_ "modernc.org/sqlite" // the driver

	"muster/internal/mcptt/geo"
)

// maxShrink is how many levels above its first zoom a file is still shown. Each reads four times as many tiles.
const maxShrink = 4

var errVector = errors.New("holds vector tiles; export it as raster tiles (PNG, JPEG or WebP)")

// File is a raster MBTiles file, opened for reading only.
type File struct {
	// Name is the file's, without its folder.
	Name                 string
	Attribution          string
	SouthWest, NorthEast geo.Point
	MinZoom, MaxZoom     int

	db        *sql.DB
	side      int
	fromNorth bool
}

// OpenFile checks an MBTiles file and reads what it says of itself. Errors name the file.
func OpenFile(ctx context.Context, path string) (*File, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	f := &File{Name: filepath.Base(path)}
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, fmt.Errorf("cannot open %s: %w", path, errors.Unwrap(err))
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a file", path)
	}
	// Without immutable, SQLite would make files beside one that was written in WAL mode.
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: "mode=ro&immutable=1"}
	if f.db, err = sql.Open("sqlite", address.String()); err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", path, err)
	}
	if err := f.describe(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("the file %s %w", f.Name, err), f.Close())
	}
	return f, nil
}

// Close lets go of the file.
func (f *File) Close() error { return f.db.Close() }

func damaged(err error) error { return fmt.Errorf("is damaged, or not an MBTiles file: %w", err) }

func (f *File) describe(ctx context.Context) error {
	var format, scheme, attribution, bounds string
	for name, value := range map[string]*string{"format": &format, "scheme": &scheme, "attribution": &attribution, "bounds": &bounds} {
		const query = `SELECT coalesce((SELECT substr(value, 1, 8192) FROM metadata WHERE lower(name) = ?), '')`
		if err := f.db.QueryRowContext(ctx, query, name).Scan(value); err != nil {
			return damaged(err)
		}
	}
	if format = strings.ToLower(format); format == "pbf" || format == "mvt" || strings.Contains(format, "vector") {
		return errVector
	}
	f.Attribution, f.fromNorth = PlainText(attribution), strings.EqualFold(scheme, "xyz")

	// The zoom range is taken from the tiles, since the metadata's is optional and outlives a file's trimming.
	var first []byte
	err := f.db.QueryRowContext(ctx, `SELECT zoom_level, (SELECT max(zoom_level) FROM tiles), substr(tile_data, 1, ?) FROM tiles
		WHERE zoom_level = (SELECT min(zoom_level) FROM tiles) AND length(tile_data) > 0 LIMIT 1`, maxTileBytes+1).Scan(&f.MinZoom, &f.MaxZoom, &first)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return errors.New("holds no tiles")
	case err != nil:
		return damaged(err)
	case f.MinZoom < 0 || f.MaxZoom > 30:
		return damaged(fmt.Errorf("zoom levels %d to %d", f.MinZoom, f.MaxZoom))
	case strings.HasPrefix(string(first), "\x1f\x8b"): // gzip
		return errVector
	}
	tile, err := decode(first)
	if err != nil {
		return fmt.Errorf("holds %w", err)
	}
	f.side = tile.Rect.Dx()
	sw, ne := &f.SouthWest, &f.NorthEast
	_, err = fmt.Sscanf(strings.ReplaceAll(bounds, " ", ""), "%g,%g,%g,%g", &sw.Lon, &sw.Lat, &ne.Lon, &ne.Lat)
	if err == nil && sw.Valid() && ne.Valid() && sw.Lat < ne.Lat {
		return nil
	}
	return f.measure(ctx)
}

// measure finds the bounds of a file that does not state them.
func (f *File) measure(ctx context.Context) error {
	var west, east, north, south int
	err := f.db.QueryRowContext(ctx, `SELECT min(tile_column), max(tile_column), min(tile_row), max(tile_row) FROM tiles WHERE zoom_level = ?`,
		f.MaxZoom).Scan(&west, &east, &north, &south)
	if err != nil {
		return damaged(err)
	}
	if !f.fromNorth {
		north, south = key{z: f.MaxZoom, y: south}.flipped(), key{z: f.MaxZoom, y: north}.flipped()
	}
	corner := func(x, y int) geo.Point {
		n := math.Exp2(float64(f.MaxZoom))
		return geo.Point{Lat: math.Atan(math.Sinh(math.Pi*(1-2*float64(y)/n))) * 180 / math.Pi, Lon: float64(x)/n*360 - 180}
	}
	f.SouthWest, f.NorthEast = corner(west, south+1), corner(east+1, north)
	return nil
}

// tile returns nil where the file has none.
func (f *File) tile(ctx context.Context, k key) (*image.RGBA, error) {
	if k.z < f.MinZoom || k.z > f.MaxZoom {
		return nil, nil
	}
	row := k.flipped()
	if f.fromNorth {
		row = k.y
	}
	var data []byte
	err := f.db.QueryRowContext(ctx, `SELECT substr(tile_data, 1, ?) FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?`,
		maxTileBytes+1, k.z, k.x, row).Scan(&data)
	switch {
	case errors.Is(err, sql.ErrNoRows), err == nil && len(data) == 0:
		return nil, nil
	case err != nil:
		return nil, fmt.Errorf("the file %s %w", f.Name, damaged(err))
	}
	tile, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("the file %s holds %w", f.Name, err)
	}
	return tile, nil
}

// shrunk makes a tile above the file's first zoom of those at it, so that a view of the whole file is not empty.
func (f *File) shrunk(ctx context.Context, k key) (whole *image.RGBA, err error) {
	levels := f.MinZoom - k.z
	if levels < 1 || levels > maxShrink {
		return nil, nil
	}
	for i := range 1 << (2 * levels) {
		child := key{f.MinZoom, k.x<<levels + i>>levels, k.y<<levels + i&(1<<levels-1)}
		tile, err := f.tile(ctx, child)
		if err != nil {
			return whole, err
		}
		if tile == nil {
			continue
		}
		if whole == nil {
			whole = square(f.side)
		}
		draw.BiLinear.Scale(whole, part(f.side, child, levels), tile, tile.Rect, draw.Src, nil)
	}
	return whole, nil
}
