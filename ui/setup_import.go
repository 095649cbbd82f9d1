package ui

import (
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// importSheet shows a roster file as it was read, and imports it only when told to.
type importSheet struct {
	in                            *input
	root, live, training, preview *fyne.Container
	stored, blank, actions        *fyne.Container
	browser                       *fileBrowser
	path                          *entry
	browse, signIn, accept        *button
	units, problems               *button
	inUse, format, change, whole  *paragraph
	outcome                       *remark
	removing                      *confirmation
	heading                       *previewRow
	list                          *list
	rows                          []view.RosterRow

	shown             view.RosterImport
	read              view.RosterPreview
	drawn, isTraining bool
}

// previewRow has a unit's columns or, across them, what is wrong with the line.
type previewRow struct {
	area
	back                                  *box
	columns                               *fyne.Container
	line, id, title, tags, change, reason *label
}

func newPreviewRow(f font, color ink) *previewRow {
	cell := func() *label { return newElided(1, f, color) }
	r := &previewRow{back: newBox(4, boxStyle{}), line: cell(), id: cell(), title: cell(), tags: cell(), change: cell(), reason: cell()}
	r.columns = across(8, grow(atLeast(100, 0, r.id)), grow(r.title), grow(r.tags), atLeast(70, 0, r.change))
	r.content = container.NewStack(r.back, inset(8, 2, across(8, atLeast(50, 0, r.line), grow(r.columns, r.reason))))
	r.ExtendBaseWidget(r)
	return r
}

func (r *previewRow) set(line string, row view.RosterRow) {
	for cell, text := range map[*label]string{r.line: line, r.id: row.ID, r.title: row.Name, r.tags: row.Tags, r.change: row.Change, r.reason: row.Problem} {
		cell.setText(text)
	}
}

func newImportSheet(in *input) *importSheet { return &importSheet{in: in} }

func (s *importSheet) title() string { return "Import roster" }

func (s *importSheet) body() fyne.CanvasObject {
	in, intents := s.in, s.in.intents.Setup
	read := func(path string) { report(intents.ReadRoster, path) }
	s.path = newEntry(in, "import:path", "The path of a CSV or xlsx file", nil)
	s.path.onEnter = read
	s.browse = newButton(in, "import:browse", "Browse…", glyphNone, lookPlain, func() { s.browser.open(s.browse, "Choose a roster", s.path.Text, view.FileRoster, read) })
	s.signIn = newButton(in, "import:sign-in", "Sign in…", glyphNone, filled(inkBlue), func() { in.sheets.open(view.SheetSignIn) })
	s.accept = newButton(in, "import:go", "", glyphNone, filled(inkBlue), func() { signal(intents.ImportRoster) })
	s.removing = newConfirmation(in, "import:remove")
	s.removing.onChange = s.settle
	remove := newSmallButton(in, "import:remove", "Remove…", glyphNone, lookPlain, func() {
		s.removing.ask("Remove the imported roster? The server's own units stay.", "Yes, remove it", func() { signal(intents.RemoveRoster) })
	})
	tab := func(name string, problems bool) *button {
		return newSmallButton(in, "import:show:"+name, "", glyphNone, lookPlain, func() { s.showRows(problems) })
	}
	s.units, s.problems = tab("units", false), tab("problems", true)
	s.inUse, s.format, s.change = newParagraph("", fontBody, inkText), newParagraph("", fontSmall, inkMuted), newParagraph("", fontBody, inkText)
	s.whole, s.outcome, s.heading = newParagraph("", fontSmall, inkText), newRemark(), newPreviewRow(fontSmallBold, inkMuted)
	s.list = newList(in, "import:rows", func() int { return len(s.rows) }, func() *previewRow { return newPreviewRow(fontBody, inkText) }, func(i int, row *previewRow) {
		row.back.set(emphasis(false, s.list.hasCursor(i)))
		row.set(strconv.Itoa(s.rows[i].Line), s.rows[i])
	})
	s.list.onEnter = func(i int) { // a row may have been cut short
		row := s.rows[i]
		s.whole.set(joinWords("Line "+strconv.Itoa(row.Line), row.ID, row.Name, row.Tags, row.Problem), inkText)
		s.settle()
	}

	s.stored = across(8, grow(s.inUse.root), container.NewCenter(remove))
	s.actions = across(8, grow(s.change.root), container.NewCenter(across(6, s.accept,
		newButton(in, "import:cancel", "Cancel", glyphNone, lookPlain, func() { signal(intents.CancelImport) }))))
	s.preview = grow(down(6, across(4, container.NewCenter(s.units), container.NewCenter(s.problems), atLeast(6, 0), grow(s.format.root)),
		grow(newBox(5, boxStyle{inkCard, inkRule, 1}), inset(2, 2, down(0, s.heading, rule(), grow(atLeast(0, 66, s.list))))), s.whole.root, s.actions))
	s.blank = down(6,
		formHint("Type a path, browse, or drop a file on the window. You see the units as they were read before anything changes."),
		formHint("The file needs a column of IDs, headed such as “MCPTT ID” or “URI”. Name and Tags columns are used too. An ID without a domain takes yours."))
	s.live = grow(inset(16, 10, down(8, s.stored, s.removing.root,
		across(6, s.browse, grow(s.path), newButton(in, "import:read", "Preview", glyphNone, lookPlain, func() { read(s.path.Text) })),
		named("import:outcome", down(0, s.outcome.root)), s.blank, s.preview)))
	s.training = inset(16, 12, down(10,
		newParagraph("A roster belongs to a live system, and the training town has units of its own. Sign in first, then import.", fontBody, inkText).root, across(0, s.signIn)))
	page := container.NewStack(s.live, s.training)
	s.browser = newFileBrowser(in, page)
	s.root = container.NewStack(page, s.browser.root)
	return s.root
}

func (s *importSheet) settle() {
	rearrange(s.root)
	rearrange(s.root) // again, now that the paragraphs know their width
}

func (s *importSheet) opened() {
	s.settle()
	if s.isTraining {
		s.in.canvas.Focus(s.signIn)
	} else {
		s.in.canvas.Focus(s.browse)
	}
}

func (s *importSheet) closed() {
	s.browser.close()
	s.removing.withdraw()
}

func (s *importSheet) showRows(problems bool) {
	s.rows, s.list.cursor = s.read.Units, 0
	s.heading.set("LINE", view.RosterRow{ID: "MCPTT ID", Name: "NAME", Tags: "TAGS", Change: "CHANGE"})
	if problems {
		s.rows = s.read.Problems
		s.heading.set("LINE", view.RosterRow{Problem: "WHY IT IS LEFT OUT"})
	}
	s.units.face.text.setText(count(len(s.read.Units), "unit"))
	s.problems.face.text.setText(count(len(s.read.Problems), "bad row"))
	setChecked(s.units, !problems, glyphNone)
	setChecked(s.problems, problems, glyphWarning)
	if !problems {
		s.problems.offer(true, lookAmber)
	}
	showIf(s.problems, len(s.read.Problems) > 0)
	s.whole.set("", inkText)
	s.list.reload()
	s.list.ScrollToTop()
	s.settle()
}

func (s *importSheet) update(v *view.Snapshot) {
	now, read := v.Setup.Import, v.Setup.Preview
	s.browser.update(v.Setup.Folder)
	sameRows := sameSlice(read.Units, s.read.Units) && sameSlice(read.Problems, s.read.Problems)
	if s.drawn && sameRows && now == s.shown && v.Status.Training == s.isTraining {
		return
	}
	if now.Path != s.shown.Path {
		s.browser.close()
		s.path.show(now.Path)
	}
	s.shown, s.read, s.isTraining, s.drawn = now, read, v.Status.Training, true
	hasRows := len(read.Units)+len(read.Problems) > 0
	showIf(s.training, s.isTraining)
	showIf(s.live, !s.isTraining)
	showIf(s.stored, now.Stored != "")
	showIf(s.preview, hasRows)
	showIf(s.blank, !hasRows)
	s.inUse.set(now.Stored, inkText)
	s.outcome.set(now.Outcome)
	s.format.set(read.Format, inkMuted)
	s.change.set(read.Change, inkText)
	text := "Import " + count(len(read.Units), "unit")
	if len(read.Problems) > 0 {
		text = "Import the " + count(len(read.Units), "good row")
	}
	s.accept.face.text.setText(text)
	s.accept.offer(len(read.Units) > 0 && !now.Busy, filled(inkBlue))
	if !sameRows {
		s.showRows(len(read.Units) == 0)
	}
	s.settle()
}
