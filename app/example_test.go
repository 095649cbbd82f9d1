package app_test

import (
	"fmt"
	"log"

	"fyne.io/fyne/v2"

	"muster/app"
)

// A program of your own opens the console in a window, once it has made an application with fyne.io/fyne/v2/app.
func ExampleOpen() {
	window := fyne.CurrentApp().NewWindow("Dispatch")
	console, err := app.Open(window, app.Config{Server: "127.0.0.1:25060", ID: "sip:desk1@mc.example"})
	if err != nil {
		log.Fatal(err)
	}
	window.ShowAndRun()
	if err := console.Close(); err != nil {
		log.Fatal(err)
	}
}

func ExampleConfig_Check() {
	fmt.Println(app.Config{Drill: "firefighter-down"}.Check())
	fmt.Println(app.Config{Server: "127.0.0.1:25060"}.Check())
	// Output:
	// <nil>
	// a server and an ID go together: give both, or neither
}
