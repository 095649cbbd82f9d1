package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
)

// logPane follows the newest entry, unless the dispatcher has scrolled back to read.
type logPane struct {
	root    *fyne.Container
	list    *list
	newest  *button
	entries []LogEntry
}

func newLogPane(in *input, notice fyne.CanvasObject) *logPane {
	p := &logPane{}
	p.list = newList(in, "log", func() int { return len(p.entries) },
		func() *logRow { return newLogRow(in) },
		func(i int, row *logRow) { row.update(p.entries[i]) })
	p.list.follow = true
	p.newest = newButton(in, "log:newest", "New entries", glyphDown, filled(inkBlue), func() {
		p.list.ScrollToBottom()
		p.newest.Hide()
	})
	p.newest.Hide()
	corner := down(0, grow(), across(0, grow(), p.newest, atLeast(14, 0)))
	p.root = container.New(layout.NewCustomPaddedLayout(4, 3, 12, 0),
		down(2, atLeast(0, 24, across(12, newLabel("ACTIVITY", fontSmallBold, inkMuted), notice)), grow(p.list, corner)))
	return p
}

func (p *logPane) update(entries []LogEntry) {
	entries = entries[max(len(entries)-MaxLogEntries, 0):]
	following := p.list.atEnd()
	if following {
		showIf(p.newest, false)
	}
	if sameSlice(entries, p.entries) || slices.Equal(entries, p.entries) {
		return
	}
	dropped := 0
	if len(entries) > 0 {
		dropped = max(slices.Index(p.entries, entries[0]), 0)
	}
	p.entries = entries
	p.list.reload()
	if following {
		p.list.ScrollToBottom()
		return
	}
	p.list.scrollBy(-float32(dropped) * p.list.rowHeight) // keeps the same lines in view
	showIf(p.newest, !p.list.atEnd())
	rearrange(p.root)
}

type logRow struct {
	surface
	icon       *icon
	time, text *label
}

func newLogRow(in *input) *logRow {
	row := &logRow{icon: newIcon(14, glyphNone, inkText), time: newLabel("00:00:00", fontBody, inkMuted), text: newElided(1, fontBody, inkText)}
	row.in = in
	row.content = across(8, row.time, row.icon, grow(row.text), atLeast(4, 0))
	row.ExtendBaseWidget(row)
	return row
}

func (row *logRow) update(entry LogEntry) {
	severity := severityCues[entry.Severity]
	row.time.setText(clockTime(entry.Time))
	row.icon.set(severity.glyph, severity.ink)
	row.text.setText(entry.Text)
	rearrange(row.content)
}
