// Package ui is the dispatcher's window. It draws a [View] and reports [Intents], and holds no call state.
//
//	fyneApp.Settings().SetTheme(ui.Theme(ui.AppearanceSystem))
//	console := ui.New(window, intents)
//	fyne.Do(func() { console.Update(view) }) // on every change, and for meters about 15 times a second
//
// F8 is push-to-talk everywhere, and Space is too except in a text box, which Escape, Enter or a click elsewhere
// leaves. Tab moves between controls and Enter works them. Fyne sends keys to the focused widget alone, so every
// focusable widget in this window has to pass them on: a stock button, check or dialog would swallow PTT.
package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// Control is a part of the window that tests can find by a stable name:
//
//	ptt  status  status:alias  answer:auto  answer:manual  answer:dnd  training:alert  training:call
//	alert:raise  alert:confirm  alert:back  own-emergency  own-emergency:cancel  emergencies  emergencies:next
//	emergency:<id>, and emergency:<id>: followed by acknowledge, locate, call, clear, real, false or keep
//	tab:units  search  search:clear  tick-all  units  unit:<id>  unit:<id>:must
//	tab:aliases  aliases  alias:<id>, and alias:<id>: followed by must, activate, deactivate or take-over
//	tab:saved  saved-name  save  saved  saved:<name>, and saved:<name>: followed by delete or confirm
//	map, and map: followed by circle, polygon, pan, fit, zoom-in or zoom-out
//	new-call  chips  chips:tag  chips:label  chips:alias  chip:tag:<tag>  chip:label:<label>  chip:alias:<id>
//	nearest:more  nearest:fewer  criteria  criteria:apply  criteria:undo  coordinates  coordinates:swap  priority  clear-ticks  call  start-new
//	kind:normal  kind:broadcast  kind:peril  kind:emergency
//	notice  notice:dismiss  calls  calls:incoming  log  log:newest
//	call:<id>, and call:<id>: followed by ptt, leave, end, answer, decline, dismiss, rejoin, upgrade, cut-off, add,
//	again, participants or participants:remove:<id>
type Control interface {
	fyne.CanvasObject
	ControlName() string
}

const (
	sideWidth  = 284
	pttWidth   = 420
	footHeight = 128
)

// Console is the content of one window. Its methods must be called on Fyne's goroutine.
type Console struct {
	page   *fyne.Container
	input  *input
	status *statusBar
	strip  *strip
	notice *noticeLine
	side   *sidePane
	chart  *mapPane
	panel  *newCallPanel
	calls  *callsPane
	log    *logPane
	ptt    *mainButton
}

// New fills the window with an empty console, and leaves its title, size and closing to the caller.
// It takes over the canvas's key-down and key-up hooks and the application's foreground hooks.
func New(window fyne.Window, intents Intents) *Console {
	in := newInput(window.Canvas(), intents)
	editor := &criteriaEditor{in: in}
	c := &Console{
		input:  in,
		notice: newNoticeLine(in),
		side:   newSidePane(in),
		chart:  newMapPane(in, editor),
		calls:  newCallsPane(in),
		ptt:    newMainButton(in),
	}
	c.strip = newStrip(in, c.chart.centreOn, func() { rearrange(c.page) })
	c.status = newStatusBar(in, c.strip.own.askToRaise)
	c.panel = newNewCallPanel(in, editor, c.chart.centreOn)
	c.log = newLogPane(in, c.notice.root)
	in.onTyping, in.onTip = c.ptt.setTyping, c.notice.setTip

	middle := container.New(columnsLayout{},
		across(0, grow(c.side.root), rule()),
		down(0, grow(c.chart.view), rule(), c.panel),
		across(0, rule(), grow(c.calls.root)))
	foot := across(0, grow(c.log.root), atLeast(pttWidth, footHeight, inset(10, 10, c.ptt)))
	c.page = down(0, c.status.root, rule(), c.strip.root, grow(middle), rule(), onPanel(foot))
	window.SetPadded(false)
	window.SetContent(container.NewStack(atLeast(960, 600, c.page), in.shield))

	fyne.CurrentApp().Lifecycle().SetOnExitedForeground(c.ReleasePTT)
	fyne.CurrentApp().Lifecycle().SetOnEnteredForeground(in.focusReturned)
	c.Update(View{})
	return c
}

// Update draws the view, touching only what differs from the last one.
func (c *Console) Update(v View) {
	c.input.mainTarget = v.PTT.Target
	c.status.update(v)
	c.strip.update(&v)
	c.notice.update(v.Notice)
	c.side.update(&v)
	c.panel.update(&v)
	c.chart.update(&v)
	c.calls.update(&v)
	c.log.update(v.Log)
	c.ptt.unheard = v.Status.NoMicrophone
	c.ptt.update(v.PTT, v.Now)
	c.input.releaseIfGone(v.Calls) // last, because Release may call Update again
}

// columnsLayout places the side pane, the map and the calls. The calls get a second column in a wide window.
type columnsLayout struct{}

const callsWidth = tileMinWidth + 2*tileGap + 1

func (columnsLayout) MinSize(columns []fyne.CanvasObject) fyne.Size {
	middle := columns[1].MinSize()
	return fyne.NewSize(sideWidth+middle.Width+callsWidth, max(middle.Height, columns[0].MinSize().Height))
}

func (columnsLayout) Layout(columns []fyne.CanvasObject, size fyne.Size) {
	calls := float32(callsWidth)
	if size.Width >= 1800 {
		calls += tileMinWidth + tileGap
	}
	var x float32
	for i, width := range []float32{sideWidth, size.Width - sideWidth - calls, calls} {
		place(columns[i], fyne.NewPos(x, 0), fyne.NewSize(width, size.Height))
		x += width
	}
}

// ReleasePTT lets go of push-to-talk if it is held, as losing the window's focus does. A caller that sets its own
// OnExitedForeground must call it from there.
func (c *Console) ReleasePTT() { c.input.releaseAll() }

// sameSlice reports whether two snapshots share their elements, which then cannot differ.
func sameSlice[T any](a, b []T) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0])
}
