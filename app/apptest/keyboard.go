package apptest

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
)

// Type presses and releases a key for each character. Tap an entry first to type into it.
func (s *Screen) Type(text string) {
	for _, r := range text {
		if r == ' ' {
			s.Key(fyne.KeySpace)
			continue
		}
		key := fyne.KeyName(strings.ToUpper(string(r)))
		s.KeyDown(key)
		s.typeRune(r)
		s.KeyUp(key)
	}
}

// Key presses and releases a key.
func (s *Screen) Key(key fyne.KeyName) {
	s.KeyDown(key)
	s.KeyUp(key)
}

// KeyDown holds a key. While it is held, calling KeyDown again is the keyboard's auto-repeat.
func (s *Screen) KeyDown(key fyne.KeyName) {
	*s.front = s
	event := &fyne.KeyEvent{Name: key}
	if !s.held[key] {
		s.held[key] = true
		s.sendKey(event, desktop.Keyable.KeyDown, s.canvas.onKeyDown)
	}

	if key == fyne.KeyTab {
		s.canvas.FocusNext()
	} else if focused := s.canvas.Focused(); focused != nil {
		focused.TypedKey(event)
	} else if hook := s.canvas.OnTypedKey(); hook != nil {
		hook(event)
	}
	if key == fyne.KeySpace {
		s.typeRune(' ')
	}
}

// KeyUp lets a key go. Like Fyne, it tells what has the focus now.
func (s *Screen) KeyUp(key fyne.KeyName) {
	delete(s.held, key)
	s.sendKey(&fyne.KeyEvent{Name: key}, desktop.Keyable.KeyUp, s.canvas.onKeyUp)
}

// LoseFocus switches to another program, which gets the release of every key and button that is held.
func (s *Screen) LoseFocus() {
	s.t.Helper()
	clear(s.held)
	s.mouse = mouse{over: s.mouse.over}
	lifecycle, ok := fyne.CurrentApp().Lifecycle().(interface{ OnExitedForeground() func() })
	if !ok {
		s.t.Fatal("this application's lifecycle does not give out its hooks")
	}
	if hook := lifecycle.OnExitedForeground(); hook != nil {
		hook()
	}
}

// sendKey loses the event when the focused widget does not take keys, as Fyne does.
func (s *Screen) sendKey(event *fyne.KeyEvent, send func(desktop.Keyable, *fyne.KeyEvent), hook func(*fyne.KeyEvent)) {
	focused := s.canvas.Focused()
	if keyable, ok := focused.(desktop.Keyable); ok {
		send(keyable, event)
	} else if focused == nil && hook != nil {
		hook(event)
	}
}

func (s *Screen) typeRune(r rune) {
	if focused := s.canvas.Focused(); focused != nil {
		focused.TypedRune(r)
	} else if hook := s.canvas.OnTypedRune(); hook != nil {
		hook(r)
	}
}

type keyboardWindow struct {
	fyne.Window
	canvas *keyboardCanvas
}

func (w keyboardWindow) Canvas() fyne.Canvas { return w.canvas }

// keyboardCanvas adds desktop.Canvas to the test driver's canvas.
type keyboardCanvas struct {
	fyne.Canvas
	onKeyDown, onKeyUp func(*fyne.KeyEvent)
}

func (c *keyboardCanvas) OnKeyDown() func(*fyne.KeyEvent)        { return c.onKeyDown }
func (c *keyboardCanvas) OnKeyUp() func(*fyne.KeyEvent)          { return c.onKeyUp }
func (c *keyboardCanvas) SetOnKeyDown(hook func(*fyne.KeyEvent)) { c.onKeyDown = hook }
func (c *keyboardCanvas) SetOnKeyUp(hook func(*fyne.KeyEvent))   { c.onKeyUp = hook }
