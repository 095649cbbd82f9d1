package ui

import (
	"strconv"

	"fyne.io/fyne/v2"

	"muster/internal/view"
)

const storyLadderWidth = 290

// storyPane is a ladder that grows, with plain words beside each rung.
type storyPane struct {
	root  *fyne.Container
	list  *list
	steps []view.StoryStep
}

type storyRow struct {
	surface
	rung          *rung
	words, clause *label
}

func newStoryPane(in *input) *storyPane {
	p := &storyPane{}
	p.list = newList(in, "story", func() int { return len(p.steps) }, func() *storyRow {
		row := &storyRow{rung: newRung(in), words: newElided(2, fontBody, inkText), clause: newElided(1, fontSmall, inkMuted)}
		row.in, row.clause.align = in, fyne.TextAlignTrailing
		row.content = across(8, atLeast(storyLadderWidth, 0, row.rung), grow(row.words), atLeast(132, 0, row.clause), atLeast(4, 0))
		row.ExtendBaseWidget(row)
		return row
	}, func(i int, row *storyRow) {
		step := p.steps[i]
		row.name = "story:" + strconv.Itoa(i)
		row.rung.show(step.TraceStep, false, false)
		row.words.setText(step.Words)
		row.clause.setText(step.Clause)
	})
	p.list.follow = true
	heading := func(text string) *label { return newLabel(text, fontSmallBold, inkMuted) }
	ends := inset(4, 0, across(rungGap, rungTime(), heading("THE DESK"), grow(), heading("SERVER")))
	p.root = inset(4, 6, down(4,
		across(8, atLeast(storyLadderWidth, 0, ends), grow(heading("IN PLAIN WORDS")), heading("CLAUSE"), atLeast(4, 0)), grow(p.list),
		inset(4, 0, formHint("Green is floor control, the rest is SIP. Receipts, repeats and the directory are left out: Trace, in the console’s History, has every message whole."))))
	return p
}

func (p *storyPane) update(v *view.Snapshot) {
	if sameSlice(v.Instructor.Story, p.steps) {
		return
	}
	follow := p.list.atEnd()
	p.steps = v.Instructor.Story
	if p.list.reload(); follow {
		p.list.ScrollToBottom()
	}
}
