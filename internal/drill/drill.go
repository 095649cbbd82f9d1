package drill

import (
	"slices"
	"time"

	"muster/client"
	"muster/internal/mcptt/geo"
)

// Drill is an exercise, read and checked: a town, what happens in it, and what the dispatcher is to do by when.
// docs/drills.md describes its file. It does not change, so any number of towns may play it.
type Drill struct {
	// Name is the file's, without folder or extension.
	Name, Title string
	// Brief is what the trainee is told before it starts.
	Brief string
	// Script is what a dispatcher does who meets every expectation. See [Run.Perform].
	Script []Move
	// Warnings are about the file, and did not stop it being read.
	Warnings []string

	plan  *plan
	steps []*step
	// patience is how long past a deadline the timeline still waits for the dispatcher.
	patience time.Duration
}

// Party is a unit, an alias or a group, with the name that the console shows.
type Party struct {
	ID   client.ID
	Name string
}

// action is what the town does in a step.
type action string

const (
	doHint           action = "hint"
	doDrive          action = "drive"
	doSay            action = "say"
	doCall           action = "call"
	doAlert          action = "alert"
	doDecline        action = "decline"
	doStaySilent     action = "stay-silent"
	doAnswer         action = "answer"
	doLoseCoverage   action = "lose-coverage"
	doRegainCoverage action = "regain-coverage"
	doTakeAlias      action = "take-alias"
)

// goal is what a step expects.
type goal string

const (
	toAcknowledge goal = "acknowledge"
	toCall        goal = "call"
	toChangeArea  goal = "change-area"
	toTalk        goal = "talk"
	toClear       goal = "clear"
	toEnd         goal = "end"
	// These follow from what the dispatcher has done before, and take no move.
	toJoin    goal = "join"
	toLeave   goal = "leave"
	toAbandon goal = "abandon"
)

// step is one [[step]]. It has an action or a goal.
type step struct {
	action      action
	goal        goal
	after, vary time.Duration
	hint        string

	unit, alias Party
	words       clip
	route       []place
	speed       float64 // metres a second
	meanwhile   bool

	text   string
	within time.Duration
	call   CallPlan
	// reach must be in the call or hear the talk, and spare must be left out.
	reach, spare []Party
}

// place is a position, with the words for it.
type place struct {
	name string
	at   geo.Point
}

// Size returns how many units and expectations the drill has.
func (d *Drill) Size() (units, expectations int) { return len(d.plan.roles), len(d.goals()) }

func (d *Drill) goals() []*step {
	return slices.DeleteFunc(slices.Clone(d.steps), func(s *step) bool { return s.goal == "" })
}

func (d *Drill) encrypts() bool {
	return slices.ContainsFunc(d.steps, func(s *step) bool { return s.call.Encrypted })
}

// needs reports whether the drill could not be judged if the unit were somebody's phone: only a unit itself sees its
// alert and its alias.
func (d *Drill) needs(id client.ID) bool {
	held := d.plan.aliasID(d.plan.roles[id].alias)
	return slices.ContainsFunc(d.steps, func(s *step) bool {
		return s.unit.ID == id && (s.action == doAlert || s.action == doTakeAlias) ||
			slices.ContainsFunc(s.call.Aliases, func(a Party) bool { return a.ID == held })
	})
}
