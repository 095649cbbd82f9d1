package ui_test

import (
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"muster/app/apptest"
	"muster/internal/view"
	"muster/ui"
)

// raisedWindow counts how often it is brought to the front.
type raisedWindow struct {
	fyne.Window
	raised *int
}

func (w raisedWindow) RequestFocus() { *w.raised++ }

// newInstructorsDesk has a drill that is over, and the instructor's window open.
func newInstructorsDesk(t *testing.T) (d *desk, panel *apptest.Screen, raised *int) {
	app := test.NewTempApp(t)
	app.Settings().SetTheme(ui.Theme(ui.AppearanceDark, 100))
	window := app.NewWindow("Muster")
	t.Cleanup(window.Close)
	d, raised = &desk{Screen: apptest.NewScreen(t, window), t: t}, new(int)
	d.console = ui.New(raisedWindow{d.Window(), raised}, view.Intents{}, view.Snapshot{}, func() {})
	window.Resize(fyne.NewSize(1366, 768))
	d.view = view.Snapshot{
		Now: start, Status: view.Status{Training: true}, Map: view.Map{Ground: []byte("{}")},
		Instructor: view.Instructor{Run: view.DrillRun{State: view.RunOver, Title: "Mine"}},
	}
	d.draw()
	d.Tap("training:instructor")
	windows := app.Driver().AllWindows()
	return d, apptest.NewScreen(t, windows[len(windows)-1]), raised
}

func TestRestartRaisesTheConsoleOnlyOnceItIsAccepted(t *testing.T) {
	d, panel, raised := newInstructorsDesk(t)
	panel.Tap("run:restart")
	d.view.Instructor.Problems = []string{"mine.toml:3: title: is missing"}
	if d.draw(); *raised != 0 || !panel.Shows("title: is missing") {
		t.Fatalf("after a refusal the console was raised %d times, over %q", *raised, panel.Texts())
	}
	panel.Tap("run:restart")
	d.draw() // the file is being read
	d.view.Instructor.Problems, d.view.Map.Ground = nil, nil
	d.draw()
	d.view.Map.Ground = []byte("{}")
	if d.draw(); *raised != 1 {
		t.Errorf("for a fresh town the console was raised %d times", *raised)
	}
}

func TestDebriefsTimelineGivesTheWholeReasonForAMiss(t *testing.T) {
	const miss = "Place an emergency call to the alert group of Engine 4: not done within 20 s: no call reached any unit"
	d, panel, _ := newInstructorsDesk(t)
	d.view.Instructor.Debrief = view.Debrief{Title: "Mine", Length: 1, Events: []view.DebriefEvent{
		{Text: miss, Severity: view.SeverityError}, {Text: "The call is ended"},
	}}
	d.draw()
	panel.Tap("tab:debrief")
	for _, width := range []float32{1180, 1900, 920} {
		panel.Window().Resize(fyne.NewSize(width, 690))
		if got := strings.Join(panel.TextsIn("debrief:events"), " "); got != "0:00 "+miss+" 0:00 The call is ended" {
			t.Errorf("at a width of %v it reads %q", width, got)
		}
	}
}
