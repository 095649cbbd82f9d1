package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

const glyphPause glyph = `<path d="M5.5 3.5V12.5M10.5 3.5V12.5"/>`

// instructorTab is a page of the instructor's window.
type instructorTab int

const (
	tabTown instructorTab = iota
	tabStory
	tabDebrief
	tabClass
)

// instructorWindow is the trainer's second window.
type instructorWindow struct {
	window fyne.Window
	page   *fyne.Container
	notice *noticeLine
	drills *drillsPane
	files  *fileBrowser
	tabs   []pageTab
	open   instructorTab
	view   view.Snapshot
	// starting says that Start or Restart has been neither accepted nor refused yet.
	starting  bool
	toConsole func()

	title, clock         *label
	state                cueView
	pause, restart, stop *button
}

type pageTab struct {
	button *button
	mark   *box
	root   *fyne.Container
	update func(*view.Snapshot)
}

// showInstructor opens the window, or brings it to the front.
func (c *Console) showInstructor() {
	if c.instructor != nil {
		c.instructor.window.RequestFocus()
		return
	}
	window := fyne.CurrentApp().NewWindow("Muster: instructor")
	c.instructor = newInstructorWindow(window, c.input, c.window.RequestFocus)
	window.SetOnClosed(func() {
		if c.instructor != nil {
			c.instructor = nil
			c.ReleasePTT() // the release of a key that is held in it would never come
			signal(c.input.intents.Instructor.Closed)
		}
	})
	window.Resize(fyne.NewSize(1180, 690))
	c.instructor.update(&c.input.sheets.view)
	window.Show()
	signal(c.input.intents.Instructor.Opened)
}

func (c *Console) instruct(int) {
	if c.status.shown.Training {
		c.showInstructor()
	} else {
		c.say("The instructor’s window opens only in training")
	}
}

func (c *Console) showDebrief() {
	c.showInstructor()
	c.instructor.show(tabDebrief)
}

func (c *Console) updateInstructor(v *view.Snapshot) {
	switch {
	case c.instructor == nil:
	case v.Status.Training:
		c.instructor.update(v)
	default:
		c.instructor.window.Close()
	}
}

func newInstructorWindow(window fyne.Window, console *input, toConsole func()) *instructorWindow {
	all := console.intents
	intents := all.Instructor
	in := newInput(window.Canvas(), view.Intents{
		Instructor: intents, DismissNotice: intents.DismissNotice, Play: all.Play, StopPlaying: all.StopPlaying, Setup: view.SetupIntents{Browse: all.Setup.Browse},
	})
	in.console = console
	in.takeKeys()
	w := &instructorWindow{
		window: window, notice: newNoticeLine(in), title: newElided(1, fontTitle, inkText), clock: newLabel("", fontLarge, inkText), state: newCueView(fontBold),
		toConsole: toConsole,
	}
	in.onTip, in.onBriefTip = w.notice.setTip, w.notice.setBriefTip
	begin := func(intent func()) func() {
		return func() {
			w.starting = true
			signal(intent)
		}
	}
	w.pause = newButton(in, "run:pause", "Pause", glyphPause, lookPlain, func() { report(intents.Pause, w.view.Instructor.Run.State != view.RunPaused) })
	w.restart = newButton(in, "run:restart", "Restart", glyphHistory, lookPlain, begin(intents.Restart))
	w.stop = newButton(in, "run:stop", "Stop", glyphStop, lookPlain, func() { signal(intents.Stop) })
	w.stop.tip = "End the drill now, and see its debrief"
	run := across(12, container.NewCenter(newBadge("TRAINING", lookAmber)), grow(w.title), w.state.root, w.clock, across(6, atLeast(100, 0, w.pause), w.restart, w.stop))

	town, story, debrief, class := newTownPane(in), newStoryPane(in), newDebriefPane(in), newClassPane(in)
	bar, pages := across(0), grow()
	add := func(name, text string, root *fyne.Container, update func(*view.Snapshot)) {
		which := instructorTab(len(w.tabs))
		tab := pageTab{newButton(in, "tab:"+name, text, glyphNone, lookQuiet, func() { w.show(which) }), newBox(0, boxStyle{}), root, update}
		w.tabs, pages.Objects = append(w.tabs, tab), append(pages.Objects, root)
		bar.Objects = append(bar.Objects, down(0, tab.button, atLeast(0, 2, tab.mark)))
	}
	add("town", "Town", town.root, town.update)
	add("story", "What just happened", story.root, story.update)
	add("debrief", "Debrief", debrief.root, debrief.update)
	add("class", "Phones and class", class.root, class.update)
	tabbed := down(0, inset(4, 0, bar), rule(), pages)
	w.files = newFileBrowser(in, tabbed)
	w.drills = newDrillsPane(in, begin(intents.Start), func(opener *button) {
		w.files.open(opener, "Choose a drill’s file", "", view.FileDrill, func(path string) { report(intents.Open, path) })
		rearrange(w.page)
	})

	w.page = down(0, inset(12, 6, named("run", run)), rule(),
		grow(atLeast(900, 480, across(0, atLeast(300, 0, w.drills.root), rule(), grow(container.NewStack(tabbed, w.files.root))))),
		rule(), inset(8, 3, atLeast(0, 24, w.notice.root)))
	window.SetPadded(false)
	window.SetContent(w.page)
	window.SetOnDropped(func(_ fyne.Position, files []fyne.URI) {
		if len(files) > 0 {
			report(intents.Open, files[0].Path())
		}
	})
	w.show(tabTown)
	return w
}

