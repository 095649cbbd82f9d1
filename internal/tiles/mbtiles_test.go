package tiles

import (
	"database/sql"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var red = color.RGBA{200, 0, 0, 255}

// writeFile makes a file with one tile at zoom 2, column 1 and TMS row 2, which XYZ calls row 1.
func writeFile(t *testing.T, tile []byte, metadata ...string) string {
	dir := t.TempDir()
	db, err := sql.Open("sqlite", filepath.Join(dir, "new"))
	must(t, err)
	_, err = db.Exec(`PRAGMA journal_mode = WAL; CREATE TABLE metadata (name, value); CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)`)
	must(t, err)
	if tile != nil {
		_, err = db.Exec(`INSERT INTO tiles VALUES (2, 1, 2, ?)`, tile)
		must(t, err)
	}
	for i := 0; i < len(metadata); i += 2 {
		_, err = db.Exec(`INSERT INTO metadata VALUES (?, ?)`, metadata[i], metadata[i+1])
		must(t, err)
	}
	must(t, db.Close())
	path := filepath.Join(dir, "Köln #1 100%.mbtiles")
	must(t, os.Rename(filepath.Join(dir, "new"), path))
	return path
}

func open(t *testing.T, path string) *File {
	f, err := OpenFile(t.Context(), path)
	must(t, err)
	t.Cleanup(func() { must(t, f.Close()) })
	return f
}

func TestAFileComesBeforeTheServer(t *testing.T) {
	path := writeFile(t, flatPNG(512, 512, red), "bounds", "-80, 5, -10, 60",
		"attribution", `<a href="https://a.example">&copy; Town</a><br>survey<script>x()</script>`)
	f, server := open(t, path), newMock(t, nil)
	if f.Attribution != "© Town survey" || f.SouthWest.Lon != -80 || f.NorthEast.Lat != 60 || f.MinZoom != 2 || f.MaxZoom != 2 {
		t.Errorf("got %+v", f)
	}
	r := start(t, Config{File: f, Server: server.template(t)})
	r.shows(key{2, 1, 1}, red)
	r.shows(key{2, 1, 2}, colourOf(key{2, 1, 2}))
	if beside, _ := os.ReadDir(filepath.Dir(path)); len(server.requests()) != 1 || r.TileSide() != 512 || len(beside) != 1 {
		t.Errorf("asked for %v; side %d; files %v", server.requests(), r.TileSide(), beside)
	}
}

func TestAFileShowsBeyondItsZoomsAndFindsItsBounds(t *testing.T) {
	f := open(t, writeFile(t, flatPNG(256, 256, red)))
	if sw, ne := f.SouthWest, f.NorthEast; sw.Lon != -90 || sw.Lat != 0 || ne.Lon != 0 || math.Abs(ne.Lat-66.51326) > 1e-5 {
		t.Errorf("the bounds are %v to %v", sw, ne)
	}
	r := start(t, Config{File: f})
	r.shows(key{5, 15, 8}, red)
	if world := r.shows(key{}, color.RGBA{}); world.At(64, 64) != red || world.At(127, 127) != red || world.At(64, 128) == red {
		t.Error("the tile is out of place in the world")
	}
}

func TestBadFilesAreRefusedByName(t *testing.T) {
	rewritten := func(change func([]byte) []byte) string {
		path := writeFile(t, flatPNG(256, 256, red))
		data, err := os.ReadFile(path)
		must(t, err)
		must(t, os.WriteFile(path, change(data), 0o600))
		return path
	}
	for path, want := range map[string]string{
		writeFile(t, []byte("tile"), "format", "pbf"):                           "vector tiles",
		writeFile(t, []byte("\x1f\x8b\x08")):                                    "vector tiles",
		writeFile(t, []byte("GIF89a")):                                          "other than a PNG",
		writeFile(t, nil):                                                       "no tiles",
		rewritten(func(b []byte) []byte { return b[:5000] }):                    "damaged",
		rewritten(func([]byte) []byte { return nil }):                           "not an MBTiles",
		rewritten(func([]byte) []byte { return []byte("some text in a file") }): "not an MBTiles",
		filepath.Join(t.TempDir(), "absent.mbtiles"):                            "cannot open",
		t.TempDir(): "not a file",
	} {
		if _, err := OpenFile(t.Context(), path); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), filepath.Base(path)) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
