package apptest

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/storage"
)

// desktopApp gives the console's second window a screen of its own.
type desktopApp struct {
	fyne.App
	rig *rig
}

func (a desktopApp) NewWindow(title string) fyne.Window {
	screen := NewScreen(a.rig.main.t, a.App.NewWindow(title))
	a.rig.second, screen.front = screen, a.rig.main.front
	return secondWindow{screen.Window(), a.rig}
}

func (a desktopApp) Driver() fyne.Driver { return twoWindowDriver{a.App.Driver(), a.rig} }

// twoWindowDriver mends the test driver, which takes every object to be in the window that was opened last.
type twoWindowDriver struct {
	fyne.Driver
	rig *rig
}

// CanvasForObject is asked by a text box that has been clicked, so the window in front is the answer.
func (d twoWindowDriver) CanvasForObject(object fyne.CanvasObject) fyne.Canvas {
	if d.rig.second != nil && *d.rig.main.front == d.rig.main {
		return d.rig.main.window.Canvas()
	}
	return d.Driver.CanvasForObject(object)
}

func (d twoWindowDriver) AbsolutePositionForObject(object fyne.CanvasObject) fyne.Position {
	if d.rig.second != nil {
		if found := d.rig.main.topmost(func(p placed) bool { return p.object == object }); found.object != nil {
			return found.at
		}
	}
	return d.Driver.AbsolutePositionForObject(object)
}

type secondWindow struct {
	fyne.Window
	rig *rig
}

func (w secondWindow) SetOnClosed(hook func()) {
	w.Window.SetOnClosed(func() {
		w.rig.second = nil
		hook()
	})
}

// Instructor opens the instructor's window, unless it is open, and returns the same console as seen through it.
func (c *Console) Instructor() *Console {
	c.t.Helper()
	if c.second == nil {
		c.Await("training mode", func() bool { return c.main.Find("training:instructor") != nil })
		c.main.Tap("training:instructor")
	}
	if c.second == nil {
		c.t.Fatal("the instructor's window does not open")
	}
	return &Console{c.second, c.rig}
}

// dropWindow keeps the hook that the test driver's window discards.
type dropWindow struct {
	fyne.Window
	rig *rig
}

func (w dropWindow) SetOnDropped(hook func(fyne.Position, []fyne.URI)) { w.rig.dropped = hook }

// Drop drops a file on the console's own window.
func (c *Console) Drop(path string) { c.dropped(fyne.Position{}, []fyne.URI{storage.NewFileURI(path)}) }
