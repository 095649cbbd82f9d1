package app

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"time"

	"muster/client"
	"muster/internal/drill"
	"muster/internal/mcptt/geo"
	"muster/internal/trace"
	"muster/internal/view"
)

// maxStory is how many steps "what just happened" keeps.
const maxStory = 500

// instructor is the state of the instructor's window. It outlasts a shift, since each drill starts a new one.
type instructor struct {
	view.Instructor
	open bool
	// opening numbers the requests to read a drill, of which only the last counts.
	opening int
	// started is the drill that Restart starts, and result that of the last one to end.
	started view.DrillID
	result  drill.Result
	classroom
}

// lesson is the instructor's part of a shift.
type lesson struct {
	run *drill.Run
	// told is the trace's mark, up to which the story has been told.
	told     int
	narrator trace.Narrator
}

func (d *desk) instructorIntents() view.InstructorIntents {
	in := &d.instructor
	// onTown is the only way from that window to a system, and there is no town on a live one.
	onTown := func(what string, act func(*drill.Town) error) {
		d.inbox.put(func() {
			if d.town != nil {
				d.hindered(what, act(d.town))
			}
		})
	}
	onRun := func(act func(*drill.Run)) {
		d.inbox.put(func() {
			if d.lesson.run != nil {
				act(d.lesson.run)
			}
		})
	}
	return view.InstructorIntents{
		Opened: lasting(d, d.openInstructor), Closed: lasting(d, func() { in.open = false }),
		DismissNotice: lasting(d, func() { in.Notice = view.Notice{} }),

		Choose:  lasting1(d, func(id view.DrillID) { in.Chosen, in.Problems = id, nil }),
		Open:    lasting1(d, func(path string) { d.readDrill(view.DrillID(wholePath(path)), func(*drill.Drill) {}) }),
		Start:   lasting(d, func() { d.startDrill(in.Chosen) }),
		Restart: lasting(d, func() { d.startDrill(in.started) }),
		Stop:    func() { onRun((*drill.Run).Stop) },
		Pause: func(paused bool) {
			onRun(map[bool]func(*drill.Run){true: (*drill.Run).Pause, false: (*drill.Run).Resume}[paused])
		},

		Place: func(id view.UnitID, at geo.Point) {
			onTown("The unit stays where it is", func(t *drill.Town) error { return t.Place(client.ID(id), at) })
		},
		Talk: func(id view.UnitID) {
			onTown("The unit does not talk", func(t *drill.Town) error { return t.Talk(client.ID(id)) })
		},
		Alert: func(id view.UnitID) {
			onTown("The unit raises no alert", func(t *drill.Town) error { return t.Alert(client.ID(id)) })
		},
		Decline: func(id view.UnitID, on bool) {
			onTown("The unit answers as before", func(t *drill.Town) error { return t.SetDeclining(client.ID(id), on) })
		},
		DropOut: func(id view.UnitID, on bool) {
			onTown("The unit's coverage is unchanged", func(t *drill.Town) error { return t.SetCoverage(client.ID(id), !on) })
		},
		SetNetwork: func(loss int, delay time.Duration) {
			onTown("The network is unchanged", func(t *drill.Town) error { return t.SetNetwork(float64(loss)/100, delay) })
		},

		SaveDebrief: lasting1(d, d.saveDebrief),
		SetAddress:  lasting1(d, d.setAddress), SetSeats: lasting1(d, d.setSeats),
		SetPhones: lasting1(d, d.setPhones), SetClass: lasting1(d, d.setClass),
	}
}

// hindered is failed for the instructor's window. Success withdraws the last complaint.
func (d *desk) hindered(what string, err error) bool {
	if d.instructor.Notice = (view.Notice{}); err != nil {
		d.instructor.Notice = view.Notice{Severity: view.SeverityError, Text: what + ": " + err.Error()}
	}
	return err != nil
}

func (d *desk) openInstructor() {
	d.instructor.open = true
	d.listDrills()
	d.listAddresses()
}

// followLesson keeps the drill's line and the instructor's window up to date.
func (d *desk) followLesson() {
	if d.town == nil {
		return
	}
	d.followDrill()
	if d.instructor.open {
		d.followTown()
		d.followStory()
		d.followPhones()
	}
}

func (d *desk) followTown() {
	in := &d.instructor
	listed := map[view.UnitID]view.Unit{}
	for _, u := range d.directory.units {
		listed[u.ID] = u
	}
	var units []view.SimulatedUnit
	for _, u := range d.town.Units() {
		id := view.UnitID(u.ID)
		unit := view.Unit{ID: id, Name: u.Name, Agency: u.Agency, Tags: listed[id].Tags, Emergency: u.Emergency, Position: u.Position}
		if u.InCall {
			unit.Presence = view.PresenceInCall
		}
		if u.Lent { // the town has lost sight of it, and the desk has not
			unit.Emergency, unit.Position = listed[id].Emergency, cmp.Or(listed[id].Position, unit.Position)
		}
		units = append(units, view.SimulatedUnit{Unit: unit, Talking: u.Talking, Declining: u.Declining, DroppedOut: !u.Covered, OnPhone: u.Lent})
	}
	if !reflect.DeepEqual(units, in.Units) {
		in.Units = units
	}
	loss, delay := d.town.Network()
	in.Loss, in.Delay = int(math.Round(loss*100)), delay
}

func (d *desk) followStory() {
	in := &d.instructor
	news, mark := d.tracing.kept.Since(d.lesson.told)
	d.lesson.told = mark
	for _, m := range news {
		if meaning := d.lesson.narrator.Explain(m, d.radio.Name); meaning.Words != "" {
			step := view.TraceStep{Time: m.At, Sent: m.Sent, Floor: m.IsFloor()}
			step.Name, _, step.Failure = m.Summary()
			in.Story = append(in.Story, view.StoryStep{TraceStep: step, Words: meaning.Words, Clause: meaning.Clause})
		}
	}
	if len(in.Story) > maxStory {
		in.Story = slices.Clone(in.Story[len(in.Story)-maxStory:])
	}
}

// beginLesson hands the instructor a new shift's town. On a live system there is none, and nothing stays open.
func (d *desk) beginLesson(to destination) {
	in := &d.instructor
	in.Run, in.Units, in.Story = view.DrillRun{}, nil, nil
	if to.drill != nil {
		in.Run = view.DrillRun{State: view.RunStarting, Title: to.drill.Title}
	}
	if !to.training() {
		d.closeClassroom()
	}
}
