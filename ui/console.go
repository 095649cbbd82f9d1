package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// Console is the content of one window, for package app alone. Its methods must be called on Fyne's goroutine.
type Console struct {
	window fyne.Window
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
	tones  *toneButtons
	ptt    *mainButton
	panes  *paneSet
	drill  *drillLine
	// instructor is nil while that window is closed.
	instructor *instructorWindow
}

// New is for package app alone. It fills the window and takes over the canvas's key hooks and the application's
// foreground hooks, and leaves the title, size and closing to the caller.
//
// Another goroutine builds the widgets and loads the fonts while this one runs meanwhile, which may show the still
// blank window but must draw no text. Each takes about as long as the other.
func New(window fyne.Window, intents view.Intents, first view.Snapshot, meanwhile func()) *Console {
	root := container.NewStack(newPrimer())
	window.SetPadded(false)
	window.SetContent(root)
	size, built := root.Size(), make(chan *Console)
	go func() {
		c := build(window, intents)
		c.Update(first)
		c.page.Resize(size.Max(c.page.MinSize()))
		built <- c
	}()
	meanwhile()

	c := <-built
	c.input.takeKeys()
	c.bindShortcuts(shortcutTable())
	fyne.CurrentApp().Lifecycle().SetOnExitedForeground(c.ReleasePTT)
	fyne.CurrentApp().Lifecycle().SetOnEnteredForeground(c.input.focusReturned)
	root.Objects = []fyne.CanvasObject{c.page, c.input.shield}
	if least := root.MinSize(); root.Size().Max(least) != root.Size() {
		window.Resize(root.Size().Max(least))
	}
	root.Layout.Layout(root.Objects, root.Size())
	canvas.Refresh(root)
	return c
}

// build does not touch the window.
func build(window fyne.Window, intents view.Intents) *Console {
	in := newInput(window.Canvas(), intents)
	editor := &criteriaEditor{in: in}
	c := &Console{
		window: window, input: in, notice: newNoticeLine(in), chart: newMapPane(in, editor), calls: newCallsPane(in), tones: newToneButtons(in), ptt: newMainButton(in),
	}
	resized := func() { rearrange(c.page) }
	c.strip = newStrip(in, c.chart.centreOn, resized)
	c.status = newStatusBar(in, func() { c.strip.own.askToRaise(view.Group{}) }, c.showInstructor, resized)
	c.drill = newDrillLine(in, c.showDebrief, resized)
	c.side = newSidePane(in, c.strip.own.askToRaise)
	c.panel = newNewCallPanel(in, editor, c.chart.centreOn)
	c.log = newLogPane(in, c.notice.root)
	in.onTyping, in.onTip, in.onBriefTip = c.ptt.setTyping, c.notice.setTip, c.notice.setBriefTip
	in.onLatch = func() { c.ptt.update(c.ptt.view, c.ptt.now) }

	foot := newFoot(c.log.root, c.calls.footDock, c.tones, c.ptt)
	c.calls.onFootDock = func() { rearrange(foot) }
	c.panes = newPaneSet(in, c.side.root, c.panel.under(c.chart.view), c.calls.root, foot)
	in.sheets.sheets = map[view.Sheet]sheet{
		view.SheetHistory: newHistorySheet(in), view.SheetShortcuts: newShortcutSheet(in, shortcutTable()), sheetCall: newCallSheet(in),
		view.SheetSettings: newSettingsSheet(in), view.SheetSignIn: newSignInSheet(in), view.SheetImportRoster: newImportSheet(in), view.SheetTrace: newTraceSheet(in),
	}
	in.sheets.covered = c.panes.covered
	in.sheets.onChange = func(which view.Sheet) {
		c.status.showOpen(which)
		c.ptt.update(c.ptt.view, c.ptt.now)
		resized()
	}

	parts, column := []fyne.CanvasObject{c.status.root, rule(), c.drill.root, c.strip.root, grow(c.panes.root)}, lineLayout{vertical: true}
	c.page = container.New(arranged{func() fyne.Size { return column.MinSize(parts).Max(fyne.NewSize(960, 600)) }, func(size fyne.Size) {
		c.status.fit(size.Width)
		column.Layout(parts, size)
	}}, parts...)
	return c
}

// Update draws a snapshot, touching only what differs from the last one.
func (c *Console) Update(v view.Snapshot) {
	c.input.mainTarget, c.input.toggle, c.input.globalKey = v.PTT.Target, v.PTT.Toggle, v.PTT.GlobalKey
	c.panes.update(v.Panes)
	c.status.update(&v)
	c.drill.update(v.Instructor.Run)
	c.strip.update(&v)
	c.notice.update(v.Notice, v.Now)
	c.side.update(&v)
	c.panel.update(&v)
	c.chart.update(&v)
	c.calls.update(&v)
	c.log.update(v.Log, v.Playing)
	c.input.sheets.update(&v)
	c.tones.update(&v)
	c.ptt.unheard, c.ptt.lockOn = v.Status.NoMicrophone, v.Selection.Lock.On
	c.ptt.update(v.PTT, v.Now)
	c.updateInstructor(&v)
	c.input.releaseIfOver(&v) // last, because Release may call Update again
}

// sameSlice reports whether two snapshots share their elements, which then cannot differ.
func sameSlice[T any](a, b []T) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0])
}
