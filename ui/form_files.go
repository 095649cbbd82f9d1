package ui

import (
	"cmp"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// fileBrowser chooses a file within a sheet, in place of the part of it that it covers.
type fileBrowser struct {
	in      *input
	root    *fyne.Container
	covered fyne.CanvasObject
	caption *label
	path    *entry
	up      *button
	list    *list
	empty   *label
	folder  view.Folder
	kind    view.FileKind
	opener  *button
	onPick  func(path string)
	// typed says that the path last visited was typed, so that a file's is a choice.
	typed bool
}

type fileRow struct {
	surface
	back  *box
	icon  *icon
	title *label
	index int
}

func newFileBrowser(in *input, covered fyne.CanvasObject) *fileBrowser {
	b := &fileBrowser{in: in, covered: covered, caption: newElided(1, fontBold, inkText), empty: newElided(3, fontBody, inkMuted)}
	b.empty.align = fyne.TextAlignCenter
	b.path = newEntry(in, "files:path", "Folder", nil)
	b.path.onEnter = func(path string) {
		b.visit(path)
		b.typed = true
	}
	b.up = newButton(in, "files:up", "Up", glyphUp, lookPlain, func() { b.visit(b.folder.Parent) })
	b.list = newList(in, "files", func() int { return len(b.folder.Entries) }, b.newRow, func(i int, row *fileRow) {
		e := b.folder.Entries[i]
		row.index, row.name = i, "files:entry:"+e.Name
		row.back.set(emphasis(false, b.list.hasCursor(i)))
		row.icon.set(map[bool]glyph{true: glyphFolder, false: glyphFile}[e.IsFolder], map[bool]ink{true: inkMuted, false: inkBlue}[e.IsFolder])
		row.title.setText(e.Name)
	})
	b.list.onEnter = b.choose
	b.root = inset(16, 10, down(8, b.caption,
		across(8, b.up, grow(b.path), newButton(in, "files:cancel", "Cancel", glyphNone, lookPlain, b.close)),
		grow(newBox(5, boxStyle{inkCard, inkRule, 1}), inset(3, 3, atLeast(0, 90, b.list)), inset(20, 0, b.empty))))
	b.root.Hide()
	return b
}

func (b *fileBrowser) newRow() *fileRow {
	row := &fileRow{back: newBox(4, boxStyle{}), icon: newIcon(16, glyphFile, inkMuted), title: newElided(1, fontBody, inkText)}
	row.in, row.onClick = b.in, func() {
		// The second half of a double click would land on a row of the folder that the first has opened.
		click := buttonClick{at: fyne.CurrentApp().Driver().AbsolutePositionForObject(row), when: b.in.now()}
		if last := b.in.lastClick; last.button != b.up || !click.strays(last) {
			click.button = b.up
			b.in.lastClick = click
			b.choose(row.index)
		}
	}
	row.content = container.NewStack(row.back, inset(8, 4, across(8, row.icon, grow(row.title))))
	row.ExtendBaseWidget(row)
	return row
}

func (b *fileBrowser) open(opener *button, caption, from string, kind view.FileKind, onPick func(string)) {
	b.opener, b.kind, b.onPick, b.folder.Entries = nil, kind, onPick, nil
	b.in.sheets.browser = b
	b.list.reload()
	b.caption.setText(caption)
	showIf(b.covered, false)
	showIf(b.root, true)
	rearrange(b.root)
	if opener.focused {
		b.opener = opener
		b.in.canvas.Focus(b.list)
	}
	b.visit(from)
}

func (b *fileBrowser) close() {
	if !b.root.Visible() {
		return
	}
	showIf(b.root, false)
	showIf(b.covered, true)
	if b.opener != nil && b.in.canvas.Focused() != nil {
		b.in.canvas.Focus(b.opener)
	}
}

func (b *fileBrowser) visit(path string) {
	b.typed = false
	report2(b.in.intents.Setup.Browse, path, b.kind)
}

func (b *fileBrowser) pick(path string) {
	b.close()
	b.onPick(path)
}

func (b *fileBrowser) choose(i int) {
	switch {
	case i >= len(b.folder.Entries):
	case b.folder.Entries[i].IsFolder:
		b.visit(b.folder.Entries[i].Path)
	default:
		b.pick(b.folder.Entries[i].Path)
	}
}

func (b *fileBrowser) update(f view.Folder) {
	if !b.root.Visible() || f.Path == b.folder.Path && f.File == b.folder.File && f.Problem == b.folder.Problem && sameSlice(f.Entries, b.folder.Entries) {
		return
	}
	if b.folder, b.list.cursor = f, 0; b.typed && f.File != "" {
		b.pick(f.File)
		return
	}
	b.path.follow(f.Path)
	b.up.offer(f.Parent != "", lookPlain)
	b.empty.setText(cmp.Or(f.Problem, "No folder and no file of that kind is here."))
	showIf(b.empty, len(f.Entries) == 0)
	b.list.reload()
	b.list.ScrollToTop()
	rearrange(b.root)
}
