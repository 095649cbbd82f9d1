// Package ui is the dispatcher's window. It draws a [View] and reports [Intents], and holds no call state.
//
//	fyneApp.Settings().SetTheme(ui.Theme(ui.AppearanceSystem))
//	console := ui.New(window, intents)
//	fyne.Do(func() { console.Update(view) }) // on every change, and for meters about 15 times a second
//
// F8 is push-to-talk everywhere, and Space is too except in the search box, which Escape, Enter or a click elsewhere
// leaves. Tab moves between controls and Enter works them. Fyne sends keys to the focused widget alone, so every
// focusable widget in this window has to pass them on: a stock button, check or dialog would swallow PTT.
package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// Control is a part of the window that tests can find by a stable name:
//
//	ptt  search  search:clear  units  unit:<id>  tick-all  clear-ticks  new-call  call
//	status  answer:auto  answer:manual  notice:dismiss  calls  calls:incoming  log  log:newest
//	call:<id>, and call:<id>: followed by ptt, leave, end, answer, decline, dismiss or participants
type Control interface {
	fyne.CanvasObject
	ControlName() string
}

const (
	rosterWidth = 316
	pttWidth    = 420
	footHeight  = 128
)

// Console is the content of one window. Its methods must be called on Fyne's goroutine.
type Console struct {
	input  *input
	status *statusBar
	notice *noticeLine
	roster *roster
	calls  *callsPane
	log    *logPane
	ptt    *mainButton
}

// New fills the window with an empty console, and leaves its title, size and closing to the caller.
// It takes over the canvas's key-down and key-up hooks and the application's OnExitedForeground.
func New(window fyne.Window, intents Intents) *Console {
	in := newInput(window.Canvas(), intents)
	c := &Console{
		input:  in,
		status: newStatusBar(in),
		notice: newNoticeLine(in),
		roster: newRoster(in),
		log:    newLogPane(in),
		ptt:    newMainButton(in),
	}
	c.calls = newCallsPane(in, c.notice.root)
	c.roster.search.onTyping = c.ptt.setTyping

	middle := across(0, atLeast(rosterWidth, 0, c.roster.root), rule(), grow(c.calls.root))
	foot := across(0, grow(c.log.root), atLeast(pttWidth, footHeight, inset(10, 10, c.ptt)))
	page := down(0, c.status.root, rule(), grow(middle), rule(), onPanel(foot))
	window.SetPadded(false)
	window.SetContent(container.NewStack(atLeast(960, 600, page), in.shield))

	fyne.CurrentApp().Lifecycle().SetOnExitedForeground(c.ReleasePTT)
	c.Update(View{})
	return c
}

// Update draws the view, touching only what differs from the last one.
func (c *Console) Update(v View) {
	c.input.mainTarget = v.PTT.Target
	c.status.update(v.Status, v.Now)
	c.notice.update(v.Notice)
	c.roster.update(v.Units, v.Ticked)
	c.calls.update(v.Calls, v.Hint, v.Now)
	c.log.update(v.Log)
	c.ptt.update(v.PTT, v.Now)
	c.input.releaseIfGone(v.Calls) // last, because Release may call Update again
}

// ReleasePTT lets go of push-to-talk if it is held, as losing the window's focus does. A caller that sets its own
// OnExitedForeground must call it from there.
func (c *Console) ReleasePTT() { c.input.releaseAll() }

// sameSlice reports whether two snapshots share their elements, which then cannot differ.
func sameSlice[T any](a, b []T) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0])
}
