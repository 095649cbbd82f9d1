// Package apptest drives the console without a display, as a dispatcher would.
package apptest

import (
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"

	"muster/ui"
)

// Screen is the eyes, mouse and keyboard for one window of Fyne's test driver. It finds controls by the names listed
// at [ui.Control], sees only what is on screen, and routes input as Fyne's desktop driver does. Use it from the
// goroutine that updates the window. Acting on a control that is not on screen fails the test.
type Screen struct {
	t      testing.TB
	window fyne.Window
	canvas *keyboardCanvas
	mouse  mouse
	held   map[fyne.KeyName]bool
	// front is shared by a console's windows, and points to the one that last had a click or a key.
	front **Screen
}

// NewScreen is for a test that opens the console itself, where [Start] will not do. It takes a window that is still
// empty; give [Screen.Window] to [muster/app.Open].
func NewScreen(t testing.TB, window fyne.Window) *Screen {
	return &Screen{t: t, window: window, canvas: &keyboardCanvas{Canvas: window.Canvas()}, held: map[fyne.KeyName]bool{}, front: new(*Screen)}
}

// Window returns the window with the key-down and key-up hooks that the test driver's canvas lacks.
func (s *Screen) Window() fyne.Window { return keyboardWindow{s.window, s.canvas} }

// Find returns the named control, or nil if it is hidden, scrolled out of sight or absent.
func (s *Screen) Find(name string) ui.Control {
	control, _ := s.find(name).object.(ui.Control)
	return control
}

// Names returns the names of the controls on screen, in drawing order.
func (s *Screen) Names() (names []string) {
	s.root().walk(func(p placed) {
		if control, ok := p.object.(ui.Control); ok && control.ControlName() != "" && !p.seen().empty() {
			names = append(names, control.ControlName())
		}
	})
	return names
}

// Count returns how many controls on screen have a name that starts so.
func (s *Screen) Count(prefix string) (n int) {
	for _, name := range s.Names() {
		if strings.HasPrefix(name, prefix) {
			n++
		}
	}
	return n
}

// Texts returns every line of text on screen, in drawing order. Text that was cut short to fit ends with "…".
func (s *Screen) Texts() []string { return textsOf(s.root()) }

// TextsIn is Texts for one control.
func (s *Screen) TextsIn(name string) []string {
	s.t.Helper()
	return textsOf(s.mustFind(name))
}

// Shows reports whether the text is on screen. It may run over the end of a line.
func (s *Screen) Shows(text string) bool { return strings.Contains(strings.Join(s.Texts(), " "), text) }

func textsOf(top placed) []string {
	var texts []string
	top.walk(func(p placed) {
		if text, ok := p.object.(*canvas.Text); ok && text.Text != "" && !p.seen().empty() {
			texts = append(texts, text.Text)
		}
	})
	return texts
}

func (s *Screen) root() placed {
	content := s.canvas.Content()
	return placed{content, content.Position(), rectAt(fyne.Position{}, s.canvas.Size())}
}

// topmost returns the last match in drawing order, which is the one that the driver picks.
func (s *Screen) topmost(matches func(placed) bool) placed {
	var found placed
	s.root().walk(func(p placed) {
		if matches(p) {
			found = p
		}
	})
	return found
}

func (s *Screen) find(name string) placed {
	return s.topmost(func(p placed) bool {
		control, ok := p.object.(ui.Control)
		return ok && control.ControlName() == name && !p.seen().empty()
	})
}

func (s *Screen) mustFind(name string) placed {
	s.t.Helper()
	found := s.find(name)
	if found.object == nil {
		s.t.Fatalf("no control %q is on screen, which shows %q", name, s.Texts())
	}
	return found
}

// placed is an object with its position in the window, and the part of the window that its scrollers leave it.
type placed struct {
	object fyne.CanvasObject
	at     fyne.Position
	clip   rect
}

func (p placed) seen() rect { return p.clip.intersect(rectAt(p.at, p.object.Size())) }

func (p placed) walk(visit func(placed)) {
	if !p.object.Visible() {
		return
	}
	visit(p)
	var children []fyne.CanvasObject
	switch parent := p.object.(type) {
	case *fyne.Container:
		children = parent.Objects
	case fyne.Widget:
		children = test.WidgetRenderer(parent).Objects()
	}
	if _, scrolls := p.object.(fyne.Scrollable); scrolls {
		p.clip = p.seen()
	}
	for _, child := range children {
		placed{child, p.at.Add(child.Position()), p.clip}.walk(visit)
	}
}

type rect struct{ left, top, right, bottom float32 }

func rectAt(at fyne.Position, size fyne.Size) rect {
	return rect{at.X, at.Y, at.X + size.Width, at.Y + size.Height}
}

func (r rect) intersect(o rect) rect {
	return rect{max(r.left, o.left), max(r.top, o.top), min(r.right, o.right), min(r.bottom, o.bottom)}
}

func (r rect) empty() bool           { return r.left >= r.right || r.top >= r.bottom }
func (r rect) centre() fyne.Position { return fyne.NewPos((r.left+r.right)/2, (r.top+r.bottom)/2) }

func (r rect) contains(p fyne.Position) bool {
	return p.X >= r.left && p.X < r.right && p.Y >= r.top && p.Y < r.bottom
}
