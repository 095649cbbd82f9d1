package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// entry is a line of text to type in. Only here is Space a character.
type entry struct {
	widget.Entry
	in      *input
	name    string
	onEnter func(string)
	// refuses, if set, keeps the focus on text that will have to be mended, so that a space typed next is no PTT.
	refuses func(string) bool
	// onDown, if set, is for the down arrow.
	onDown func()
	// given is the text of the last view, for an entry that follows one.
	given            *string
	typing, updating bool
}

func newEntry(in *input, name, placeHolder string, onChanged func(string)) *entry {
	e := &entry{in: in, name: name}
	e.PlaceHolder = placeHolder
	e.Wrapping = fyne.TextWrap(fyne.TextTruncateClip) // scroll sideways, as widget.NewEntry does
	e.OnChanged = func(text string) {
		if !e.updating {
			report(onChanged, text)
		}
	}
	e.ExtendBaseWidget(e)
	return e
}

func (e *entry) ControlName() string { return e.name }

// follow shows a view's text, but not under the dispatcher's fingers: views run a keystroke behind.
func (e *entry) follow(text string) {
	e.given = &text
	if !e.typing {
		e.show(text)
	}
}

func (e *entry) show(text string) {
	if text != e.Text {
		e.updating = true
		e.CursorColumn = 0
		e.SetText(text)
		e.updating = false
	}
}

func (e *entry) FocusGained() {
	e.Entry.FocusGained()
	e.typing = true
	e.in.reveal(e)
	report(e.in.onTyping, true)
}

func (e *entry) FocusLost() {
	e.Entry.FocusLost()
	e.typing = false
	if e.given != nil {
		e.show(*e.given)
	}
	report(e.in.onTyping, false)
}

// TappedSecondary opens no menu: one would take the focus, and with it the release of a held PTT key.
func (e *entry) TappedSecondary(*fyne.PointEvent) {}

func (e *entry) KeyDown(key *fyne.KeyEvent) {
	e.Entry.KeyDown(key)
	if key.Name != fyne.KeySpace {
		e.in.keyDown(key)
	}
}

func (e *entry) KeyUp(key *fyne.KeyEvent) {
	e.Entry.KeyUp(key)
	e.in.keyUp(key)
}

func (e *entry) TypedKey(key *fyne.KeyEvent) {
	e.in.typedKey(key)
	switch {
	case key.Name == fyne.KeyDown && e.onDown != nil && e.in.modifiers() == 0:
		e.onDown()
	case isEnter(key):
		text := e.Text
		if !e.in.sheets.takesText() && (e.refuses == nil || !e.refuses(text)) {
			e.in.leaveTyping()
		}
		report(e.onEnter, text)
	case key.Name == fyne.KeyEscape:
		e.in.leaveTyping()
	default:
		e.Entry.TypedKey(key)
	}
}

func (e *entry) TypedShortcut(shortcut fyne.Shortcut) {
	e.Entry.TypedShortcut(shortcut)
	e.in.typedShortcut(shortcut)
}

// TypedRune drops the repeats of a Space that went down as PTT before the box was clicked.
func (e *entry) TypedRune(r rune) {
	if r != ' ' || !e.in.isDown[fromSpace] {
		e.Entry.TypedRune(r)
	}
}
