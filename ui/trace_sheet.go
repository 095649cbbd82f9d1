package ui

import (
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// traceSheet shows the threads, the ladder of one, and one of its messages.
type traceSheet struct {
	in             *input
	root           *fyne.Container
	shown          view.Trace
	threads, steps *list
	text           *textPane
	folder         *entry
	save           *button
	outcome        *label
}

func newTraceSheet(in *input) *traceSheet { return &traceSheet{in: in} }

func (s *traceSheet) title() string { return "Trace" }

func (s *traceSheet) body() fyne.CanvasObject {
	in, intents := s.in, s.in.intents.Trace
	s.threads = newList(in, "trace:threads", func() int { return len(s.shown.Threads) }, s.newThreadRow, s.fillThread)
	s.threads.onEnter = func(i int) { report(intents.Show, s.shown.Threads[i].ID) }
	s.steps = newList(in, "trace:steps", func() int { return len(s.shown.Steps) }, func() *rung { return newRung(in) }, func(i int, r *rung) {
		r.name = "trace:steps:" + strconv.Itoa(i)
		r.show(s.shown.Steps[i], s.shown.Steps[i].Number == s.shown.Step, s.steps.hasCursor(i))
	})
	s.steps.onEnter = func(i int) { report(intents.ShowStep, s.shown.Steps[i].Number) }
	s.text = newTextPane(in, "trace:text")
	s.folder, s.outcome = newEntry(in, "trace:folder", "Folder", nil), newElided(1, fontSmall, inkMuted)
	s.save = newButton(in, "trace:save", "Save as pcap", glyphNone, lookPlain, func() { report2(intents.Save, s.shown.Shown, s.folder.Text) })
	saveAll := newButton(in, "trace:save-all", "Save everything", glyphNone, lookPlain, func() { report2(intents.Save, 0, s.folder.Text) })

	ends := across(0, newLabel("THIS DESK", fontSmallBold, inkMuted), grow(), newLabel("SERVER", fontSmallBold, inkMuted))
	ladder := down(2, inset(4, 2, across(rungGap, rungTime(), grow(ends))), grow(s.steps))
	columns := across(0, atLeast(190, 0, inset(4, 4, s.threads)), rule(), grow(atLeast(200, 0, inset(4, 4, ladder))), rule(), grow(atLeast(200, 0, inset(8, 4, s.text.list))))
	foot := inset(12, 6, down(2, across(8, newLabel("Folder", fontBody, inkMuted), grow(s.folder), s.save, saveAll), newArea("trace:outcome", grow(s.outcome))))
	s.root = down(0, grow(columns), rule(), foot)
	return s.root
}

func (s *traceSheet) opened() {
	s.in.canvas.Focus(s.threads)
	signal(s.in.intents.Trace.Opened)
}

func (s *traceSheet) closed() { signal(s.in.intents.Trace.Closed) }

func (s *traceSheet) update(v *view.Snapshot) {
	was, now := s.shown, v.Trace
	s.shown = now
	if now.Shown != was.Shown || !slices.Equal(now.Threads, was.Threads) {
		s.threads.reload()
	}
	if len(was.Threads) == 0 && len(now.Threads) > 0 {
		s.threads.setFocused(s.threads.focused) // its cursor now shows the focus
	}
	if now.Shown != was.Shown {
		s.steps.cursor = 0
		s.steps.ScrollToOffset(0)
	}
	if now.Step != was.Step || !sameSlice(now.Steps, was.Steps) {
		s.steps.reload()
	}
	s.text.show(now.Text)
	if now.Folder != was.Folder && s.folder.Text == "" {
		s.folder.show(now.Folder)
	}
	s.save.offer(now.Shown != 0, lookPlain)
	if now.Saved.Text == "" {
		s.outcome.set("Passwords, tokens and keys are masked, and speech is left out. A capture still holds names and positions.", inkMuted)
	} else {
		s.outcome.set(now.Saved.Text, map[bool]ink{false: inkText, true: inkRed}[now.Saved.Severity == view.SeverityError])
	}
}

type threadRow struct {
	surface
	id            view.TraceID
	back          *box
	title, detail *label
}

func (s *traceSheet) newThreadRow() *threadRow {
	row := &threadRow{back: newBox(4, boxStyle{}), title: newElided(1, fontBody, inkText), detail: newElided(1, fontSmall, inkMuted)}
	row.in, row.onClick = s.in, func() { report(s.in.intents.Trace.Show, row.id) }
	row.content = container.NewStack(row.back, inset(6, 2, down(0, row.title, row.detail)))
	row.ExtendBaseWidget(row)
	return row
}

func (s *traceSheet) fillThread(i int, row *threadRow) {
	thread := s.shown.Threads[i]
	row.id, row.name = thread.ID, "trace:threads:"+strconv.Itoa(i)
	row.back.set(chosenStyle(thread.ID == s.shown.Shown, s.threads.hasCursor(i)))
	row.title.setText(thread.Title)
	row.detail.setText(thread.Detail)
}
