package apptest

import (
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"muster/app"
	"muster/audio"
	"muster/ui"
)

// patience bounds every wait. Only a failing test uses it up.
const patience = 30 * time.Second

// Console is a whole console on a [Screen] of 1366×768. The test's goroutine stands in for Fyne's: the screen changes
// only within the Await methods. Fyne has one current application, so such tests cannot run in parallel.
type Console struct {
	*Screen
	console *app.Console
	posted  chan func()
}

// Start opens a console until the test ends. It supplies Post and, where the config names none, null sound devices and
// a temporary folder.
func Start(t testing.TB, config app.Config) *Console {
	t.Helper()
	desktop := test.NewTempApp(t)
	desktop.Settings().SetTheme(ui.Theme(ui.AppearanceDark))
	window := desktop.NewWindow("Muster")
	t.Cleanup(window.Close)

	c := &Console{Screen: NewScreen(t, window), posted: make(chan func(), 1)} // a console has one post waiting at most
	config.Post = func(draw func()) { c.posted <- draw }
	if config.Dir == "" {
		config.Dir = t.TempDir()
	}
	if config.Input == nil {
		config.Input = audio.Silence()
	}
	if config.Output == nil {
		config.Output = audio.Discard()
	}
	var err error
	if c.console, err = app.New(c.Window(), config); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	window.Resize(fyne.NewSize(1366, 768))
	return c
}

// Close closes the console before the test ends.
func (c *Console) Close() {
	if err := c.console.Close(); err != nil {
		c.t.Errorf("closing the console: %v", err)
	}
}

// Await draws the console's snapshots until a condition holds.
func (c *Console) Await(what string, holds func() bool) {
	c.t.Helper()
	timeout := time.After(patience)
	for !holds() {
		select {
		case draw := <-c.posted:
			draw()
		case <-timeout:
			c.t.Fatalf("gave up waiting for %s; the screen shows %q", what, c.Texts())
		}
	}
}

// AwaitText waits until the text is anywhere on screen.
func (c *Console) AwaitText(text string) {
	c.t.Helper()
	c.Await(text, func() bool { return c.Shows(text) })
}

// AwaitIn waits until the named control is on screen and shows all the texts.
func (c *Console) AwaitIn(name string, texts ...string) {
	c.t.Helper()
	c.Await(name+" to show "+strings.Join(texts, " and "), func() bool {
		if c.Find(name) == nil {
			return false
		}
		shown := strings.Join(c.TextsIn(name), " ")
		for _, text := range texts {
			if !strings.Contains(shown, text) {
				return false
			}
		}
		return true
	})
}

// AwaitGone waits until the named control is off the screen.
func (c *Console) AwaitGone(name string) {
	c.t.Helper()
	c.Await(name+" to go", func() bool { return c.Find(name) == nil })
}
