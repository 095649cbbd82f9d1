package ui_test

import (
	"fmt"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"

	"muster/internal/mcptt/geo"
	"muster/internal/view"
)

func TestManyEmergenciesScrollAndKeepPTTOnScreen(t *testing.T) {
	d := newDeskInCalls(t)
	for i := range 40 {
		d.view.Emergencies = append(d.view.Emergencies, view.Emergency{ID: view.EmergencyID(fmt.Sprint(i)), Who: fmt.Sprint("Unit ", i), Acknowledged: i != 30})
	}
	d.view.OwnEmergency.Active = true
	d.draw()
	if size := d.Window().Content().MinSize(); size.Height > 680 {
		t.Errorf("the window needs %v", size)
	}
	d.wantIn("own-emergency", "YOU ARE IN EMERGENCY")
	d.wantAbsent("emergency:30")
	d.wantIn("emergencies:next", "Show 1 not acknowledged")
	d.Tap("emergencies:next")
	d.wantIn("emergency:30", "Unit 30", "Acknowledge")
	d.Tap("ptt")
	d.wantIntents("press a", "release")
}

func TestRowFlashesUntilAcknowledged(t *testing.T) {
	d := newDesk(t)
	for acknowledged, want := range map[bool]int{false: 2, true: 0} {
		d.view.Emergencies = []view.Emergency{{ID: "1", Acknowledged: acknowledged}}
		lit := 0
		for range 4 {
			d.view.Now = d.view.Now.Add(time.Second)
			d.draw()
			for _, object := range test.LaidOutObjects(d.Find("emergency:1")) {
				if box, ok := object.(*canvas.Rectangle); ok && box.FillColor == theme.Color(theme.ColorNameError) {
					lit++
				}
			}
		}
		if lit != want {
			t.Errorf("acknowledged %t: lit in %d of 4 seconds", acknowledged, lit)
		}
	}
}

func TestDoubleClickOnClearClearsNothing(t *testing.T) {
	d := newDesk(t)
	d.view.Emergencies = []view.Emergency{{ID: "1"}}
	d.draw()
	corner := fyne.NewPos(1, 1)
	at := fyne.CurrentApp().Driver().AbsolutePositionForObject
	edge := at(d.Find("emergency:1:clear")).Subtract(at(d.Find("emergency:1"))).Add(corner)
	d.TapAt("emergency:1", edge)
	d.wantIn("emergency:1", "False alarm")
	d.TapAt("emergency:1", edge)
	d.wantIntents()
	d.wantIn("emergency:1", "Keep open")
}

func TestThreeTilesShowUnderAnEmergency(t *testing.T) {
	d := newDesk(t)
	calls := manyCalls(3)
	for i := range calls {
		calls[i].Kind = view.KindEmergency
	}
	d.view.OwnEmergency.Active = true
	d.showCalls(calls...)
	at := fyne.CurrentApp().Driver().AbsolutePositionForObject
	last, pane := d.Find("call:2"), d.Find("calls")
	if over := at(last).Y + last.Size().Height - at(pane).Y - pane.Size().Height; over > 0 {
		t.Errorf("the third tile is cut off by %v", over)
	}
}

func TestStalePositionShowsItsAge(t *testing.T) {
	d := newDesk(t)
	d.view.Units = []view.Unit{{ID: "u", Name: "Dog 9", Position: &geo.Point{Lat: 48.1, Lon: 7.85}, Reported: start.Add(-440 * time.Second)}}
	d.draw()
	d.wantIn("map", "Dog 9 · 7 min")
}
