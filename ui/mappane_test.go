package ui_test

import (
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"muster/app/apptest"
	"muster/internal/mcptt/geo"
	"muster/internal/view"
	"muster/ui"
)

// newMapDesk shows a square of the console's own in the middle of the map, and one that cannot be called on each side.
func newMapDesk(t *testing.T) *desk {
	app := test.NewTempApp(t)
	app.Settings().SetTheme(ui.Theme(ui.AppearanceDark, 100))
	window := app.NewWindow("Muster")
	t.Cleanup(window.Close)
	d := &desk{Screen: apptest.NewScreen(t, window), t: t}
	d.console = ui.New(d.Window(), view.Intents{
		Press: func(view.Target) { d.note("press") }, Release: func() { d.note("release") },
		EditCriteria: func(edit view.CriteriaEdit) { d.view.Selection.Criteria = edit.Text; d.draw() },
	}, view.Snapshot{}, func() {})
	window.Resize(fyne.NewSize(1366, 768))
	square := func(west, east float64) []geo.Point {
		return []geo.Point{{Lat: 48, Lon: west}, {Lat: 48, Lon: east}, {Lat: 48.01, Lon: east}, {Lat: 48.01, Lon: west}}
	}
	d.view = view.Snapshot{Now: start, PTT: view.PTT{Target: view.Target{Call: "a"}}, Calls: []view.Call{active("a")}, Map: view.Map{Areas: []view.Area{
		{Name: "Beat", Polygons: [][]geo.Ring{{square(7.01, 7.02)}}, Outline: square(7.01, 7.02)},
		{Name: "Coast", Polygons: [][]geo.Ring{{square(7, 7.01)}, {square(7.02, 7.03)}}, Refusal: "Coast cannot be called"},
	}}}
	d.draw()
	return d
}

const beat = "polygon:48;7.01;48;7.02;48.01;7.02;48.01;7.01"

func TestAnAreaThatTheServerLacksIsCalledByItsOutline(t *testing.T) {
	d := newMapDesk(t)
	for _, step := range []struct {
		lon  float64
		want string
	}{{7.015, beat}, {7.015, ""}, {7.005, ""}} {
		if d.TapAt("map", d.OnMap(ui.Point{Lat: 48.002, Lon: step.lon})); d.view.Selection.Criteria != step.want {
			t.Errorf("the criteria are %q, want %q", d.view.Selection.Criteria, step.want)
		}
	}
	if !d.Shows("Coast cannot be called") {
		t.Errorf("the screen shows %q", d.Texts())
	}
}

func TestTheMapIsWorkedByKeyboardAndPassesPTTOn(t *testing.T) {
	d := newMapDesk(t)
	for tabs := 0; !d.Shows("Arrows pan"); tabs++ {
		if d.Window().Canvas().FocusNext(); tabs > 100 {
			t.Fatal("Tab never reaches the map")
		}
	}
	d.KeyDown(desktop.KeyShiftLeft)
	d.Key(fyne.KeyReturn)
	if d.KeyUp(desktop.KeyShiftLeft); d.view.Selection.Criteria != beat {
		t.Errorf("the criteria are %q", d.view.Selection.Criteria)
	}
	corner := ui.Point{Lat: 48, Lon: 7}
	before := d.OnMap(corner)
	if d.Key(fyne.KeyRight); d.OnMap(corner).X > before.X-39 {
		t.Error("the right arrow did not pan east")
	}
	d.Key(fyne.KeyLeft)
	d.Type("+")
	d.Key(fyne.KeyReturn)
	if d.Key(fyne.KeyPageUp); !strings.HasSuffix(d.view.Selection.Criteria, ";7.015;220") {
		t.Errorf("the criteria are %q", d.view.Selection.Criteria)
	}
	d.Key(fyne.KeySpace)
	if d.Key(fyne.KeyF8); !slices.Equal(d.intents, []string{"press", "release", "press", "release"}) {
		t.Errorf("got %q", d.intents)
	}
	d.Tap("search")
	if d.Tap("map"); d.Window().Canvas().Focused() != nil {
		t.Error("a click on the map left the focus in a text box")
	}
}

func TestLongOutlineStaysOutOfTheCriteriaBoxAndInTheSelection(t *testing.T) {
	d := newMapDesk(t)
	long := beat + strings.Repeat(";48.00001;7.01001", 900)
	d.view.Selection.Criteria = long
	d.draw()
	if !d.Shows("Too long to show") || d.Shows("polygon:") {
		t.Fatalf("the box shows %.200q", d.TextsIn("criteria"))
	}
	d.Tap("criteria")
	d.Key(fyne.KeyReturn)
	if d.view.Selection.Criteria != long {
		t.Errorf("Enter in the empty box made the criteria %.40q", d.view.Selection.Criteria)
	}
}
