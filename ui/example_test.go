package ui_test

import (
	"fmt"

	"fyne.io/fyne/v2/theme"

	"muster/ui"
)

// A program's own windows can look like the console: give this theme to its application's Settings().SetTheme.
func ExampleTheme() {
	large := ui.Theme(ui.AppearanceDark, 150)
	fmt.Println(large.Size(theme.SizeNameText))
	// Output: 19.5
}
