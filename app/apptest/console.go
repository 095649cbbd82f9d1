package apptest

import (
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"muster/app"
	"muster/internal/audiotest"
)

// patience bounds every wait. Only a failing test uses it up.
const patience = 30 * time.Second

// Console is a whole console on a [Screen] of 1366×768. The test's goroutine stands in for Fyne's: the screen changes
// only within the Await methods. Fyne has one current application, so such tests cannot run in parallel.
type Console struct {
	*Screen
	*rig
}

// rig is what the windows of one console share.
type rig struct {
	console      *app.Console
	main, second *Screen
	posted       chan func()
	dropped      func(fyne.Position, []fyne.URI)
	microphone   *audiotest.Input
	speaker      *audiotest.Output
}

// Start opens a console until the test ends. It supplies Post and, where the config names none, a microphone and a
// speaker in memory and a temporary folder. It never uses the system keyring.
//
// If the test fails, a screenshot of each window is saved under the test's name. The folder is the one that the
// variable MUSTER_SCREENSHOTS names, or else muster-screenshots in [os.TempDir].
func Start(t testing.TB, config app.Config) *Console {
	t.Helper()
	desktop := test.NewTempApp(t)
	window := desktop.NewWindow("Muster")
	t.Cleanup(window.Close)

	screen := NewScreen(t, window)
	c := &Console{screen, &rig{main: screen, posted: make(chan func(), 1)}} // a console has one post waiting at most
	fyne.SetCurrentApp(desktopApp{desktop, c.rig})
	config.Post = func(draw func()) { c.posted <- draw }
	config.NoKeyring = true
	if config.Dir == "" {
		config.Dir = t.TempDir()
	}
	if config.Input == nil {
		c.microphone = audiotest.LiveInput()
		config.Input = c.microphone
	}
	if config.Output == nil {
		c.speaker = audiotest.LiveOutput()
		config.Output = c.speaker
	}
	var err error
	if c.console, err = app.Open(dropWindow{c.Window(), c.rig}, config); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	t.Cleanup(c.keepEvidence)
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
