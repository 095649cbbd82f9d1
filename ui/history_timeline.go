package ui

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"muster/internal/view"
)

var exportForms = []struct {
	form            view.ExportForm
	name, text, tip string
}{
	{view.ExportAll, "all", "Whole call", "Saves the audio, the CSV file and the report"},
	{view.ExportAudio, "audio", "Audio", "Saves the transmissions one after another, as one file"},
	{view.ExportCSV, "csv", "CSV", "Saves the timeline for a spreadsheet"},
	{view.ExportReport, "report", "Report", "Saves one web page with the participants, the timeline and the sound"},
}

// timelinePane shows one call of the journal, and exports it or the search results.
type timelinePane struct {
	root, page            *fyne.Container
	title, facts, outcome *label
	outcomeArea           *area
	hint                  fyne.CanvasObject
	entries               *historyList
	folder                *entry
	exports               []*button
	exportResults         *button
	// suggested is the folder of the last view. One that has been typed stays.
	suggested string
	drawn     timelineFrame
}

type timelineFrame struct {
	call              view.HistoryCallID
	title, facts      string
	outcome           view.Notice
	exporting, silent bool
	found             bool
}

func newTimelinePane(in *input) *timelinePane {
	p := &timelinePane{
		title: newElided(1, fontBold, inkText), facts: newElided(1, fontSmall, inkMuted), outcome: newElided(3, fontSmall, inkMuted),
		entries: newHistoryList(in, "history:timeline", false), folder: newEntry(in, "history:folder", "The folder to export to", nil),
	}
	buttons := across(6)
	for _, f := range exportForms {
		b := newButton(in, "history:export:"+f.name, f.text, glyphNone, lookPlain, func() {
			if export := in.intents.History.Export; export != nil && !p.drawn.exporting {
				export(p.drawn.call, f.form, p.folder.Text)
			}
		})
		b.tip = f.tip
		p.exports, buttons.Objects = append(p.exports, b), append(buttons.Objects, b)
	}
	p.exportResults = newButton(in, "history:export:results", "Search results", glyphNone, lookPlain, func() {
		if !p.drawn.exporting {
			report(in.intents.History.ExportResults, p.folder.Text)
		}
	})
	p.exportResults.tip = "Saves all that the search finds, such as a whole shift, for a spreadsheet"
	buttons.Objects = append(buttons.Objects, grow(), p.exportResults)
	p.outcomeArea = newArea("history:outcome", grow(p.outcome))
	p.page = down(0, inset(12, 6, down(0, p.title, p.facts)), grow(inset(8, 0, p.entries.list)))
	p.page.Hide()
	hint := newElided(3, fontBody, inkMuted)
	hint.text, hint.align = "Click a result, or press Enter on it, to see its call from start to end. Below, export that call or all the search results.", fyne.TextAlignCenter
	p.hint = inset(40, 0, hint)
	p.root = down(0, grow(p.page, p.hint), rule(),
		inset(12, 6, down(6, p.outcomeArea, across(8, newLabel("Export to", fontBody, inkMuted), grow(p.folder)), buttons)))
	return p
}

func (p *timelinePane) update(v *view.Snapshot) {
	h, t := v.History, v.History.Timeline
	if h.Folder != p.suggested {
		p.suggested = h.Folder
		p.folder.show(h.Folder)
	}
	p.entries.update(t.Entries, v.Playing, "")
	frame := timelineFrame{
		call: t.Call, title: t.Title, facts: timelineFacts(t), outcome: h.Exported, exporting: h.Exporting,
		silent: !slices.ContainsFunc(t.Entries, func(e view.HistoryEntry) bool { return e.Recording != "" }),
		found:  len(h.Results) > 0,
	}
	if frame == p.drawn {
		return
	}
	if frame.call != p.drawn.call {
		p.entries.rewind()
	}
	p.drawn = frame
	p.title.setText(frame.title)
	p.facts.setText(frame.facts)
	switch {
	case frame.exporting:
		p.outcome.set("Exporting…", inkMuted)
	case frame.outcome.Severity == view.SeverityInfo:
		p.outcome.set(frame.outcome.Text, inkText)
	default:
		p.outcome.set(frame.outcome.Text, severityCues[frame.outcome.Severity].ink)
	}
	showIf(p.outcomeArea, p.outcome.text != "")
	noCall := map[bool]string{true: "Click a result to choose its call"}[frame.call == ""]
	p.exports[view.ExportAll].allow(noCall, filled(inkBlue))
	p.exports[view.ExportAudio].allow(cmp.Or(noCall, map[bool]string{true: "This call has no recordings"}[frame.silent]), lookPlain)
	p.exports[view.ExportCSV].allow(noCall, lookPlain)
	p.exports[view.ExportReport].allow(noCall, lookPlain)
	p.exportResults.allow(map[bool]string{false: "The search has found nothing"}[frame.found], lookPlain)
	showIf(p.page, frame.call != "")
	showIf(p.hint, frame.call == "")
	rearrange(p.root)
}

func timelineFacts(t view.Timeline) string {
	facts := []string{t.Started.Format("Mon 2 Jan 2006, 15:04:05"), "still running", count(t.Participants, "unit")}
	if !t.Ended.IsZero() {
		facts[1] = "lasted " + minutes(t.Ended.Sub(t.Started))
	}
	if banner, ok := kindBanners[t.Kind]; ok {
		facts = slices.Insert(facts, 0, banner.word)
	}
	return strings.Join(facts, " · ")
}
