package ui_test

import (
	"image"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"muster/app/apptest"
	"muster/internal/promise"
	"muster/internal/view"
	"muster/ui"
)

// documentedControls reads the list in the comment of [ui.Control].
func documentedControls(t *testing.T) (names []string) {
	source, err := os.ReadFile("control.go")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(source)) {
		if list, ok := strings.CutPrefix(line, "//\t"); ok {
			for _, name := range strings.Fields(list) {
				names = append(names, expand(name)...)
			}
		}
	}
	return names
}

func expand(name string) (names []string) {
	before, rest, found := strings.Cut(name, "{")
	if !found {
		return []string{name}
	}
	choices, after, _ := strings.Cut(rest, "}")
	for choice := range strings.SplitSeq(choices, ",") {
		names = append(names, expand(before+choice+after)...)
	}
	return names
}

func TestPromisedControls(t *testing.T) {
	documented := documentedControls(t)
	promise.Keep(t, "controls", documented)

	built, varying := controlsBuilt(t), regexp.MustCompile(`<\w+>`)
	unlisted := slices.DeleteFunc(slices.Clone(built), func(name string) bool { return slices.Contains(documented, name) })
	for _, name := range documented {
		found := slices.Contains(built, name)
		if varying.MatchString(name) {
			before := len(unlisted)
			unlisted = slices.DeleteFunc(unlisted, regexp.MustCompile("^"+varying.ReplaceAllString(name, "[^:]+")+"$").MatchString)
			found = len(unlisted) < before
		}
		if !found {
			t.Errorf("no control is named %s", name)
		}
	}
	if len(unlisted) > 0 {
		t.Errorf("the comment of Control lacks %q", unlisted)
	}
}

// controlsBuilt visits every page of a busy console, and returns the names of its controls, hidden ones included.
func controlsBuilt(t *testing.T) []string {
	names := map[string]bool{}
	var note func(fyne.CanvasObject)
	note = func(object fyne.CanvasObject) {
		if control, ok := object.(ui.Control); ok && control.ControlName() != "" {
			names[control.ControlName()] = true
		}
		var children []fyne.CanvasObject
		switch parent := object.(type) {
		case *fyne.Container:
			children = parent.Objects
		case fyne.Widget:
			children = test.WidgetRenderer(parent).Objects()
		}
		for _, child := range children {
			note(child)
		}
	}
	d := newDesk(t)
	visit := func(s *apptest.Screen, controls ...string) {
		for _, name := range controls {
			s.Tap(name)
			d.draw()
			note(s.Window().Content())
		}
	}
	d.Window().Resize(fyne.NewSize(1920, 1080))
	d.view = withEverything()
	d.draw()
	visit(d.Screen, "chips:label", "chips:alias", "chips:tag", "tab:groups", "tab:aliases", "tab:saved", "tab:units")
	visit(d.Screen, "import", "import:browse", "files:cancel", "open:shortcuts", "status:desk", "open:history", "history:trace", "call:a:more")
	visit(d.Screen, "open:settings", "settings:hands", "settings:display", "settings:recording", "settings:map", "sheet:close")
	d.view.Status.Training = true
	d.showRush(12)
	visit(d.Screen, "training:instructor")
	windows := fyne.CurrentApp().Driver().AllWindows()
	instructor := windows[len(windows)-1]
	t.Cleanup(instructor.Close)
	visit(apptest.NewScreen(t, instructor), "tab:town", "tab:story", "tab:debrief", "tab:class")
	return slices.Sorted(maps.Keys(names))
}

// withEverything has a row in every list. No ID holds a colon.
func withEverything() view.Snapshot {
	unit, call := view.Unit{ID: "u", Tags: []string{"fire"}}, offering("a")
	call.Participants[0].ID, call.Selected = "u", true
	entry := view.HistoryEntry{LogEntry: view.LogEntry{Time: start, Text: "Said", Recording: "r"}, Call: "h"}
	devices, expectations := []view.Device{{ID: "d", Name: "Headset"}}, []view.Expectation{{Text: "Answer"}}
	return view.Snapshot{
		Now: start, Status: view.Status{Desk: "Dispatch", Server: view.ServerConnected},
		Units: []view.Unit{unit}, Labels: []string{"medics"}, Saved: []view.Saved{{Name: "First due"}},
		Aliases:     []view.Alias{{ID: "free", MayActivate: true, MayCall: true}, {ID: "held", Held: true}, {ID: "full", Full: true, MayActivate: true, MayTakeOver: true}},
		Groups:      []view.Group{{ID: "left"}, {ID: "joined", Affiliation: view.AffiliationJoined}},
		Emergencies: []view.Emergency{{ID: "e"}}, Calls: []view.Call{call}, Desks: []view.Desk{{ID: "d"}}, Log: []view.LogEntry{entry.LogEntry},
		History: view.History{Results: []view.HistoryEntry{entry}, Timeline: view.Timeline{Call: "h", Entries: []view.HistoryEntry{entry}}},
		Trace:   view.Trace{Threads: []view.TraceThread{{ID: 1}}, Shown: 1, Steps: []view.TraceStep{{Number: 1}}, Step: 1, Text: "INVITE"},
		Setup: view.Setup{
			Profiles: []view.Profile{{Key: "p", Name: "Control room"}}, Microphones: devices, Speakers: devices, Keys: []string{"F9"}, Ports: []string{"COM1"},
			Preview: view.RosterPreview{Units: []view.RosterRow{{Line: 1, ID: "u"}}},
			Folder:  view.Folder{Path: "home", Entries: []view.FolderEntry{{Name: "units.csv"}}},
		},
		Instructor: view.Instructor{
			Drills: []view.Drill{{ID: "flood"}}, Chosen: "flood", Run: view.DrillRun{State: view.RunOver, Expectations: expectations},
			Units: []view.SimulatedUnit{{Unit: unit}}, Story: []view.StoryStep{{Words: "A call"}},
			Debrief:   view.Debrief{Title: "Flood", Expectations: expectations, Length: time.Minute, Events: []view.DebriefEvent{{Recording: "r"}}},
			Addresses: []view.Address{{IP: "127.0.0.1", Text: "This computer"}},
			Phones:    view.Phones{On: true, URL: "url", Code: image.NewGray(image.Rect(0, 0, 8, 8))},
			Class:     view.Class{On: true, Count: 1, Server: "server", Seats: []view.Seat{{ID: "seat"}}},
		},
	}
}
