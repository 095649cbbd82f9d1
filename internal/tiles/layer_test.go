package tiles

import (
	"image"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

var place = key{10, 133, 77}

func TestASpanWrapsEastAndWestButNotNorth(t *testing.T) {
	r := start(t, Config{Server: newMock(t, nil).template(t)})
	var got []*image.RGBA
	r.await("two tiles", func() bool { got = r.Tiles(2, image.Rect(-1, -1, 1, 1)); return got[2] != nil && got[3] != nil })
	if got[0] != nil || got[1] != nil || got[2].At(0, 0) != colourOf(key{2, 3, 0}) || got[3].At(0, 0) != colourOf(key{2, 0, 0}) {
		t.Error("the tiles are out of place")
	}
}

func TestPastTheLastZoomAParentStandsIn(t *testing.T) {
	server := newMock(t, func(w http.ResponseWriter, r *http.Request, k key) bool {
		if k.z > 8 {
			http.NotFound(w, r)
		}
		return k.z > 8
	})
	r := start(t, Config{Server: server.template(t)})
	// 133 and 77 are each one past a multiple of four.
	if tile := r.shows(place, colourOf(key{8, 33, 19})); tile.Rect != image.Rect(64, 64, 128, 128) || len(r.Problems()) > 0 || len(server.requests()) != 3 {
		t.Errorf("got %v after %v, with %v", tile.Rect, server.requests(), r.Problems())
	}
}

func TestANewViewDoesNotWaitForAHangingOne(t *testing.T) {
	hanging := make(chan key, 100)
	server := newMock(t, func(_ http.ResponseWriter, r *http.Request, k key) bool {
		if k.z == 12 {
			hanging <- k
			<-r.Context().Done()
		}
		return k.z == 12
	})
	r := start(t, Config{Server: server.template(t)})
	r.Tiles(12, image.Rect(0, 0, 8, 8))
	for range fetchers {
		<-hanging
	}
	if r.shows(place, colourOf(place)); len(server.requests()) != fetchers+1 || len(r.Problems()) > 0 {
		t.Errorf("asked for %v, with %v", server.requests(), r.Problems())
	}
}

func TestTheCacheServesOfflineAndExpires(t *testing.T) {
	revalidated := make(chan bool, 1)
	server, dir := newMock(t, func(w http.ResponseWriter, r *http.Request, k key) bool {
		w.Header().Set("Cache-Control", "max-age=3600")
		w.Header().Set("ETag", `"one"`)
		if k.z == 3 {
			w.Header().Set("Cache-Control", "no-store")
		}
		if r.Header.Get("If-None-Match") == `"one"` {
			w.WriteHeader(http.StatusNotModified)
			revalidated <- true
			return true
		}
		return false
	}), t.TempDir()
	config := Config{Server: server.template(t), CacheDir: dir}
	first := start(t, config)
	first.shows(place, colourOf(place))
	first.shows(key{z: 3}, colourOf(key{z: 3}))
	if first.stop(); first.disk.read(key{z: 3}).data != nil {
		t.Error("kept a tile marked no-store")
	}

	second := start(t, config)
	if second.shows(place, colourOf(place)); len(server.requests()) != 2 {
		t.Errorf("a fresh tile was asked for again: %v", server.requests())
	}
	second.elapsed.Store(int64(61 * time.Minute))
	second.look(place)
	<-revalidated
	second.stop()

	server.Close()
	offline := start(t, config)
	offline.elapsed.Store(int64(1000 * time.Hour))
	offline.shows(place, colourOf(place))
	offline.complains(place, "cannot be reached")
	must(t, filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if content, _ := os.ReadFile(path); strings.Contains(path+string(content), secret) {
			t.Errorf("the key is in %s", path)
		}
		return err
	}))
}

func TestAFailingServerIsLeftAloneAndThenForgiven(t *testing.T) {
	var mended atomic.Bool
	server := newMock(t, func(w http.ResponseWriter, _ *http.Request, _ key) bool {
		if mended.Load() {
			return false
		}
		w.Header().Set("Retry-After", "30")
		w.WriteHeader(http.StatusTooManyRequests)
		return true
	})
	r := start(t, Config{Server: server.template(t)})
	r.complains(place, "HTTP 429")
	mended.Store(true)
	r.elapsed.Store(int64(29 * time.Second))
	r.mu.Lock()
	asked := r.fetchNext(t.Context())
	r.mu.Unlock()
	if asked || len(server.requests()) != 1 {
		t.Errorf("asked within the pause: %v", server.requests())
	}
	r.elapsed.Store(int64(32 * time.Second))
	if r.shows(place, colourOf(place)); len(r.Problems()) > 0 {
		t.Errorf("still %v", r.Problems())
	}
}

func TestFaultsAreNamedWithoutTheKey(t *testing.T) {
	send := func(data []byte) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(data) }
	}
	for want, handler := range map[string]http.HandlerFunc{
		"check the key":   func(w http.ResponseWriter, r *http.Request) { http.Error(w, r.URL.String(), http.StatusForbidden) },
		"redirects":       func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, r.URL.String(), http.StatusFound) },
		"check the path":  http.NotFound,
		"other than a":    send([]byte("<html>Sign in</html>")),
		"limit of 4 MiB":  send(make([]byte, maxTileBytes+1)),
		"1025×1025":       send(flatPNG(1025, 1025, colourOf(place))),
		"a damaged image": send(flatPNG(256, 256, colourOf(place))[:200]),
	} {
		t.Run(want, func(t *testing.T) {
			server := newMock(t, func(w http.ResponseWriter, r *http.Request, _ key) bool {
				if handler(w, r); r.Referer() != "" {
					t.Error("a redirect carried the address along")
				}
				return true
			})
			start(t, Config{Server: server.template(t)}).complains(place, want)
		})
	}
}

func TestACacheThatCannotBeWrittenWarnsAndStillShows(t *testing.T) {
	blocked := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(blocked, nil, 0o600))
	r := start(t, Config{Server: newMock(t, nil).template(t), CacheDir: blocked})
	r.shows(place, colourOf(place))
	r.complains(place, "cannot be kept")
}

func TestBothCachesKeepToTheirLimits(t *testing.T) {
	dir := t.TempDir()
	newer := filepath.Join(dir, "v2", "a", "0-0-0.tile")
	must(t, os.MkdirAll(filepath.Dir(newer), 0o700))
	must(t, os.WriteFile(newer, []byte("x"), 0o600))
	r := start(t, Config{Server: newMock(t, nil).template(t), CacheDir: dir}, func(l *Layer) { l.limit, l.disk.limit = 2<<20, 10*diskBlock })
	for x := range 30 {
		r.shows(key{8, x, 0}, colourOf(key{8, x, 0}))
	}
	r.stop()
	held := 0
	for _, e := range r.entries {
		held += e.cost()
	}
	files, _ := os.ReadDir(r.disk.folder)
	if _, err := os.Stat(newer); held > 2<<20 || len(files) > 10 || r.disk.read(key{8, 29, 0}).data == nil || err != nil {
		t.Errorf("%d bytes in memory, %d files, and the newer format: %v", held, len(files), err)
	}
}
