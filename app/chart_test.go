package app

import (
	"image"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"muster/internal/mcptt/criteria"
	"muster/internal/view"
)

// chartDesk is a desk that has not signed in. The test stands in for its goroutine.
func chartDesk(t *testing.T) (d *desk, await func(what string, holds func(view.Snapshot) bool) view.Snapshot) {
	d = &desk{inbox: newInbox()}
	t.Cleanup(d.closeChart)
	return d, func(what string, holds func(view.Snapshot) bool) view.Snapshot {
		t.Helper()
		for timeout := time.After(30 * time.Second); ; {
			v := view.Snapshot{Map: view.Map{Areas: d.directory.areas}}
			if d.showMap(&v); holds(v) {
				return v
			}
			select {
			case <-d.inbox.ready:
				d.obey()
			case <-timeout:
				t.Fatalf("gave up waiting for %s: %q, %q", what, d.maps.summary, d.maps.problem)
			}
		}
	}
}

func TestTheChartTellsWhenItsServerFailsAndRecovers(t *testing.T) {
	var mended atomic.Bool
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if mended.Load() {
			_ = png.Encode(w, image.NewGray(image.Rect(0, 0, 256, 256)))
		} else {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}))
	defer server.Close()
	dir := t.TempDir()
	d, await := chartDesk(t)
	d.setChart(chartChoice{tileURL: server.URL + "/{z}/{x}/{y}?key=hidden", attribution: "<b>&copy; Survey</b>"}, dir)
	tiles := await("tiles", func(v view.Snapshot) bool { return v.Map.Tiles.Source != nil }).Map.Tiles
	tiles.Source.Tiles(0, image.Rect(0, 0, 1, 1))
	await("a warning", func(v view.Snapshot) bool { return v.Map.Warning != "" })
	if got := d.maps.summary + d.maps.problem + tiles.Attribution; got != "Tiles from 127.0.0.1.The tile server answers HTTP 503 Service Unavailable.© Survey" {
		t.Errorf("got %q", got)
	}
	mended.Store(true)
	await("the tile", func(v view.Snapshot) bool {
		return d.maps.problem == "" && v.Map.Tiles.Edition > tiles.Edition && tiles.Source.Tiles(0, image.Rect(0, 0, 1, 1))[0] != nil
	})
	d.setChart(chartChoice{tileURL: "https://tiles.example/"}, dir)
	await("a refusal", func(v view.Snapshot) bool {
		return v.Map.Tiles.Source == nil && strings.Contains(d.maps.problem, "lacks {z}")
	})
}

func TestTheConsolesAreasJoinTheServers(t *testing.T) {
	sample, err := os.ReadFile("../internal/mcptt/geo/testdata/areas.geojson")
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "beats.geojson")
	d, await := chartDesk(t)
	d.directory.areas = []view.Area{{Name: "ISLANDS"}}
	save := func(text string) {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		d.setChart(chartChoice{areasFile: `"` + path + `"`}, "")
	}
	save(`{"type":"FeatureCollection","crs":{"properties":{"name":"EPSG:25832"}}}`)
	await("a refusal", func(view.Snapshot) bool {
		return strings.Contains(d.maps.problem, "beats.geojson: the coordinates are projected")
	})
	save("\ufeff" + string(sample))
	v := await("the areas", func(v view.Snapshot) bool { return len(v.Map.Areas) == 2 })
	if d.maps.summary != "2 areas from beats.geojson. Replaced by the server's area of the same name: Islands." || d.maps.problem != "" {
		t.Errorf("got %q, %q", d.maps.summary, d.maps.problem)
	}

	own := d.maps.shown.own[0]
	v = view.Snapshot{Map: view.Map{Areas: d.directory.areas}, Selection: view.Selection{Criteria: criteria.Draft{Polygon: own.Outline}.String()}}
	if _, err := criteria.Parse(v.Selection.Criteria, criteria.Env{}); err != nil {
		t.Error(err)
	}
	if d.showMap(&v); v.Selection.Note != "Güterbahnhof is called by its outline." {
		t.Errorf("the note is %q", v.Selection.Note)
	}
	v = view.Snapshot{Selection: view.Selection{Criteria: "area:güterbahnhof", Problem: "No such area"}}
	if d.showMap(&v); !strings.Contains(v.Selection.Problem, "pick it on the map") {
		t.Errorf("the problem is %q", v.Selection.Problem)
	}
}
