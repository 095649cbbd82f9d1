package app

import (
	"path/filepath"
	"slices"
	"strings"

	"muster/internal/debrief"
	"muster/internal/drill"
	"muster/internal/view"
	"muster/ui"
)

var freePlay = view.Drill{
	Title: "The whole town, with no drill",
	Brief: "Every unit is on the air, and nothing is expected of the dispatcher. Make things happen from the Town tab.",
}

var verdicts = map[drill.State]view.Verdict{drill.Met: view.VerdictMet, drill.Missed: view.VerdictMissed}

func (d *desk) listDrills() {
	in := &d.instructor
	if slices.Contains(in.Drills, freePlay) {
		return
	}
	bundled, err := drill.Bundled()
	if d.hindered("The drills cannot be listed", err) {
		return
	}
	given := in.Drills
	in.Drills = nil
	for _, b := range bundled {
		in.note(view.DrillID(b.Name), b)
	}
	in.Drills = append(in.Drills, freePlay)
	for _, g := range given {
		if !slices.Contains(in.Drills, g) {
			in.Drills = append(in.Drills, g)
		}
	}
	if given == nil {
		in.Chosen = in.Drills[0].ID
	}
}

// note lists a drill, in place of what its file held before.
func (in *instructor) note(id view.DrillID, found *drill.Drill) {
	listed := view.Drill{ID: id, Title: found.Title, Brief: found.Brief}
	in.Drills = slices.Clone(in.Drills)
	if i := slices.IndexFunc(in.Drills, func(d view.Drill) bool { return d.ID == id }); i >= 0 {
		in.Drills[i] = listed
	} else {
		in.Drills = append(in.Drills, listed)
	}
}

// readDrill reads a drill anew, so that a trainer can change its file and start again, and chooses it.
func (d *desk) readDrill(id view.DrillID, then func(*drill.Drill)) {
	in := &d.instructor
	in.opening++
	asked := in.opening
	var found *drill.Drill
	var err error
	d.errand(func() { found, err = drill.Find(string(id)) }, func() {
		if asked != in.opening {
			return
		}
		if in.Problems = nil; err != nil {
			for line := range strings.Lines(err.Error()) { // the pane is too narrow for the folder
				in.Problems = append(in.Problems, strings.TrimPrefix(line, filepath.Dir(string(id))+string(filepath.Separator)))
			}
			return
		}
		if len(found.Warnings) > 0 {
			in.Notice = view.Notice{Severity: view.SeverityWarning, Text: found.Warnings[0]}
		}
		in.note(id, found)
		in.Chosen = id
		then(found)
	})
}

func (d *desk) startDrill(id view.DrillID) {
	if id == freePlay.ID {
		d.instructor.opening++
		d.freshTown(nil)
		return
	}
	d.readDrill(id, func(found *drill.Drill) {
		d.instructor.started = id
		d.freshTown(found)
	})
}

// freshTown ends a training shift for another. It never takes the desk off a live system.
func (d *desk) freshTown(exercise *drill.Drill) {
	s := &d.setup
	if !s.heading().training() {
		return
	}
	if s.next = (&destination{drill: exercise}); s.endShift != nil {
		s.endShift()
	}
	s.bridge.order(func(views *ui.Console) { views.OpenSheet(view.SheetNone) })
}

// followDrill starts the clock once the dispatcher can act, and makes the debrief at the end.
func (d *desk) followDrill() {
	in := &d.instructor
	if in.Run.State == view.RunStarting && d.connected() && len(d.directory.units) > 0 {
		d.lesson.run = d.town.Begin()
	}
	if d.lesson.run == nil || in.Run.State == view.RunOver {
		return
	}
	progress := d.lesson.run.Progress()
	in.Run.Elapsed, in.Run.Hint, in.Run.Expectations = progress.Clock, progress.Hint, expectationsOf(progress.Expectations)
	if in.Run.Hint == "" {
		in.Run.Hint = d.setup.current.drill.Brief
	}
	select {
	case <-d.lesson.run.Done():
		in.Run.State = view.RunOver
		d.showDebrief(d.lesson.run.Result())
		in.Run.Expectations = in.Debrief.Expectations
	default:
		in.Run.State = map[bool]view.RunState{true: view.RunPaused, false: view.RunGoing}[progress.Paused]
	}
}

func expectationsOf(all []drill.Expectation) []view.Expectation {
	shown := make([]view.Expectation, len(all))
	first := slices.IndexFunc(all, func(e drill.Expectation) bool { return e.State == drill.Pending })
	for i, e := range all {
		shown[i] = view.Expectation{Text: e.Text, Verdict: verdicts[e.State]}
		switch {
		case e.State != drill.Pending:
			shown[i].Detail = debrief.Outcome(e)
		case e.Open:
			if shown[i].Detail = "due by " + drill.Stamp(e.Deadline); i == first {
				shown[i].Verdict = view.VerdictAwaited
			}
		}
	}
	return shown
}
