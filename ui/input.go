package ui

import (
	"cmp"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"muster/internal/view"
)

// input is where every widget sends the keys that it gets, and what they share of the mouse.
type input struct {
	pttState
	intents view.Intents
	canvas  fyne.Canvas
	shield  *shield
	sheets  *sheetHost
	now     func() time.Time
	// console is the main window's input, if this is another window's. The PTT keys are passed on to it.
	console *input
	// onTyping hears whether an entry has the focus, and onTip what the control under the pointer has to say.
	onTyping func(bool)
	onTip    func(string)
	// onBriefTip is onTip for the keyboard, which has no moving away to end it.
	onBriefTip func(string)
	// onChord runs a shortcut, if the chord is one.
	onChord func(chord)

	heldModifiers map[fyne.KeyName]bool
	// unnamed says that the last key down was one that Fyne has no name for, as a Greek or Cyrillic letter is.
	unnamed   bool
	lastClick buttonClick
}

func newInput(canvas fyne.Canvas, intents view.Intents) *input {
	in := &input{intents: intents, canvas: canvas, now: time.Now, heldModifiers: map[fyne.KeyName]bool{}}
	in.sheets = newSheetHost(in)
	in.shield = &shield{in: in}
	in.shield.ExtendBaseWidget(in.shield)
	in.shield.Hide()
	return in
}

func (in *input) takeKeys() {
	in.canvas.SetOnTypedKey(in.typedKey)
	if keyboard, ok := in.canvas.(desktop.Canvas); ok {
		keyboard.SetOnKeyDown(in.keyDown)
		keyboard.SetOnKeyUp(in.keyUp)
	}
}

var modifierKeys = map[fyne.KeyName]fyne.KeyModifier{
	desktop.KeyShiftLeft: fyne.KeyModifierShift, desktop.KeyShiftRight: fyne.KeyModifierShift,
	desktop.KeyControlLeft: fyne.KeyModifierControl, desktop.KeyControlRight: fyne.KeyModifierControl,
	desktop.KeyAltLeft: fyne.KeyModifierAlt, desktop.KeyAltRight: fyne.KeyModifierAlt,
	desktop.KeySuperLeft: fyne.KeyModifierSuper, desktop.KeySuperRight: fyne.KeyModifierSuper,
}

// modifiers asks the driver if it can tell, since a modifier may have gone down in another window.
func (in *input) modifiers() (held fyne.KeyModifier) {
	if driver, ok := fyne.CurrentApp().Driver().(desktop.Driver); ok {
		return driver.CurrentKeyModifiers()
	}
	for key := range in.heldModifiers {
		held |= modifierKeys[key]
	}
	return held
}

func (in *input) isTyping() bool {
	_, ok := in.canvas.Focused().(interface{ SelectedText() string })
	return ok
}

// keyDown is told of a press and not of its repeats, so a held key works a shortcut once.
func (in *input) keyDown(key *fyne.KeyEvent) {
	in.unnamed = key.Name == fyne.KeyUnknown
	from, isPTT := keySources[key.Name]
	switch {
	case in.console != nil && (isPTT || key.Name == fyne.KeyEscape && in.console.pressed()):
		in.console.keyDown(key)
	case from == fromSpace && in.sheets.takesText() && !in.latched:
		report(in.onBriefTip, "Space does not talk while this sheet is open: use F8, or close it with Esc")
	case isPTT:
		in.down(from, in.mainTarget)
	case modifierKeys[key.Name] != 0:
		in.heldModifiers[key.Name] = true
	case key.Name == fyne.KeyEscape && in.pressed():
		in.release()
	case string(key.Name) != in.globalKey:
		if key.Name == fyne.KeyEscape {
			signal(in.intents.StopTone)
		}
		report(in.onChord, chordOf(key.Name, in.modifiers()))
	}
}

// typedKey is told of presses and of repeats. A key whose release the driver missed comes only as a repeat.
func (in *input) typedKey(key *fyne.KeyEvent) {
	switch from := keySources[key.Name]; {
	case in.console != nil && from != noSource && (from != fromSpace || !in.isTyping()):
		in.console.typedKey(key)
	case key.Name == fyne.KeyEscape:
		in.release()
	case !in.lost[from] || from == fromSpace && in.isTyping():
	case in.latched: // stopping needs no proof
		in.keyDown(key)
	default:
		report(in.intents.Recheck, view.PTTSource(slices.Index(sources[:], from)))
	}
}

func (in *input) keyUp(key *fyne.KeyEvent) {
	delete(in.heldModifiers, key.Name)
	if from, ok := keySources[key.Name]; ok {
		cmp.Or(in.console, in).up(from)
	}
}

// typedShortcut serves layouts without Latin letters. For those Fyne names the key by its place, but only here.
func (in *input) typedShortcut(shortcut fyne.Shortcut) {
	if custom, ok := shortcut.(*desktop.CustomShortcut); ok && in.unnamed {
		in.unnamed = false
		report(in.onChord, chordOf(custom.KeyName, custom.Modifier))
	}
}

// enters reports whether the key works a focused control. Fyne leaves the focus on one that has gone out of sight.
func (in *input) enters(key *fyne.KeyEvent, control fyne.CanvasObject) bool {
	if !isEnter(key) || in.modifiers() != 0 {
		return false
	}
	at := fyne.CurrentApp().Driver().AbsolutePositionForObject(control)
	return at.X > 0 || at.Y > 0
}

// leaveTyping makes Space push-to-talk again. Fyne leaves the focus alone when a click lands on or in anything
// focusable.
func (in *input) leaveTyping() { in.canvas.Unfocus() }

func (in *input) click(ev *desktop.MouseEvent, action func()) {
	in.leaveTyping()
	if ev.Button == desktop.MouseButtonPrimary {
		signal(action)
	}
}
