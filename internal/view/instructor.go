package view

import (
	"image"
	"time"

	"muster/internal/mcptt/geo"
)

// Instructor is the content of the instructor's window, which training:instructor opens and which closes when the desk
// leaves training.
type Instructor struct {
	Drills []Drill
	Chosen DrillID
	// Problems are the mistakes in a drill's file.
	Problems []string
	Notice   Notice
	Run      DrillRun
	Units    []SimulatedUnit
	// Loss, in percent, and Delay are added to the units' speech and floor control.
	Loss  int
	Delay time.Duration
	// Story is what just happened, oldest first.
	Story   []StoryStep
	Debrief Debrief
	// Address is the one of Addresses, which are this machine's, at which Phones and Class are opened.
	Addresses []Address
	Address   string
	Phones    Phones
	Class     Class
	// MaxSeats bounds the Count of Class.
	MaxSeats int
}

// DrillID is a bundled drill's name, or the path of a drill's file. It is empty for the town with no drill.
type DrillID string

// Drill is an exercise that can be started.
type Drill struct {
	ID           DrillID
	Title, Brief string
}

// RunState is how far a drill has got.
type RunState int

// The states of a drill.
const (
	RunNone RunState = iota
	RunStarting
	RunGoing
	RunPaused
	RunOver
)

// DrillRun is the drill that was started last.
type DrillRun struct {
	State   RunState
	Title   string
	Elapsed time.Duration
	// Hint is what the trainee is told now.
	Hint         string
	Expectations []Expectation
}

// Expectation is something that the dispatcher is to do.
type Expectation struct {
	// Detail says when it was met, or what was missed.
	Text, Detail string
	Verdict      Verdict
}

// Verdict is what became of an expectation.
type Verdict int

// The verdicts.
const (
	VerdictPending Verdict = iota
	VerdictAwaited         // the first of those that can be met now
	VerdictMet
	VerdictMissed
)

// SimulatedUnit is a unit as the instructor knows it, whatever the desk has been told.
type SimulatedUnit struct {
	Unit
	Talking, Declining, DroppedOut bool
	// OnPhone says that a trainee's phone is this unit.
	OnPhone bool
}

// StoryStep is a message with what it means, and where the standard says so.
type StoryStep struct {
	TraceStep
	Words, Clause string
}

// Debrief is the outcome of the last drill that came to an end. Its Title is empty while there is none.
type Debrief struct {
	Title, Verdict string
	Passed         bool
	Expectations   []Expectation
	// Figures are such as the time to acknowledge.
	Figures []Figure
	// Lanes are drawn from zero to Length, with the time written at Ticks.
	Lanes  []Lane
	Length time.Duration
	Ticks  []time.Duration
	Events []DebriefEvent
	// Folder is where the file goes unless the trainer types another, and Saved says where it went, or why not.
	Folder string
	Saved  Notice
}

// Figure is a measurement in words.
type Figure struct{ Name, Value string }

// Lane is one line of a debrief's picture.
type Lane struct {
	Name  string
	Spans []Span
}

// Span is a part of a lane, measured from the drill's start. One of no length is a mark.
type Span struct {
	From, To  time.Duration
	Kind      SpanKind
	Recording RecordingID
}

// SpanKind is what a span stands for.
type SpanKind int

// The kinds of span.
const (
	SpanEvent SpanKind = iota
	SpanSpeech
	SpanAllowed // the time that an expectation allows
	SpanMet
	SpanAlarm // an alert, or an expectation that was missed
)

// DebriefEvent is one line of a debrief's timeline. [Intents.Play] plays its recording.
type DebriefEvent struct {
	At        time.Duration
	Text      string
	Severity  Severity
	Recording RecordingID
}

// Address is an IP address, and how to show it in a list.
type Address struct{ IP, Text string }

// Phones is the page that makes radios of phones.
type Phones struct {
	On bool
	// URL is empty until the page is served. Code is its QR code, and is compared with ==.
	URL  string
	Code image.Image
	// Warning explains what a phone shows before the page.
	Warning string
	// Taken names the units that phones have taken.
	Taken []string
}

// Class is the training server, opened to other consoles.
type Class struct {
	On    bool
	Count int
	// Server is empty until it is open.
	Server string
	Seats  []Seat
}

// Seat is how one trainee signs in.
type Seat struct{ ID, Password string }

// InstructorIntents is what the trainer asks for.
type InstructorIntents struct {
	Opened, Closed func()
	DismissNotice  func()

	Choose func(DrillID)
	// Open reads a drill's file and chooses it.
	Open func(path string)
	// Start starts the chosen drill, and Restart the one that was started last. Both begin with a fresh town.
	Start, Restart, Stop func()
	Pause                func(paused bool)

	Place            func(UnitID, geo.Point)
	Talk, Alert      func(UnitID)
	Decline, DropOut func(unit UnitID, on bool)
	SetNetwork       func(loss int, delay time.Duration)

	// SaveDebrief takes the folder as typed.
	SaveDebrief func(folder string)

	SetAddress          func(ip string)
	SetPhones, SetClass func(on bool)
	SetSeats            func(int)
}
