package ui

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

var (
	historyKinds = []struct {
		kind       view.HistoryKind
		name, text string
	}{
		{view.HistoryAll, "all", "All"},
		{view.HistoryCalls, "calls", "Calls"},
		{view.HistoryTransmissions, "transmissions", "Transmissions"},
		{view.HistoryAttendance, "attendance", "Joins and leaves"},
		{view.HistoryAlerts, "alerts", "Alerts"},
		{view.HistoryActions, "actions", "Actions"},
		{view.HistorySystem, "system", "System"},
	}
	historyRanges = []struct {
		within     time.Duration
		name, text string
	}{
		{0, "any", "Any time"},
		{15 * time.Minute, "15m", "Last 15 min"},
		{time.Hour, "1h", "1 hour"},
		{12 * time.Hour, "12h", "12 hours"},
		{7 * 24 * time.Hour, "7d", "7 days"},
	}
)

// historySheet searches the journal.
type historySheet struct {
	in               *input
	root             *fyne.Container
	query            view.HistoryQuery
	search, from, to *entry
	kinds, ranges    []*button
	refresh, older   *button
	total, empty     *label
	// whole is the text of the entry that was chosen last, which its row may have cut short.
	whole    *label
	results  *historyList
	timeline *timelinePane
	// drawn is what the frame round the results shows.
	drawn historyFrame
}

type historyFrame struct {
	total, empty         string
	problem, more, stale bool
}

func newHistorySheet(in *input) *historySheet { return &historySheet{in: in} }

func (s *historySheet) title() string { return "History" }

func (s *historySheet) body() fyne.CanvasObject {
	in := s.in
	s.total, s.empty = newElided(1, fontSmallBold, inkMuted), newElided(3, fontBody, inkMuted)
	s.empty.align = fyne.TextAlignCenter
	s.results, s.timeline = newHistoryList(in, "history:results", true), newTimelinePane(in)
	s.whole = newElided(2, fontSmall, inkText)
	s.results.onChoose = func(e view.HistoryEntry) { s.whole.setText(clockTime(e.Time) + " " + e.Text) }
	s.timeline.entries.onChoose = s.results.onChoose
	s.refresh = newButton(in, "history:refresh", "Refresh", glyphHistory, lookPlain, s.ask)
	s.older = newSmallButton(in, "history:older", "Show older", glyphDown, lookLink, func() { signal(in.intents.History.Older) })
	s.older.Hide()

	s.search = s.filter("search", "Search for a unit, a call or any text", &s.query.Text)
	s.from, s.to = s.filter("from", "14:30 or 2026-03-04", &s.query.From), s.filter("to", "now", &s.query.To)
	kinds, ranges := across(4), across(4)
	for _, k := range historyKinds {
		b := newSmallButton(in, "history:kind:"+k.name, k.text, glyphNone, lookPlain, func() {
			s.query.Kind = k.kind
			s.ask()
		})
		s.kinds, kinds.Objects = append(s.kinds, b), append(kinds.Objects, b)
	}
	for _, r := range historyRanges {
		b := newSmallButton(in, "history:within:"+r.name, r.text, glyphNone, lookPlain, func() {
			s.query.Within, s.query.From, s.query.To = r.within, "", ""
			s.from.show("")
			s.to.show("")
			s.ask()
		})
		s.ranges, ranges.Objects = append(s.ranges, b), append(ranges.Objects, b)
	}

	trace := newButton(in, "history:trace", "Trace", glyphNone, lookPlain, func() { in.sheets.open(view.SheetTrace) })
	trace.tip = "The SIP and floor control messages of recent calls (Shift+F9)"
	filters := inset(12, 6, down(6,
		across(8, s.refresh, newIcon(16, glyphSearch, inkMuted), grow(s.search),
			newLabel("From", fontBody, inkMuted), atLeast(160, 0, s.from), newLabel("To", fontBody, inkMuted), atLeast(160, 0, s.to), trace),
		across(12, kinds, grow(), ranges),
	))
	results := inset(8, 4, down(2,
		atLeast(0, 22, inset(4, 0, across(8, grow(s.total), s.older))),
		grow(s.results.list, inset(20, 0, s.empty)),
		rule(), inset(4, 0, newArea("history:entry", grow(s.whole))),
	))
	s.root = down(0, filters, rule(), grow(container.New(historyColumns{}, results, across(0, rule(), grow(s.timeline.root)))))
	return s.root
}

// filter makes a box that searches as it is typed in. Enter goes on to the results.
func (s *historySheet) filter(name, placeHolder string, field *string) *entry {
	e := newEntry(s.in, "history:"+name, placeHolder, func(text string) {
		*field = text
		s.ask()
	})
	e.onEnter = func(string) { s.in.canvas.Focus(s.results.list) }
	return e
}

func (s *historySheet) ask() {
	mark := func(b *button, chosen bool) {
		if chosen {
			b.face.set(b.face.text.text, glyphCheck, filled(inkBlue))
		} else {
			b.face.set(b.face.text.text, glyphNone, lookPlain)
		}
	}
	for i, k := range historyKinds {
		mark(s.kinds[i], k.kind == s.query.Kind)
	}
	for i, r := range historyRanges {
		mark(s.ranges[i], r.within == s.query.Within && s.query.From+s.query.To == "")
	}
	rearrange(s.root)
	s.results.rewind()
	s.whole.setText("")
	report(s.in.intents.History.Search, s.query)
}

// opened leaves the focus just before the search box, where Space is still PTT.
func (s *historySheet) opened() {
	s.in.canvas.Focus(s.refresh)
	s.ask()
}

func (s *historySheet) closed() { signal(s.in.intents.History.Closed) }

func (s *historySheet) update(v *view.Snapshot) {
	h := v.History
	s.results.update(h.Results, v.Playing, h.Timeline.Call)
	s.timeline.update(v)

	frame := historyFrame{total: count(len(h.Results), "result"), problem: h.Problem != "", more: h.More, stale: h.Stale}
	switch {
	case h.Problem != "":
		frame.total, frame.empty = "", h.Problem
	case h.Searching:
		frame.total = "Searching…"
	case len(h.Results) == 0:
		frame.empty = "Nothing in the journal matches."
	case h.More:
		frame.total = "The newest " + frame.total
	}
	if h.Stale && !h.Searching && h.Problem == "" {
		frame.total += " · there are newer entries"
	}
	if frame == s.drawn {
		return
	}
	s.drawn = frame
	s.total.setText(frame.total)
	s.empty.set(frame.empty, map[bool]ink{false: inkMuted, true: inkAmber}[frame.problem])
	s.refresh.offer(true, map[bool]look{false: lookPlain, true: filled(inkBlue)}[frame.stale])
	showIf(s.empty, frame.empty != "")
	if !frame.more && s.older.focused {
		s.in.canvas.Focus(s.results.list)
	}
	showIf(s.older, frame.more)
	rearrange(s.root)
}

// historyColumns gives the results a little over half the width, whatever either side holds.
type historyColumns struct{}

func (historyColumns) MinSize(columns []fyne.CanvasObject) fyne.Size {
	left, right := columns[0].MinSize(), columns[1].MinSize()
	return fyne.NewSize(left.Width+right.Width, max(left.Height, right.Height))
}

func (historyColumns) Layout(columns []fyne.CanvasObject, size fyne.Size) {
	right := max(float32(int(size.Width*0.44)), columns[1].MinSize().Width)
	place(columns[0], fyne.Position{}, fyne.NewSize(size.Width-right, size.Height))
	place(columns[1], fyne.NewPos(size.Width-right, 0), fyne.NewSize(right, size.Height))
}
