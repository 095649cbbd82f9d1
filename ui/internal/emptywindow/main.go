// Emptywindow is what the benchmarks compare the console with: a Fyne window of its size, which a key repaints.
package main

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"
	"fyne.io/fyne/v2/canvas"
)

func main() {
	app.SetMetadata(fyne.AppMetadata{Migrations: map[string]bool{"fyneDo": true}})
	window := app.New().NewWindow("Empty")
	shade := color.Gray{Y: 0x80}
	fill := canvas.NewRectangle(shade)
	window.Canvas().SetOnTypedRune(func(rune) {
		shade.Y ^= 0x40
		fill.FillColor = shade
		fill.Refresh()
	})
	window.SetContent(fill)
	window.Resize(fyne.NewSize(1320, 680))
	window.CenterOnScreen()
	window.ShowAndRun()
}
