package app

import (
	"context"
	"errors"
	"slices"
	"time"

	"muster/internal/journal"
	"muster/internal/view"
)

var historyKinds = map[view.HistoryKind][]journal.Kind{
	view.HistoryCalls:         {journal.KindCall},
	view.HistoryTransmissions: {journal.KindTransmission},
	view.HistoryAttendance:    {journal.KindJoin, journal.KindLeave},
	view.HistoryAlerts:        {journal.KindAlert},
	view.HistoryActions:       {journal.KindAction},
	view.HistorySystem:        {journal.KindSystem},
}

// history is the state of the History sheet.
type history struct {
	view.History
	open bool
	// query continues the results, and cancel ends the search that is under way.
	query  journal.Query
	cancel context.CancelFunc
	// wanted is the call whose timeline is to be shown, and loading how many requests for one are under way.
	wanted  view.HistoryCallID
	loading int
}

func (d *desk) historyIntents() view.HistoryIntents {
	return view.HistoryIntents{
		Search: queued1(d, d.search),
		Closed: queued(d, func() { d.history.open = false }),
		Older: queued(d, func() {
			if d.history.More && !d.history.Searching {
				d.fetchResults(d.history.Results)
			}
		}),
		ShowCall: queued1(d, d.showCall),
		Export: func(call view.HistoryCallID, form view.ExportForm, folder string) {
			d.inbox.put(func() { d.exportCall(call, form, folder) })
		},
		ExportResults: queued1(d, d.exportResults),
	}
}

func (d *desk) search(q view.HistoryQuery) {
	h := &d.history
	if !h.open && h.wanted != "" {
		d.showCall(h.wanted)
	}
	if h.open, h.Stale = true, false; h.Folder == "" {
		h.Folder = defaultExportFolder()
	}
	if h.cancel != nil {
		h.cancel()
	}
	from, to, err := readRange(q, d.now)
	if err != nil {
		h.Results, h.More, h.Searching, h.Problem = nil, false, false, sentence(err)
		return
	}
	h.query = journal.Query{Text: q.Text, Kinds: historyKinds[q.Kind], From: from, To: to}
	d.fetchResults(nil)
}

// fetchResults shows the query's next page after those that are kept.
func (d *desk) fetchResults(kept []view.HistoryEntry) {
	h := &d.history
	ctx, cancel := context.WithCancel(d.ctx)
	h.cancel, h.Searching = cancel, true
	query := h.query
	var page journal.Page
	d.ask(func(context.Context) (err error) {
		page, err = d.journal.Search(ctx, query)
		return err
	}, func(err error) {
		if ctx.Err() != nil { // another search has taken its place
			return
		}
		cancel()
		h.Results, h.More, h.query.After = slices.Concat(kept, historyEntries(page.Entries)), page.More, page.Next
		if h.Searching, h.Problem = false, ""; err != nil {
			h.Results, h.Problem = nil, "The journal cannot be searched: "+err.Error()
		}
	})
}

func (d *desk) showCall(call view.HistoryCallID) {
	h := &d.history
	if call != h.wanted {
		h.wanted, h.Exported = call, view.Notice{}
	}
	h.loading++
	var t journal.Timeline
	var shown view.Timeline
	d.ask(func(ctx context.Context) (err error) {
		t, err = d.journal.Timeline(ctx, journal.CallID(call))
		shown = view.Timeline{
			Call: call, Title: t.Title, Kind: kinds[t.Kind], Started: t.Started, Ended: t.Ended,
			Participants: len(t.Participants()), Entries: historyEntries(t.Entries),
		}
		return err
	}, func(err error) {
		switch h.loading--; {
		case call != h.wanted:
		case err == nil:
			h.Timeline = shown
		case errors.Is(err, journal.ErrGone):
			h.wanted, h.Timeline = "", view.Timeline{}
			d.tell(aboutPress, view.SeverityWarning, "That call is no longer kept")
		default:
			h.wanted, h.Timeline = "", view.Timeline{}
			d.failed("Cannot show the call", err)
		}
	})
}

// followCall keeps the timeline of a running call up to date, until its last recording has ended.
func (d *desk) followCall() {
	const lastWords = 3 * time.Second
	h := &d.history
	if ended := h.Timeline.Ended; h.open && h.wanted != "" && h.loading == 0 && (ended.IsZero() || d.now.Sub(ended) < lastWords) {
		d.showCall(h.wanted)
	}
}

func historyEntries(entries []journal.Entry) []view.HistoryEntry {
	shown := make([]view.HistoryEntry, len(entries))
	for i, e := range entries {
		shown[i] = view.HistoryEntry{
			LogEntry: view.LogEntry{Time: e.Time, Text: e.Text, Recording: view.RecordingID(e.Recording)},
			Duration: e.Duration, Call: view.HistoryCallID(e.Call), CallTitle: e.CallTitle,
		}
		for severity, stored := range storedSeverities {
			if stored == e.Severity {
				shown[i].Severity = severity
			}
		}
	}
	return shown
}
