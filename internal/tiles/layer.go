package tiles

import (
	"cmp"
	"context"
	"errors"
	"image"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	memoryLimit = 128 << 20
	// maxClimb is how many levels up a stand-in may be. By then a tile is one pixel of it.
	maxClimb = 8
	// Readers are apart from fetchers, so that a server that hangs holds back nothing that is on disk.
	readers, fetchers = 2, 4
)

// Config says where a Layer's tiles come from. With both a file and a server, the file's come first.
type Config struct {
	File   *File
	Server *Template
	// CacheDir is a folder for the server's tiles alone. Without one they are not kept.
	CacheDir string
	// OnChange is called from any goroutine when a tile has come or Problems has changed. It must not wait.
	OnChange func()
}

// Layer holds the tiles of a view, and loads those that it lacks while Run runs.
type Layer struct {
	Config
	client *http.Client
	disk   *disk
	now    func() time.Time
	limit  int

	mu      sync.Mutex // never held while waiting for the disk or the network
	work    sync.Cond
	wanted  []key // the middle of the view first
	view    int   // counts calls of Tiles
	entries map[key]*entry
	bytes   int
	side    int
	health  health

	fileProblem, diskProblem error
}

// entry is what is known of a tile.
type entry struct {
	image *image.RGBA
	view  int // the last that had a use for it
	// read says that the file and the cache have been looked in, and final that the server is not to be asked.
	read, final bool
	// lacking says that the server did not give the tile, so that its parent is worth fetching.
	lacking  bool
	failures int
	due      time.Time          // when to ask the server
	cancel   context.CancelFunc // of the request under way
}

func (e *entry) cost() int {
	const bare = 4096 // well over the truth, to bound the number of entries too
	if e.image == nil {
		return bare
	}
	return bare + len(e.image.Pix)
}

// NewLayer returns a layer that has loaded nothing yet.
func NewLayer(config Config) *Layer {
	l := &Layer{Config: config, client: newClient(), now: time.Now, limit: memoryLimit, entries: map[key]*entry{}}
	l.work.L, l.health.asking = &l.mu, map[*entry]bool{}
	if config.Server != nil && config.CacheDir != "" {
		l.disk = newDisk(config.CacheDir, config.Server)
	}
	if config.File != nil {
		l.side = config.File.side
	} else if config.Server != nil && strings.Contains(config.Server.text, "@2x") {
		l.side = usualSide
	}
	return l
}

// TileSide is how wide a tile is meant to be shown: as wide as the first one was, unless it is marked "@2x".
func (l *Layer) TileSide() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return cmp.Or(l.side, usualSide)
}

// Tiles returns at once an image for each column and row of a span, row by row: the tile, or its part of a coarser
// one, or nil. Columns wrap round the world. The span replaces the last one as what is to be loaded.
func (l *Layer) Tiles(zoom int, span image.Rectangle) []*image.RGBA {
	images := make([]*image.RGBA, span.Dx()*span.Dy())
	if zoom < 0 || zoom > maxZoom {
		return images
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.view++
	distances := map[key]int{}
	for i := range images {
		at := span.Min.Add(image.Pt(i%span.Dx(), i/span.Dx()))
		if at.Y >= 0 && at.Y < 1<<zoom {
			k, off := key{zoom, at.X & (1<<zoom - 1), at.Y}, at.Mul(2).Add(image.Pt(1, 1)).Sub(span.Min.Add(span.Max))
			images[i], distances[k] = l.best(k), off.X*off.X+off.Y*off.Y
		}
	}
	l.wanted = slices.SortedFunc(maps.Keys(distances), func(a, b key) int { return cmp.Compare(distances[a], distances[b]) })
	for e := range l.health.asking {
		if e.view != l.view {
			e.cancel()
		}
	}
	l.work.Broadcast()
	return images
}

func (l *Layer) best(k key) *image.RGBA {
	for levels := range min(k.z, maxClimb) + 1 {
		if e := l.entries[k.up(levels)]; e != nil {
			if e.view = l.view; e.image != nil {
				return e.image.SubImage(part(e.image.Rect.Dx(), k, levels)).(*image.RGBA)
			}
		}
	}
	return nil
}

// Problems says what keeps tiles from loading or from being kept.
func (l *Layer) Problems() []error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.DeleteFunc([]error{l.fileProblem, l.health.problem, l.diskProblem}, func(err error) bool { return err == nil })
}

// note sets a problem, and tells of it if it is news.
func (l *Layer) note(problem *error, err error) {
	same := errors.Is(err, *problem) || err != nil && *problem != nil && err.Error() == (*problem).Error()
	if *problem = err; !same {
		l.OnChange()
	}
}

// keep puts an image in memory, and makes room by dropping the tiles that have been out of view the longest.
func (l *Layer) keep(e *entry, tile *image.RGBA) {
	if tile != nil {
		l.bytes -= e.cost()
		e.image, l.side = tile, cmp.Or(l.side, tile.Rect.Dx())
		l.bytes += e.cost()
		l.OnChange()
	}
	if l.bytes <= l.limit {
		return
	}
	for _, k := range slices.SortedFunc(maps.Keys(l.entries), func(a, b key) int { return cmp.Compare(l.entries[a].view, l.entries[b].view) }) {
		if old := l.entries[k]; l.bytes > l.limit/8*7 && old.view != l.view && old.read && old.cancel == nil {
			l.bytes -= old.cost()
			delete(l.entries, k)
		}
	}
}
