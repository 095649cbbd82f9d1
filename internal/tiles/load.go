package tiles

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"sync"
	"time"
)

const (
	// shortestLife spares a server whose tiles expire at once from being asked for each again and again.
	shortestLife = 5 * time.Minute
	longestPause = time.Minute
	// longestRetryAfter bounds how long a server can ask to be left alone.
	longestRetryAfter = time.Hour
)

var errNoTiles = errors.New("the tile server has no tiles for this place: check the path in the tile URL")

// health is how the server stands.
type health struct {
	asking   map[*entry]bool
	failures int // in a row
	resume   time.Time
	served   bool
	problem  error
}

func pause(failures int) time.Duration { return min(time.Second<<min(failures-1, 10), longestPause) }

// Run loads tiles until ctx ends. What is in memory can still be shown afterwards.
func (l *Layer) Run(ctx context.Context) {
	var workers sync.WaitGroup
	for range readers {
		workers.Go(func() { l.serve(ctx, l.readNext) })
	}
	if l.Server != nil {
		for range fetchers {
			workers.Go(func() { l.serve(ctx, l.fetchNext) })
		}
	}
	ticker := time.NewTicker(time.Second) // pauses end and tiles expire while the view stands still
	defer ticker.Stop()
	for running := true; running; {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			running = false
		}
		l.mu.Lock()
		l.work.Broadcast()
		l.mu.Unlock()
	}
	workers.Wait()
	l.client.CloseIdleConnections()
}

// serve repeats a step, which is called with the lock and reports whether it found work.
func (l *Layer) serve(ctx context.Context, step func(context.Context) bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for ctx.Err() == nil {
		if step(ctx) {
			l.work.Broadcast()
		} else {
			l.work.Wait()
		}
	}
}

// readNext looks on disk for a wanted tile, or for a stand-in for one that is not there.
func (l *Layer) readNext(ctx context.Context) bool {
	for _, wanted := range l.wanted {
		for levels := range min(wanted.z, maxClimb) + 1 {
			k := wanted.up(levels)
			e := l.entries[k]
			if e == nil {
				l.read(ctx, k)
				return true
			}
			if e.view = l.view; !e.read || e.image != nil {
				break
			}
		}
	}
	return false
}

func (l *Layer) read(ctx context.Context, k key) {
	e := &entry{view: l.view}
	l.entries[k] = e
	l.bytes += e.cost()
	l.mu.Unlock()
	var (
		tile    *image.RGBA
		err     error
		expires time.Time
	)
	if l.File != nil && l.Server == nil && k.z < l.File.MinZoom {
		tile, err = l.File.shrunk(ctx, k)
	} else if l.File != nil {
		tile, err = l.File.tile(ctx, k)
	}
	final := tile != nil
	if !final && l.disk != nil {
		cached := l.disk.read(k)
		if tile, _ = decode(cached.data); tile != nil { // an expired tile shows until a new one has come
			expires = cached.expires
		}
	}
	l.mu.Lock()
	e.read, e.final, e.due = true, final, expires
	if err != nil && ctx.Err() == nil {
		l.note(&l.fileProblem, err)
	}
	l.keep(e, tile)
}

// fetchNext asks the server for a wanted tile, or for a stand-in for one that it did not give. A failing server gets
// one request at a time.
func (l *Layer) fetchNext(ctx context.Context) bool {
	now := l.now()
	if h := &l.health; now.Before(h.resume) || h.failures > 0 && len(h.asking) > 0 {
		return false
	}
	for _, wanted := range l.wanted {
		for levels := range min(wanted.z, maxClimb) + 1 {
			k := wanted.up(levels)
			e := l.entries[k]
			if e == nil || !e.read || e.final || e.cancel != nil {
				break
			}
			if !now.Before(e.due) {
				l.fetch(ctx, k, e, levels == min(wanted.z, maxClimb))
				return true
			}
			if e.image != nil || !e.lacking {
				break
			}
		}
	}
	return false
}

func (l *Layer) fetch(ctx context.Context, k key, e *entry, coarsest bool) {
	h, held := &l.health, e.image != nil
	ctx, e.cancel = context.WithCancel(ctx)
	h.asking[e] = true
	l.mu.Unlock()
	got := l.download(ctx, k, held)
	l.mu.Lock()
	abandoned, now := got.err != nil && ctx.Err() != nil, l.now()
	e.cancel()
	e.cancel = nil
	delete(h.asking, e)
	switch {
	case abandoned:
	case got.err != nil:
		if !now.Before(h.resume) { // requests that fail together count once
			h.failures++
		}
		if resume := now.Add(max(pause(h.failures), min(got.retryAfter, longestRetryAfter))); resume.After(h.resume) {
			h.resume = resume
		}
		// The tile waits longer than the server, so that one bad tile does not take every turn.
		e.failures++
		e.lacking, e.due = true, h.resume.Add(pause(e.failures))
		l.note(&h.problem, fmt.Errorf("the tile server %w", got.err))
	case got.tile == nil && !got.unchanged:
		h.failures, e.lacking, e.due = 0, true, now.Add(shortestLife)
		if coarsest && !h.served {
			l.note(&h.problem, errNoTiles)
		} else if h.served || !errors.Is(h.problem, errNoTiles) {
			l.note(&h.problem, nil)
		}
	default:
		h.failures, h.served, e.failures = 0, true, 0
		e.due = now.Add(max(got.expires.Sub(now), shortestLife))
		l.note(&h.problem, nil)
		l.note(&l.diskProblem, got.notKept)
		l.keep(e, got.tile)
	}
}

type download struct {
	reply
	tile         *image.RGBA
	err, notKept error
}

// download asks for a tile, or whether the one that is held has changed, and brings the cache up to date.
func (l *Layer) download(ctx context.Context, k key, held bool) (got download) {
	var cached stored
	if held && l.disk != nil {
		cached = l.disk.read(k)
	}
	if got.reply, got.err = request(ctx, l.client, l.Server.url(k), cached.etag, l.now()); got.err != nil {
		return got
	}
	if got.unchanged {
		got.data, got.etag = cached.data, cmp.Or(got.etag, cached.etag)
	} else if len(got.data) > 0 {
		var err error
		if got.tile, err = decode(got.data); err != nil {
			return download{err: fmt.Errorf("sent %w", err)}
		}
	}
	switch {
	case l.disk == nil || len(got.data) == 0:
	case got.noStore:
		l.disk.forget(k)
	default:
		if err := l.disk.write(k, got.stored); err != nil {
			// The cause alone, since the path differs for every tile.
			got.notKept = fmt.Errorf("tiles cannot be kept in %s for use offline: %w", l.CacheDir, cmp.Or(errors.Unwrap(err), err))
		}
	}
	return got
}
