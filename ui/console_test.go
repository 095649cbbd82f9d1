package ui_test

import (
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"muster/app/apptest"
	"muster/internal/view"
	"muster/ui"
)

func TestWindowIsBlankUntilTheConsoleIsBuilt(t *testing.T) {
	for name, size := range map[string]fyne.Size{"roomy": {Width: 1366, Height: 768}, "too small": {Width: 640, Height: 480}} {
		t.Run(name, func(t *testing.T) {
			window := test.NewTempApp(t).NewWindow("Muster")
			t.Cleanup(window.Close)
			window.Resize(size)
			screen, calls := apptest.NewScreen(t, window), 0
			ui.New(screen.Window(), view.Intents{}, view.Snapshot{Hint: "Signing in…"}, func() {
				if calls++; len(screen.Texts()) > 0 {
					t.Errorf("the window shows %q while the fonts are another goroutine's", screen.Texts())
				}
			})
			if calls != 1 {
				t.Errorf("meanwhile ran %d times", calls)
			}
			if !screen.Shows("Signing in…") || screen.Find("ptt") == nil {
				t.Errorf("the window shows %q, not the first view", screen.Texts())
			}
			if got, want := window.Canvas().Size(), size.Max(window.Content().MinSize()); got != want {
				t.Errorf("the window is %v, want %v", got, want)
			}
		})
	}
}
