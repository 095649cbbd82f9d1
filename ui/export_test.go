package ui

import "fyne.io/fyne/v2"

// ListedShortcut is a line of the shortcut sheet.
type ListedShortcut struct {
	Chords, Does string
	Held         fyne.KeyModifier
	Keys         []fyne.KeyName
}

func ListedShortcuts() (listed []ListedShortcut) {
	for _, group := range shortcutTable() {
		for _, line := range group.lines {
			listed = append(listed, ListedShortcut{line.chords(), line.does, line.held, line.keys})
		}
	}
	return listed
}
