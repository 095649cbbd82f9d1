package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// debriefPane shows how the last drill went, plays it and saves it.
type debriefPane struct {
	root, page, figures *fyne.Container
	hint                fyne.CanvasObject
	title, outcome      *label
	verdict             cueView
	expectations        *verdictList
	verdicts            *formPage
	lanes               *laneChart
	events              *list
	folder              *entry
	shown               view.Debrief
	playing             view.RecordingID
	// lines are the rows of events, as wrapped for fit.
	lines []debriefLine
	fit   paragraphFit
}

// debriefLine is an event with as much of its text as one row holds.
type debriefLine struct {
	view.DebriefEvent
	continued bool
}

type debriefRow struct {
	surface
	back       *box
	time, text *label
	play       *button
	recording  view.RecordingID
}

func newDebriefPane(in *input) *debriefPane {
	p := &debriefPane{
		title: newElided(1, fontTitle, inkText), outcome: newElided(1, fontSmall, inkMuted), verdict: newCueView(fontBold), figures: across(24),
		expectations: newVerdictList("debrief:expectation"), folder: newEntry(in, "debrief:folder", "Folder", nil),
	}
	toggle := func(recording view.RecordingID) {
		switch recording {
		case "":
		case p.playing:
			signal(in.intents.StopPlaying)
		default:
			report(in.intents.Play, recording)
		}
	}
	p.lanes = newLaneChart(in, toggle)
	p.events = newList(in, "debrief:events", func() int { return len(p.lines) }, func() *debriefRow {
		row := &debriefRow{back: newBox(4, boxStyle{}), time: newLabel("", fontSmall, inkMuted), text: newElided(1, fontBody, inkText)}
		row.in, row.play = in, newSmallButton(in, "", "", glyphPlay, lookPlain, func() { toggle(row.recording) })
		row.content = container.NewStack(row.back, inset(4, 0, across(6, atLeast(32, 0, row.time), atLeast(28, 22, row.play), grow(row.text))))
		row.ExtendBaseWidget(row)
		return row
	}, p.fill)
	p.events.onEnter = func(i int) { toggle(p.lines[i].Recording) }
	events := container.New(arranged{p.events.MinSize, func(size fyne.Size) {
		p.events.Resize(size)
		if fit := (paragraphFit{width: size.Width, scale: textScale()}); fit != p.fit {
			p.fit = fit
			p.wrapEvents()
		}
	}}, p.events)
	save := newButton(in, "debrief:save", "Save as HTML", glyphNone, lookPlain, func() { report(in.intents.Instructor.SaveDebrief, p.folder.Text) })
	p.verdicts = newFormPage(p.expectations.root)
	p.page = down(0,
		inset(16, 8, down(4, across(12, grow(p.title), p.verdict.root), p.figures)), rule(),
		inset(16, 6, p.lanes.root), rule(),
		grow(container.NewGridWithColumns(2, p.verdicts.scroll, inset(4, 6, events))), rule(),
		inset(12, 6, down(2, across(8, newLabel("Folder", fontBody, inkMuted), grow(p.folder), save), named("debrief:outcome", grow(p.outcome)))))
	p.page.Hide()
	hint := newElided(3, fontBody, inkMuted)
	hint.text, hint.align = "When a drill is over or stopped, this shows what was met and missed, with the timeline and the audio.", fyne.TextAlignCenter
	p.hint = inset(40, 0, hint)
	p.root = named("debrief", grow(p.page, p.hint))
	return p
}

// wrapEvents gives a miss or a fault as many rows as it needs, since its reason comes last.
func (p *debriefPane) wrapEvents() {
	const beside = 100 // the time, the button, the gaps and the scroll bar
	p.lines = nil
	for _, e := range p.shown.Events {
		texts := []string{e.Text}
		if width := p.fit.width - scaled(beside); e.Severity != view.SeverityInfo && width > 0 {
			texts = wrap(e.Text, fontBody, width, maxParagraphLines)
		}
		for i, text := range texts {
			e.Text = text
			p.lines = append(p.lines, debriefLine{e, i > 0})
		}
	}
	p.events.reload()
}

func (p *debriefPane) fill(i int, row *debriefRow) {
	e := p.lines[i]
	row.recording, row.play.name = e.Recording, "debrief:play:"+string(e.Recording)
	row.back.set(emphasis(false, p.events.hasCursor(i)))
	row.time.setText(minutes(e.At))
	showIf(row.time, !e.continued)
	row.text.set(e.Text, map[bool]ink{true: inkText, false: severityCues[e.Severity].ink}[e.Severity == view.SeverityInfo])
	if e.Recording == p.playing {
		row.play.face.set("", glyphStop, filled(inkBlue))
	} else {
		row.play.face.set("", glyphPlay, lookPlain)
	}
	showIf(row.play, e.Recording != "")
	rearrange(row.content)
}

func (p *debriefPane) update(v *view.Snapshot) {
	was, now, wasPlaying := p.shown, v.Instructor.Debrief, p.playing
	p.shown, p.playing = now, v.Playing
	if now.Folder != was.Folder && p.folder.Text == "" {
		p.folder.show(now.Folder)
	}
	if now.Saved.Text == "" {
		p.outcome.set("One file with the picture and the audio. It opens in any browser, with no network.", inkMuted)
	} else {
		p.outcome.set(now.Saved.Text, map[bool]ink{false: inkText, true: inkRed}[now.Saved.Severity == view.SeverityError])
	}
	if now.Title == was.Title && sameSlice(now.Events, was.Events) && slices.Equal(now.Expectations, was.Expectations) {
		if p.playing != wasPlaying {
			p.events.reload()
		}
		return
	}
	p.title.setText(now.Title)
	verdict := verdictCues[map[bool]view.Verdict{true: view.VerdictMet, false: view.VerdictMissed}[now.Passed]]
	verdict.word = now.Verdict
	p.verdict.set(verdict)
	p.figures.Objects = nil
	for _, f := range now.Figures {
		p.figures.Objects = append(p.figures.Objects, across(6, newLabel(f.Name, fontBody, inkMuted), newLabel(f.Value, fontBold, inkText)))
	}
	p.expectations.set(now.Expectations)
	p.lanes.set(now.Lanes, now.Length, now.Ticks)
	showIf(p.page, now.Title != "")
	showIf(p.hint, now.Title == "")
	rearrange(p.root)
	p.verdicts.settle()
	p.events.cursor = 0
	p.wrapEvents()
	p.events.ScrollToOffset(0)
}
