// Package app is the dispatcher's console: it joins the views of package ui to a client and the sound devices.
//
//	console, err := app.Open(window, app.Config{}) // the profile last used, or training
//	if err != nil {
//		return err
//	}
//	defer console.Close()
//	window.ShowAndRun()
package app

import (
	"context"
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"muster/internal/view"
	"muster/ui"
)

// Console is a running console.
type Console struct {
	bridge  *bridge
	stop    context.CancelFunc
	stopped chan error
	close   func() error
}

// Open shows the window, fills it with a console, and returns without waiting for the server, the keyring or the sound
// devices. Call it on Fyne's goroutine.
//
// It gives the window its stored size, and keeps its title and the application's theme up to date. It takes over the
// files that are dropped on the window, its canvas's key hooks and the application's foreground hooks. Closing the
// window is the caller's.
func Open(window fyne.Window, config Config) (*Console, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	c := &Console{bridge: &bridge{post: config.Post}, stopped: make(chan error, 1)}
	d := newDesk(view.Status{}, nil, c.bridge.publish)
	d.guard = d.newGuard(c.bridge)
	if err := d.loadSetup(config, c.bridge); err != nil {
		return nil, err
	}
	first, display, intents := d.waitingSnapshot(), d.setup.stored.Display, d.withSetupIntents(d.intents())
	c.bridge.frame = newFrame(window, lasting1(d, d.windowResized))
	c.bridge.frame.dress(&first)
	c.bridge.frame.resize(fyne.NewSize(float32(display.Width), float32(display.Height)))

	var ctx context.Context
	ctx, c.stop = context.WithCancel(context.Background())
	c.close = sync.OnceValue(c.shutDown)
	if _, onDesktop := fyne.CurrentApp().Driver().(desktop.Driver); onDesktop {
		go d.guard.run(ctx) // Close does not wait for it, since a display that hangs would hold it
	}
	go func() { c.stopped <- d.run(ctx) }() // what it posts waits for this goroutine
	c.bridge.views = ui.New(window, intents, first, window.Show)
	c.bridge.frame.watch(c.bridge.views, queued1(d, d.readRoster))
	c.bridge.preview()
	return c, nil
}

// Close lets go of PTT, leaves every call, signs off, closes the sound devices and stores the settings. It does not
// need Fyne's goroutine, so it may be called after the window has gone, and more than once.
func (c *Console) Close() error { return c.close() }

func (c *Console) shutDown() error {
	c.bridge.closed.Store(true)
	c.stop()
	return <-c.stopped
}
