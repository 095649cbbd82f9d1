package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"muster/internal/view"
)

// logPane follows the newest entry, unless the dispatcher has scrolled back to read.
type logPane struct {
	root    *fyne.Container
	list    *list
	newest  *button
	entries []view.LogEntry
	playing view.RecordingID
}

func newLogPane(in *input, notice fyne.CanvasObject) *logPane {
	p := &logPane{}
	p.list = newList(in, "log", func() int { return len(p.entries) },
		func() *logRow { return newLogRow(in) },
		func(i int, row *logRow) { row.update(p.entries[i], p.playing, p.list.hasCursor(i)) })
	p.list.onEnter = func(i int) { playOrStop(in, p.entries[i].Recording, p.playing) }
	p.list.follow = true
	p.newest = newButton(in, "log:newest", "New entries", glyphDown, filled(inkBlue), func() {
		p.list.ScrollToBottom()
		p.newest.Hide()
	})
	p.newest.Hide()
	corner := down(0, grow(), across(0, grow(), p.newest, atLeast(14, 0)))
	p.root = container.New(layout.NewCustomPaddedLayout(4, 3, 8, 0),
		down(2, atLeast(0, 24, across(8, inset(4, 0, newLabel("ACTIVITY", fontSmallBold, inkMuted)), notice)), grow(p.list, corner)))
	return p
}

func (p *logPane) update(entries []view.LogEntry, playing view.RecordingID) {
	if playing != p.playing {
		p.playing = playing
		p.list.reload()
	}
	entries = entries[max(len(entries)-view.MaxLogEntries, 0):]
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
	p.entries, p.list.cursor = entries, p.list.cursor-dropped
	p.list.reload()
	if following {
		p.list.ScrollToBottom()
		return
	}
	p.list.scrollBy(-float32(dropped) * p.list.rowHeight) // keeps the same lines in view
	showIf(p.newest, !p.list.atEnd())
	rearrange(p.root)
}

func playOrStop(in *input, recording, playing view.RecordingID) {
	switch recording {
	case "":
	case playing:
		signal(in.intents.StopPlaying)
	default:
		report(in.intents.Play, recording)
	}
}

type logRow struct {
	surface
	icon       *icon
	time, text *label
	play       *button
	recording  view.RecordingID
	playing    view.RecordingID
	back       *box
}

func newLogRow(in *input) *logRow {
	row := &logRow{icon: newIcon(14, glyphNone, inkText), time: newLabel("00:00:00", fontBody, inkMuted), text: newElided(1, fontBody, inkText)}
	row.in = in
	row.play = newSmallButton(in, "", "", glyphPlay, lookLink, func() { playOrStop(in, row.recording, row.playing) })
	row.back, row.play.tip = newBox(3, boxStyle{}), "Play this transmission, or stop"
	row.play.face.root.Layout = fillLayout{}
	row.content = container.NewStack(row.back, inset(4, 0, across(4, row.time, atLeast(28, 0, row.icon, row.play), grow(row.text))))
	row.ExtendBaseWidget(row)
	return row
}

func (row *logRow) update(entry view.LogEntry, playing view.RecordingID, cursor bool) {
	row.recording, row.playing = entry.Recording, playing
	row.back.set(emphasis(false, cursor))
	row.play.name = "log:play:" + string(entry.Recording)
	if entry.Recording != "" && entry.Recording == playing {
		row.play.face.set("", glyphStop, filled(inkBlue))
	} else {
		row.play.face.set("", glyphPlay, lookLink)
	}
	showIf(row.play, entry.Recording != "")
	showIf(row.icon, entry.Recording == "")
	severity := severityCues[entry.Severity]
	row.time.setText(clockTime(entry.Time))
	row.icon.set(severity.glyph, severity.ink)
	row.text.setText(entry.Text)
	rearrange(row.content)
}
