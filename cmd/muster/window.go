package main

import (
	"context"
	"os"
	"runtime/debug"

	"fyne.io/fyne/v2"
	fyneapp "fyne.io/fyne/v2/app"

	"muster/app"
	"muster/assets"
	"muster/internal/version"
)

const appID = "org.muster.console"

// heapGrowth is the percentage of garbage that may gather, unless GOGC is set. More than half of the live heap is
// fonts, which cost the collector next to nothing.
const heapGrowth = 75

// showWindow runs the console until its window is closed or ctx ends.
func showWindow(ctx context.Context, config app.Config) error {
	desktop := newDesktop()
	window := desktop.NewWindow("Muster")
	dropUnusedBuffers()
	nameWindowClass()
	window.CenterOnScreen()
	window.SetMaster()
	console, err := app.Open(window, config)
	if err != nil {
		return err
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(heapGrowth)
	}

	stop := context.AfterFunc(ctx, func() { fyne.Do(desktop.Quit) })
	window.ShowAndRun() // showing it again paints it at once, and not at the first tick
	stop()
	return console.Close()
}

func newDesktop() fyne.App {
	// A plain `go build` does not carry FyneApp.toml.
	metadata := fyne.AppMetadata{
		Name: "Muster", Version: version.Number, Build: 1,
		Icon:       fyne.NewStaticResource("icon.png", assets.Icon),
		Migrations: map[string]bool{"fyneDo": true},
	}
	fyneapp.SetMetadata(metadata)
	// An application that starts with an ID gets a preferences file, which Muster does not use. Fyne rewrites it at
	// exit, and logs an error whenever its own watcher reads it half written.
	desktop := fyneapp.NewWithID("")
	metadata.ID = appID
	fyneapp.SetMetadata(metadata)
	desktop.SetIcon(metadata.Icon)
	return desktop
}
