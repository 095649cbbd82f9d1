package ui

import (
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// drillsPane lists the drills, and follows the one that runs.
type drillsPane struct {
	root         *fyne.Container
	list         *list
	page         *formPage
	problems     *fyne.Container
	brief        *paragraph
	heading      *label
	expectations *verdictList
	shown        view.Instructor
}

type drillRow struct {
	surface
	id    view.DrillID
	back  *box
	title *label
}

func newDrillsPane(in *input, start func(), browse func(opener *button)) *drillsPane {
	p := &drillsPane{
		problems: down(6), brief: newParagraph("", fontBody, inkText), heading: newElided(1, fontSmallBold, inkMuted), expectations: newVerdictList("expectation"),
	}
	choose := in.intents.Instructor.Choose
	p.list = newList(in, "drills", func() int { return len(p.shown.Drills) }, func() *drillRow {
		row := &drillRow{back: newBox(4, boxStyle{}), title: newElided(1, fontBody, inkText)}
		row.in, row.onClick = in, func() { report(choose, row.id) }
		row.content = container.NewStack(row.back, inset(8, 2, row.title))
		row.ExtendBaseWidget(row)
		return row
	}, func(i int, row *drillRow) {
		drill := p.shown.Drills[i]
		row.id, row.name = drill.ID, "drill:"+string(drill.ID)
		row.back.set(chosenStyle(drill.ID == p.shown.Chosen, p.list.hasCursor(i)))
		row.title.setText(drill.Title)
	})
	p.list.onEnter = func(i int) { report(choose, p.shown.Drills[i].ID) }
	var open *button
	open = newButton(in, "drills:open", "Open a file…", glyphFolder, lookPlain, func() { browse(open) })
	starter := newButton(in, "start", "Start", glyphPlay, filled(inkBlue), start)
	starter.tip = "Start with a fresh town. The calls that are open in training end."
	p.heading.Hide()
	p.page = newFormPage(down(8, named("drills:problems", p.problems), named("brief", p.brief.root), p.heading, p.expectations.root))
	p.root = down(0,
		inset(12, 8, newLabel("DRILLS", fontSmallBold, inkMuted)), inset(4, 0, atLeast(0, 232, p.list)),
		inset(12, 8, across(8, grow(starter), open)), rule(), grow(p.page.scroll))
	return p
}

func (p *drillsPane) update(v *view.Instructor) {
	was := p.shown
	p.shown = *v
	listed := v.Chosen != was.Chosen || !slices.Equal(v.Drills, was.Drills)
	if listed {
		p.list.reload()
		if i := slices.IndexFunc(v.Drills, func(d view.Drill) bool { return d.ID == v.Chosen }); i >= 0 {
			p.brief.set(v.Drills[i].Brief, inkText)
			p.list.ScrollTo(i)
		}
	}
	if judged := p.expectations.set(v.Run.Expectations); judged || listed || !sameSlice(v.Problems, was.Problems) {
		p.problems.Objects = nil
		for _, text := range v.Problems {
			line := newRemark()
			line.set(view.Notice{Severity: view.SeverityError, Text: text})
			p.problems.Objects = append(p.problems.Objects, line.root)
		}
		p.heading.setText("EXPECTED OF THE DISPATCHER")
		if !slices.ContainsFunc(v.Drills, func(d view.Drill) bool { return d.ID == v.Chosen && d.Title == v.Run.Title }) {
			p.heading.setText("EXPECTED IN “" + v.Run.Title + "”") // and not in the drill whose brief is above
		}
		showIf(p.heading, len(v.Run.Expectations) > 0)
		p.page.settle()
		awaited := slices.IndexFunc(v.Run.Expectations, func(e view.Expectation) bool { return e.Verdict == view.VerdictAwaited })
		if judged && awaited >= 0 {
			revealIn(p.page.scroll, p.expectations.root.Objects[awaited])
		} else if !judged {
			p.page.scroll.ScrollToTop()
		}
	}
}

var verdictCues = map[view.Verdict]cue{
	view.VerdictPending: {"", glyphRing, inkMuted}, view.VerdictAwaited: {"Awaited now", glyphClock, inkAmber},
	view.VerdictMet: {"Met", glyphCheck, inkGreen}, view.VerdictMissed: {"Missed", glyphCross, inkRed},
}

// verdictList shows expectations, each with as many lines as it needs.
type verdictList struct {
	name  string
	root  *fyne.Container
	shown []view.Expectation
}

func newVerdictList(name string) *verdictList { return &verdictList{name: name, root: down(6)} }

func (l *verdictList) set(expectations []view.Expectation) (changed bool) {
	if slices.Equal(expectations, l.shown) {
		return false
	}
	l.shown, l.root.Objects = expectations, nil
	for i, e := range expectations {
		c := verdictCues[e.Verdict]
		lines := down(0, newParagraph(e.Text, fontBody, inkText).root, newParagraph(joinWords(c.word, e.Detail), fontSmall, c.ink).root)
		l.root.Objects = append(l.root.Objects, named(l.name+":"+strconv.Itoa(i), across(6, down(0, inset(0, 1, newIcon(16, c.glyph, c.ink))), grow(lines))))
	}
	return true
}

func metCount(expectations []view.Expectation) (met int) {
	for _, e := range expectations {
		if e.Verdict == view.VerdictMet {
			met++
		}
	}
	return met
}