func (w *instructorWindow) show(which instructorTab) {
	w.open = which
	for i, tab := range w.tabs {
		l, mark := lookQuiet, inkNone
		if instructorTab(i) == which {
			l, mark = look{inkNone, inkText}, inkBlue
		}
		tab.button.face.set(tab.button.face.text.text, glyphNone, l)
		tab.mark.set(boxStyle{fill: mark})
		showIf(tab.root, instructorTab(i) == which)
	}
	rearrange(w.page)
	w.tabs[which].update(&w.view)
}

var runCues = map[view.RunState]cue{
	view.RunStarting: {"Starting", glyphClock, inkAmber}, view.RunGoing: {"Running", glyphDot, inkGreen},
	view.RunPaused: {"Paused", glyphPause, inkAmber}, view.RunOver: {"Over", glyphStop, inkMuted},
}

func (w *instructorWindow) update(v *view.Snapshot) {
	was, run := w.view.Instructor.Run, v.Instructor.Run
	first := w.view.Now.IsZero()
	refused := len(v.Instructor.Problems) > 0 && !sameSlice(v.Instructor.Problems, w.view.Instructor.Problems)
	newTown := !sameSlice(v.Map.Ground, w.view.Map.Ground)
	w.view = *v
	if w.starting && newTown { // and no sooner, or the console would cover a drill's mistakes
		if w.open == tabDebrief {
			w.show(tabTown)
		}
		w.toConsole()
	}
	w.starting = w.starting && !newTown && !refused
	w.notice.update(v.Instructor.Notice, v.Now)
	w.drills.update(&v.Instructor)
	w.files.update(v.Setup.Folder)
	if run.State == view.RunOver && was.State != view.RunOver && !first && w.open == tabTown {
		w.show(tabDebrief)
	}
	w.tabs[w.open].update(v)
	if newTown && w.open != tabTown {
		w.tabs[tabTown].update(v) // its map must see the old town go, to fit the next
	}

	if !first && run.State == was.State && run.Title == was.Title && minutes(run.Elapsed) == minutes(was.Elapsed) {
		return
	}
	if run.State == view.RunNone {
		w.title.set("No drill is running", inkMuted)
	} else {
		w.title.set(run.Title, inkText)
	}
	w.state.set(runCues[run.State])
	w.clock.setText(minutes(run.Elapsed))
	showIf(w.state.root, run.State != view.RunNone)
	showIf(w.clock, run.State != view.RunNone)
	if run.State == view.RunPaused {
		w.pause.face.set("Resume", glyphPlay, lookPlain)
	} else {
		w.pause.face.set("Pause", glyphPause, lookPlain)
	}
	going := run.State == view.RunGoing || run.State == view.RunPaused
	w.pause.offer(going, lookPlain)
	w.stop.offer(going, lookPlain)
	w.restart.offer(going || run.State == view.RunOver, lookPlain)
	rearrange(w.page)

}
