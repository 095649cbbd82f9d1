package ui

import (
	"cmp"
	"runtime"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

var keyWords = map[fyne.KeyName]string{fyne.KeyReturn: "Enter", fyne.KeyEscape: "Esc", fyne.KeyPageUp: "PgUp", fyne.KeyPageDown: "PgDn", fyne.KeyMinus: "Minus", fyne.KeyPlus: "Plus"}

// chords is how the sheet writes the keys, such as "Ctrl+Up, Down".
func (s shortcut) chords() string {
	var prefix string
	if s.held&fyne.KeyModifierControl != 0 {
		prefix = "Ctrl+"
	}
	if s.held&fyne.KeyModifierShift != 0 {
		prefix += "Shift+"
	}
	var names []string
	for _, key := range s.keys {
		names = append(names, cmp.Or(keyWords[key], string(key)))
	}
	if len(names) > 3 {
		return prefix + names[0] + "–" + names[len(names)-1]
	}
	return prefix + strings.Join(names, ", ")
}

// shortcutSheet lists the table that binds the keys. It takes the focus, so that the arrow keys scroll it.
type shortcutSheet struct {
	area
	focusable
	scroll    *container.Scroll
	globalKey *label
}

const shortcutColumnWidth = 420

func newShortcutSheet(in *input, table []shortcutGroup) *shortcutSheet {
	s := &shortcutSheet{globalKey: newLabel("", fontBody, inkText)}
	s.focusable = newFocusable(in, s, 0)
	var blocks []fyne.CanvasObject
	for _, group := range table {
		block := down(0, newLabel(group.title, fontSmallBold, inkBlue))
		for _, line := range group.lines {
			does := newElided(1, fontBody, inkText)
			does.setText(line.does)
			block.Objects = append(block.Objects, across(8, atLeast(142, 0, newLabel(line.chords(), fontBold, inkText)), grow(does)))
		}
		blocks = append(blocks, block)
	}
	notes := down(0, newLabel("ALWAYS", fontSmallBold, inkBlue))
	lines := []string{"F8 talks. So does Space, outside text boxes and forms.", "Esc stops any transmission, or leaves a text box.", "Tab moves the focus, and Enter works what has it.", "Arrows move in a list, and move a volume or a divider."}
	if runtime.GOOS == "darwin" {
		lines = append(lines, "Cmd does what Ctrl does.")
	}
	for _, text := range lines {
		notes.Objects = append(notes.Objects, newLabel(text, fontBody, inkText))
	}
	notes.Objects = slices.Insert(notes.Objects, 2, fyne.CanvasObject(s.globalKey)) // below the window's own PTT keys
	columns := &flowLayout{gap: 16}
	page := container.New(columns,
		grow(atLeast(shortcutColumnWidth, 0, down(8, notes, blocks[0], blocks[1]))),
		grow(atLeast(shortcutColumnWidth, 0, down(8, blocks[2:]...))))
	s.scroll = container.NewVScroll(inset(12, 6, page))
	s.onArrow = func(key fyne.KeyName) {
		s.scroll.ScrollToOffset(s.scroll.Offset.AddXY(0, arrowDeltas[key].DY*scaled(54)))
	}
	s.name, s.content = "shortcuts", container.New(arranged{arrange: func(size fyne.Size) {
		columns.width = size.Width - 24
		s.scroll.Resize(size)
	}}, s.scroll)
	s.ExtendBaseWidget(s)
	return s
}

func (s *shortcutSheet) title() string           { return "Keyboard shortcuts" }
func (s *shortcutSheet) body() fyne.CanvasObject { return s }
func (s *shortcutSheet) opened()                 { s.keys.canvas.Focus(s) }
func (s *shortcutSheet) closed()                 {}

func (s *shortcutSheet) update(v *view.Snapshot) {
	if key := fyne.KeyName(v.PTT.GlobalKey); key == "" {
		s.globalKey.setText("Settings can add a key that talks from any program.")
	} else {
		s.globalKey.setText(cmp.Or(keyWords[key], string(key)) + " talks, even from another program.")
	}
}
