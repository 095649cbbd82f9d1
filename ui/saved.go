package ui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/mcptt/geo"
	"muster/internal/view"
)

// savedPane is the Saved tab: selections kept under a name.
type savedPane struct {
	root  *fyne.Container
	in    *input
	name  *entry
	save  *button
	list  *list
	empty *label

	saved    []view.Saved
	canSave  bool
	deleting string // the one whose deletion waits for a second click
}

func newSavedPane(in *input) *savedPane {
	p := &savedPane{in: in, empty: newElided(4, fontBody, inkMuted)}
	p.empty.align = fyne.TextAlignCenter
	p.empty.setText("Nothing is saved yet. Tick units or draw on the map, type a name and click Save.")
	p.name = newEntry(in, "saved-name", "Name for this selection", func(string) { p.offerSave() })
	p.save = newButton(in, "save", "Save", glyphNone, lookPlain, func() {
		report(in.intents.Save, p.name.Text)
		p.name.SetText("")
	})
	p.name.onEnter = func(string) { p.save.act() }
	p.list = newList(in, "saved", func() int { return len(p.saved) }, p.newRow, func(i int, row *savedRow) {
		row.update(p.saved[i], p.saved[i].Name == p.deleting, p.list.hasCursor(i))
	})
	p.list.onEnter = func(i int) { report(in.intents.Recall, p.saved[i].Name) }
	p.root = down(6, inset(12, 0, across(6, grow(p.name), p.save)), grow(inset(4, 0, p.list), inset(20, 0, p.empty)))
	p.offerSave()
	return p
}

func (p *savedPane) update(saved []view.Saved, canSave bool) {
	if canSave != p.canSave || !slices.Equal(saved, p.saved) {
		p.saved, p.canSave = saved, canSave
		showIf(p.empty, len(saved) == 0)
		p.offerSave()
		p.list.reload()
	}
}

func (p *savedPane) offerSave() {
	text, why := "Save", ""
	if slices.ContainsFunc(p.saved, func(s view.Saved) bool { return geo.NameKey(s.Name) == geo.NameKey(p.name.Text) }) {
		text = "Replace"
	}
	if !p.canSave {
		why = "Tick units or draw on the map first"
	} else if strings.TrimSpace(p.name.Text) == "" {
		why = "Type a name first"
	}
	p.save.face.text.setText(text)
	p.save.allow(why, filled(inkBlue))
	rearrange(p.root)
}

type savedRow struct {
	surface
	back            *box
	title, summary  *label
	delete, confirm *button
}

func (p *savedPane) newRow() *savedRow {
	row := &savedRow{back: newBox(4, boxStyle{}), title: newElided(1, fontBold, inkText), summary: newElided(2, fontSmall, inkMuted)}
	ask := func(name string) {
		p.deleting = name
		p.list.reload()
	}
	row.in = p.in
	row.onClick = func() {
		report(p.in.intents.Recall, row.title.text)
		ask("")
	}
	row.delete = newSmallButton(p.in, "", "", glyphCross, lookQuiet, func() {
		if p.deleting == row.title.text {
			ask("")
		} else {
			ask(row.title.text)
		}
	})
	row.confirm = newSmallButton(p.in, "", "Delete", glyphNone, lookAmber, func() {
		report(p.in.intents.DeleteSaved, row.title.text)
		ask("")
	})
	row.content = container.NewStack(row.back, inset(8, 4, across(4,
		grow(down(0, row.title, row.summary)), container.NewCenter(row.confirm), container.NewCenter(row.delete))))
	row.ExtendBaseWidget(row)
	return row
}

func (row *savedRow) update(saved view.Saved, deleting, cursor bool) {
	row.name = "saved:" + saved.Name
	row.delete.name, row.confirm.name = row.name+":delete", row.name+":confirm"
	back := emphasis(false, cursor)
	back.fill = inkCard
	if !cursor {
		back.edge, back.edgeWidth = inkRule, 1
	}
	row.back.set(back)
	row.title.setText(saved.Name)
	row.summary.setText(saved.Summary)
	showIf(row.confirm, deleting)
	rearrange(row.content)
}
