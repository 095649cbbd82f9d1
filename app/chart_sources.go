package app

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"muster/internal/tiles"
	"muster/internal/view"
)

// chartSources is what came of a chartChoice. A part that fails leaves the others in use.
type chartSources struct {
	layer    *tiles.Layer // nil without tiles
	ground   view.MapTiles
	areas    []ownArea
	summary  []string
	problems []error
	stamps   [2]fileStamp
}

// fileStamp changes when a file does. It is zero for one that is missing.
type fileStamp struct{ size, modified int64 }

func (c chartChoice) stamps() (stamps [2]fileStamp) {
	for i, path := range []string{c.mbtiles, c.areasFile} {
		if info, err := os.Stat(typedPath(path)); err == nil {
			stamps[i] = fileStamp{info.Size(), info.ModTime().UnixNano()}
		}
	}
	return stamps
}

// typedPath takes off the quotes of Windows' "Copy as path".
func typedPath(path string) string { return strings.Trim(strings.TrimSpace(path), `"`) }

func (c chartChoice) open(ctx context.Context, dir string, onChange func()) chartSources {
	s := chartSources{stamps: c.stamps()}
	s.openTiles(ctx, c, dir, onChange)
	if path := typedPath(c.areasFile); path != "" {
		var err error
		if s.areas, err = readOwnAreas(ctx, path); s.succeeded(err) {
			s.summary = append(s.summary, describeAreas(s.areas, filepath.Base(path))...)
		}
	}
	return s
}

func (s *chartSources) succeeded(err error) bool {
	if err != nil {
		s.problems = append(s.problems, err)
	}
	return err == nil
}

func (s *chartSources) openTiles(ctx context.Context, c chartChoice, dir string, onChange func()) {
	config := tiles.Config{OnChange: onChange}
	if dir != "" {
		config.CacheDir = filepath.Join(dir, "tiles")
	}
	typed := tiles.PlainText(c.attribution)
	credits := []string{typed}
	if path := typedPath(c.mbtiles); path != "" {
		if f, err := tiles.OpenFile(ctx, path); s.succeeded(err) {
			config.File, s.ground.SouthWest, s.ground.NorthEast = f, f.SouthWest, f.NorthEast
			s.summary = append(s.summary, fmt.Sprintf("Tiles from %s, zoom %d to %d.", f.Name, f.MinZoom, f.MaxZoom))
			if credits = []string{f.Attribution, typed}; f.Attribution == "" && typed == "" {
				credits[0] = "Map: " + f.Name
			}
		}
	}
	if strings.TrimSpace(c.tileURL) != "" {
		if server, err := tiles.ParseTemplate(c.tileURL); s.succeeded(err) {
			config.Server = server
			if config.File == nil {
				s.summary = append(s.summary, fmt.Sprintf("Tiles from %s.", server))
			} else {
				s.summary = append(s.summary, fmt.Sprintf("Those that it lacks come from %s.", server))
			}
			if typed == "" {
				credits = append(credits, "Map: "+server.String())
			}
		}
	}
	if config.File != nil || config.Server != nil {
		s.layer = tiles.NewLayer(config)
		s.ground.Source = s.layer
		s.ground.Attribution = strings.Join(slices.Compact(slices.DeleteFunc(credits, func(c string) bool { return c == "" })), " · ")
	}
}

// run loads tiles until ctx ends.
func (s *chartSources) run(ctx context.Context) {
	if s.layer == nil {
		return
	}
	s.layer.Run(ctx)
	if s.layer.File != nil {
		_ = s.layer.File.Close() // nothing was written
	}
}
