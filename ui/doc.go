// Package ui is the dispatcher's window. Other programs open it with package app and drive it with package apptest, and
// need from here only [Control], [Point], [Appearance] and [Theme].
//
// [Console] and [New] are exported for package app alone. They take internal types, and may change in any release.
//
// The window draws snapshots and reports intents, and holds no call state. F8 is push-to-talk everywhere, and Space is
// too except in a text box and while a sheet with text boxes is open. Escape stops it. Tab moves between controls and
// Enter works them, and F1 lists the shortcuts. Fyne sends keys to the focused widget alone, so every focusable widget
// in this window has to pass them on: a stock button, check or dialog would swallow PTT.
package ui
