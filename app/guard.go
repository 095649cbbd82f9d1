package app

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"muster/internal/hands"
	"muster/internal/view"
	"muster/ui"
)

// guardInterval is how often a held key is read. It takes two readings to let go, so an ordinary release comes first.
const guardInterval = 50 * time.Millisecond

// guard lets go of PTT when the window is not told of a release: a window manager takes the keyboard for a drag, a
// menu or Alt+Tab, and Windows stops the window's events for as long as it is dragged.
type guard struct {
	open func() (hands.State, error)
	// lost tells the window, and release the desk, which does not wait for the window.
	lost    func(*grip, view.PTTSource)
	release func(press int)
	// found tells the window that a lost key is down again.
	found func(view.PTTSource)

	grip    atomic.Pointer[grip]
	changed chan struct{}
	// outside has the last report of the global key and the pedal.
	outside [2]atomic.Bool
	// trusted are the sources that have ever read as down. A system that hides one must not cut every press short.
	trusted map[view.PTTSource]bool
}

// grip is what the window takes to be down, during a numbered press.
type grip struct {
	view.PTTGrip
	press int
}

func (d *desk) newGuard(b *bridge) *guard {
	g := &guard{open: hands.OpenState, changed: make(chan struct{}, 1), trusted: map[view.PTTSource]bool{}}
	g.lost = func(of *grip, source view.PTTSource) {
		b.order(func(views *ui.Console) {
			if g.grip.Load() == of { // or it may have been pressed anew
				views.LosePTT(source)
			}
		})
	}
	g.found = func(key view.PTTSource) { b.order(func(views *ui.Console) { views.FindPTT(key) }) }
	g.release = queued1(d, func(press int) {
		if d.held != nil && d.held.number == press {
			d.release()
		}
	})
	return g
}

func (g *guard) follow(now view.PTTGrip, press int) {
	g.grip.Store(&grip{now, press})
	select {
	case g.changed <- struct{}{}:
	default:
	}
}

func (g *guard) run(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-g.changed:
		}
		if held := g.grip.Load(); len(held.Down) == 0 {
			continue
		} else if state, err := g.open(); err == nil { // without one, the window's events and Escape must do
			g.watch(ctx, state, held)
			state.Close()
		}
	}
}

// watch reads the switches until the window's grip changes.
func (g *guard) watch(ctx context.Context, state hands.State, held *grip) {
	ticker := time.NewTicker(guardInterval)
	defer ticker.Stop()
	delete(g.trusted, view.PTTMouse) // this press may be a finger's
	var wasUp []view.PTTSource
	for g.grip.Load() == held {
		pressed, err := state.Read()
		if err != nil {
			return
		}
		up := g.up(held.Down, pressed)
		lost := slices.DeleteFunc(slices.Clone(up), func(s view.PTTSource) bool { return !slices.Contains(wasUp, s) })
		for _, source := range lost {
			g.lost(held, source)
		}
		if len(held.Holding) > 0 && !slices.ContainsFunc(held.Holding, func(s view.PTTSource) bool { return !slices.Contains(lost, s) }) {
			g.release(held.press)
			return
		}
		wasUp = up
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
	}
}

// recheck reads a lost key once. Where it cannot be read, the window's word must do.
func (g *guard) recheck(key view.PTTSource) {
	if state, err := g.open(); err == nil {
		defer state.Close()
		if pressed, err := state.Read(); err == nil && (key == view.PTTSpace && !pressed.Space || key == view.PTTF8 && !pressed.F8) {
			return
		}
	}
	g.found(key)
}

func (g *guard) up(sources []view.PTTSource, pressed hands.Pressed) (up []view.PTTSource) {
	down := map[view.PTTSource]bool{
		view.PTTSpace: pressed.Space, view.PTTF8: pressed.F8, view.PTTMouse: pressed.Mouse,
		view.PTTGlobalKey: g.outside[view.PTTGlobalKey].Load(), view.PTTPedal: g.outside[view.PTTPedal].Load(),
	}
	for _, source := range sources {
		if down[source] {
			g.trusted[source] = true
		} else if g.trusted[source] {
			up = append(up, source)
		}
	}
	return up
}
