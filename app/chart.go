package app

import (
	"context"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"muster/internal/view"
)

// chartChoice is where the map's ground and further areas come from. Each may be empty.
type chartChoice struct{ tileURL, attribution, mbtiles, areasFile string }

// chart is the map's sources. They outlast a sign-in.
type chart struct {
	choice chartChoice
	// summary says what is loaded, and problem what is wrong, for the Settings sheet.
	summary, problem string

	dir     string
	stop    context.CancelFunc // ends the goroutine of the present choice
	loading bool
	workers sync.WaitGroup
	sources chartSources
	shown   shownAreas
}

// setChart returns at once, and loads in the background. Tiles are cached under dir. The same choice is loaded again
// only if one of its files has changed.
func (d *desk) setChart(choice chartChoice, dir string) {
	c := &d.maps
	if c.stop == nil || choice != c.choice || dir != c.dir {
		c.choice, c.dir = choice, dir
		d.loadChart()
		return
	}
	if loaded := c.sources.stamps; !c.loading && (choice.mbtiles != "" || choice.areasFile != "") {
		c.workers.Go(func() {
			if choice.stamps() != loaded {
				d.inbox.put(func() {
					if c.stop != nil {
						d.loadChart()
					}
				})
			}
		})
	}
}

// loadChart leaves the old map on screen until the new one is ready.
func (d *desk) loadChart() {
	c := &d.maps
	if c.stop != nil {
		c.stop()
	}
	ctx, stop := context.WithCancel(context.Background())
	c.stop, c.loading = stop, true
	c.describe()

	handBack := func(change func()) {
		d.inbox.put(func() {
			if ctx.Err() == nil {
				change()
				c.describe()
			}
		})
	}
	// The inbox has no bound, so a burst of tiles is told of once.
	var told atomic.Bool
	onChange := func() {
		if !told.Swap(true) {
			handBack(func() { told.Store(false); c.sources.ground.Edition++ })
		}
	}
	choice, dir := c.choice, c.dir
	c.workers.Go(func() {
		sources := choice.open(ctx, dir, onChange)
		handBack(func() { c.sources, c.shown, c.loading = sources, shownAreas{}, false })
		sources.run(ctx)
	})
}

// closeChart ends all loading, and waits until the files are closed.
func (d *desk) closeChart() {
	c := &d.maps
	if c.stop != nil {
		c.stop()
	}
	c.workers.Wait()
	c.stop, c.loading, c.sources, c.shown = nil, false, chartSources{}, shownAreas{}
}

func (c *chart) describe() {
	if c.loading && c.choice != (chartChoice{}) {
		c.summary, c.problem = "Loading the map…", ""
		return
	}
	c.summary = strings.Join(slices.Concat(c.sources.summary, c.shown.remarks), " ")
	if c.summary == "" {
		c.summary = "No map is loaded, so units are drawn on a grid."
	}
	problems := c.sources.problems
	if c.sources.layer != nil {
		problems = slices.Concat(problems, c.sources.layer.Problems())
	}
	sentences := make([]string, len(problems))
	for i, err := range problems {
		sentences[i] = sentence(err) + "."
	}
	c.problem = strings.Join(sentences, " ")
}

// showMap gives the training town its own ground and areas alone.
func (d *desk) showMap(v *view.Snapshot) {
	if d.town != nil {
		v.Map.Ground = d.town.Map()
		return
	}
	c := &d.maps
	if len(c.sources.areas) > 0 {
		if c.shown.merge(v.Map.Areas, c.sources.areas) {
			c.describe()
		}
		v.Map.Areas = c.shown.all
		c.shown.explain(&v.Selection)
	}
	if v.Map.Tiles = c.sources.ground; c.problem != "" {
		v.Map.Warning = "Map problem: see Settings"
	}
}
