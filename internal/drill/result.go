package drill

import (
	"fmt"
	"slices"
	"time"

	"muster/client"
)

// Result is how a drill went. Every time.Duration that marks a moment is on the drill's clock, which starts at zero and
// stands still in a pause.
type Result struct {
	Name, Title, Brief string
	Began              time.Time
	Length             time.Duration
	Speed              float64
	Seed               uint64
	// Finished is false while the drill runs, and if it was stopped before its last step.
	Finished     bool
	Expectations []Expectation
	// Acknowledge runs from the first alert to its acknowledgement.
	Acknowledge Reaction
	// FirstWords runs from the first alert, or else from the first expectation, to the dispatcher's next speech.
	FirstWords Reaction
	// Faults are the steps that the town failed to take, through no fault of the dispatcher's.
	Faults        []string
	Events        []Event        // by time
	Transmissions []Transmission // by start
}

// Passed reports whether the drill ran to its end without a fault, and every expectation was met.
func (r Result) Passed() bool {
	return r.Finished && len(r.Faults) == 0 && !slices.ContainsFunc(r.Expectations, func(e Expectation) bool { return e.State != Met })
}

// Reaction is how long the dispatcher took over something.
type Reaction struct {
	// Due says that there was something to react to, and Done that the dispatcher did. Took is zero unless both hold.
	Due, Done bool
	Took      time.Duration
}

// State is how an expectation stands.
type State string

// The states. A drill that is stopped leaves Pending what it has not judged.
const (
	Pending State = "pending"
	Met     State = "met"
	Missed  State = "missed"
)

// Expectation is one thing that the dispatcher is to do, or bring about, by a deadline.
type Expectation struct {
	// Text says what, as in "Acknowledge the alert of Engine 4".
	Text   string
	Within time.Duration
	State  State
	// Open says that the drill has come to it. From then on it has Opened and Deadline.
	Open             bool
	Opened, Deadline time.Duration
	// Done says that it was done, At that time. One that was done late is Done and Missed.
	Done bool
	At   time.Duration
	// Message says what was missed, as in "not done within 20 s: no call was placed". It is empty unless State is Missed.
	Message string
}

// Took returns how long after its opening it was done.
func (e Expectation) Took() time.Duration { return max(0, e.At-e.Opened) }

// EventKind sorts the events of a timeline.
type EventKind string

// The kinds of event.
const (
	EventUnit         EventKind = "unit" // a unit drives off, loses coverage, takes an alias and so on
	EventHint         EventKind = "hint"
	EventAlert        EventKind = "alert"
	EventAcknowledged EventKind = "acknowledged"
	EventCleared      EventKind = "cleared"
	EventCall         EventKind = "call" // a call begins or ends, or a unit joins, declines or leaves
	EventExpected     EventKind = "expected"
	EventMet          EventKind = "met"
	EventMissed       EventKind = "missed"
	EventFault        EventKind = "fault"
)

// Event is one line of a drill's timeline.
type Event struct {
	At   time.Duration
	Kind EventKind
	// Who is the name of the unit that it is about. It is empty for the dispatcher and for the drill itself.
	Who string
	// Text is a whole sentence without its full stop, the unit's name included.
	Text string
}

// Transmission is one press of PTT, as the units heard it.
type Transmission struct {
	Talker client.ID
	Name   string
	// Dispatcher says that the talker is no unit.
	Dispatcher bool
	Start      time.Duration
	// Frames are Opus packets of 20 ms, as audio.Decode takes them. One that nobody received is empty.
	Frames [][]byte
}

// Length returns how long the speech lasts.
func (t Transmission) Length() time.Duration { return time.Duration(len(t.Frames)) * frameDuration }

// Stamp writes a moment of the drill's clock, as in "1:05.2".
func Stamp(at time.Duration) string {
	tenths := at.Milliseconds() / 100
	return fmt.Sprintf("%d:%02d.%d", tenths/600, tenths/10%60, tenths%10)
}

// String returns the event as a line of progress.
func (e Event) String() string {
	label := map[EventKind]string{EventExpected: "expect", EventMet: "met", EventMissed: "MISSED", EventFault: "FAULT", EventHint: "hint"}[e.Kind]
	return fmt.Sprintf("%s  %-6s  %s", Stamp(e.At), label, e.Text)
}
