// Package app is the dispatcher's console: it joins the views of package ui to a client and the sound devices.
//
//	console, err := app.New(window, app.Config{}) // training mode
//	if err != nil {
//		return err
//	}
//	defer console.Close()
//	window.ShowAndRun()
package app

import (
	"context"
	"fmt"
	"sync"

	"fyne.io/fyne/v2"

	"muster/audio"
	"muster/internal/drill"
	"muster/ui"
)

// Console is a running console.
type Console struct {
	bridge  *bridge
	town    *drill.Town // nil outside training
	stop    context.CancelFunc
	stopped chan error
	close   func() error
}

// New fills the window with a console and returns without waiting for the server or the sound devices. Call it on
// Fyne's goroutine. The window's title, size and closing are the caller's; see [ui.New] for the hooks that it takes.
func New(window fyne.Window, config Config) (*Console, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	c := &Console{bridge: &bridge{post: config.Post}, stopped: make(chan error, 1)}
	account, status := config.account(), ui.Status{ServerName: config.Server}
	if config.training() {
		if c.town, err = drill.Start(drill.Options{}); err != nil {
			return nil, fmt.Errorf("starting the training town: %w", err)
		}
		account, status = c.town.Desk(), ui.Status{Training: true}
	}
	account.Observe, account.StateDir = true, config.Dir
	status.Desk = account.ID.User()

	d := newDesk(status, c.town, c.bridge.publish)
	c.bridge.views = ui.New(window, d.intents())
	c.bridge.views.Update(d.view())

	var ctx context.Context
	ctx, c.stop = context.WithCancel(context.Background())
	c.close = sync.OnceValue(c.shutDown)
	go func() { c.stopped <- d.run(ctx, account, audio.Config{Input: config.Input, Output: config.Output}) }()
	return c, nil
}

// Close lets go of PTT, leaves every call, signs off and closes the sound devices. It does not need Fyne's goroutine,
// so it may be called after the window has gone, and more than once.
func (c *Console) Close() error { return c.close() }

func (c *Console) shutDown() error {
	c.bridge.closed.Store(true)
	c.stop()
	err := <-c.stopped
	if c.town != nil {
		c.town.Close()
	}
	return err
}
