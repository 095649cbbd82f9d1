package main

import (
	"context"

	"fyne.io/fyne/v2"
	fyneapp "fyne.io/fyne/v2/app"

	"muster/app"
	"muster/assets"
	"muster/internal/version"
	"muster/ui"
)

const appID = "org.muster.console"

// showWindow runs the console until its window is closed or ctx ends.
func showWindow(ctx context.Context, config app.Config, appearance ui.Appearance) error {
	desktop := newDesktop()
	desktop.Settings().SetTheme(ui.Theme(appearance))

	title := "Muster (training)"
	if config.Server != "" {
		title = "Muster: " + string(config.ID)
	}
	window := desktop.NewWindow(title)
	console, err := app.New(window, config)
	if err != nil {
		return err
	}
	window.Resize(fyne.NewSize(1320, 680)) // leaves a screen of 1366×768 room for a title bar and a task bar
	window.CenterOnScreen()
	window.SetMaster()

	stop := context.AfterFunc(ctx, func() { fyne.Do(desktop.Quit) })
	window.ShowAndRun()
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
