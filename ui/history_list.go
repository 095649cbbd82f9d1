package ui

import (
	"strconv"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// historyList shows entries of the journal: the results of a search, or a timeline.
type historyList struct {
	in   *input
	list *list
	// mixed says that the entries are of many calls and days.
	mixed   bool
	entries []view.HistoryEntry
	playing view.RecordingID
	// chosen is the call whose entries are marked.
	chosen view.HistoryCallID
	// onChoose hears of an entry that was clicked or entered.
	onChoose func(view.HistoryEntry)
}

func newHistoryList(in *input, name string, mixed bool) *historyList {
	l := &historyList{in: in, mixed: mixed}
	l.list = newList(in, name, func() int { return len(l.entries) }, l.newRow, l.fill)
	l.list.onEnter = func(i int) {
		e := l.entries[i]
		l.choose(e)
		l.toggle(e.Recording)
	}
	return l
}

func (l *historyList) choose(e view.HistoryEntry) {
	report(l.onChoose, e)
	if l.mixed && e.Call != "" {
		report(l.in.intents.History.ShowCall, e.Call)
	}
}

func (l *historyList) toggle(recording view.RecordingID) {
	switch recording {
	case "":
	case l.playing:
		signal(l.in.intents.StopPlaying)
	default:
		report(l.in.intents.Play, recording)
	}
}

func (l *historyList) rewind() {
	l.list.cursor = 0
	l.list.ScrollToOffset(0)
}

func (l *historyList) update(entries []view.HistoryEntry, playing view.RecordingID, chosen view.HistoryCallID) {
	if !sameSlice(entries, l.entries) || playing != l.playing || chosen != l.chosen {
		l.entries, l.playing, l.chosen = entries, playing, chosen
		l.list.reload()
	}
}

// historyRow's play button takes no focus, so that Tab passes a list in one step. Enter on the row works it.
type historyRow struct {
	surface
	entry                    view.HistoryEntry
	back                     *box
	icon                     *icon
	face                     face
	play                     *surface
	callRoom                 *fyne.Container
	time, text, call, length *label
}

func (l *historyList) newRow() *historyRow {
	row := &historyRow{
		back: newBox(4, boxStyle{}), icon: newIcon(14, glyphNone, inkText), face: newFace(),
		time: newLabel("", fontBody, inkMuted), text: newElided(1, fontBody, inkText),
		call: newElided(1, fontSmall, inkMuted), length: newLabel("", fontSmall, inkMuted),
	}
	row.in, row.onClick = l.in, func() { l.choose(row.entry) }
	row.face.tighten()
	row.face.root.Layout = fillLayout{}
	row.play = newSurface(row.in, "", func() { l.toggle(row.entry.Recording) }, row.face.root)
	row.callRoom = atLeast(128, 0, inset(4, 0, row.call))
	line := across(4, row.time, atLeast(28, 22, row.icon, row.play), grow(row.text), row.length, row.callRoom, atLeast(4, 0))
	row.content = container.NewStack(row.back, inset(4, 0, line))
	row.ExtendBaseWidget(row)
	return row
}

func (l *historyList) fill(i int, row *historyRow) {
	e := l.entries[i]
	row.entry, row.name = e, l.list.name+":"+strconv.Itoa(i)
	row.play.name = row.name + ":play"
	back := emphasis(false, l.list.hasCursor(i))
	if e.Call != "" && e.Call == l.chosen {
		back.fill = inkTint
	}
	row.back.set(back)
	if e.Recording != "" && e.Recording == l.playing {
		row.face.set("", glyphStop, filled(inkBlue))
	} else {
		row.face.set("", glyphPlay, lookLink)
	}
	showIf(row.play, e.Recording != "")
	showIf(row.icon, e.Recording == "")
	row.icon.set(severityCues[e.Severity].glyph, severityCues[e.Severity].ink)
	if l.mixed {
		row.time.setText(e.Time.Format("02 Jan 15:04:05"))
	} else {
		row.time.setText(clockTime(e.Time))
	}
	row.text.setText(e.Text)
	row.call.setText(e.CallTitle)
	showIf(row.callRoom, l.mixed && e.CallTitle != "")
	row.length.setText(minutes(max(e.Duration, time.Second)))
	showIf(row.length, e.Duration > 0)
	rearrange(row.content)
}
