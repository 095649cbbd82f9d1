package view

// PTT is the main push-to-talk button. While it is held, it should go on naming the target that was pressed.
type PTT struct {
	// Target is handed back to [Intents.Press] as it is. With the zero Target the button shows Reason.
	Target Target
	// Name is the target in the dispatcher's words, such as "Engine 4, Medic 2".
	Name string
	// Reason says why there is no target, such as "Tick units or select a call".
	Reason string
	// Floor, with several calls, is the best among them: transmitting once any has granted it.
	Floor Floor
	// Kind is that of the call, running or yet to be placed.
	Kind    CallKind
	Secrecy Secrecy
	// Legs has an entry for each call of a target with several. The button then names these in place of Name.
	Legs []Leg

	// Toggle makes a press latch until the next press, Escape or Spent.
	Toggle bool
	// Spent is the number of the latest press that has come to nothing or is over, counting the calls of
	// [Intents.Press] from 1. If that press is still held or latched, Release follows. Being a number, it cannot
	// end a later press when a snapshot is late.
	Spent int
	// GlobalKey is Fyne's name for the key behind [PTTGlobalKey], such as "F8", or empty if there is none. That key
	// is then no shortcut and, if it is a character, does not transmit while it is typed into a box.
	GlobalKey string
}

// Secrecy is whether a voice goes out encrypted.
type Secrecy int

// The kinds of secrecy. SecrecyUnstated is for a system that has no encryption.
const (
	SecrecyUnstated Secrecy = iota
	SecrecyEncrypted
	SecrecyClear
	SecrecyMixed // to encrypted and clear calls at once
)

// Leg is one of the calls that a press talks to.
type Leg struct {
	Name  string
	State LegState
}

// LegState is what a call has answered to the press.
type LegState int

// The states of a leg. LegIdle is for while PTT is up.
const (
	LegIdle LegState = iota
	LegWaiting
	LegGranted
	LegRefused
)

// Target is where a press of PTT sends the voice: to calls in [Snapshot.Calls], or to the units, the criteria or the
// group of a call yet to be placed or joined.
type Target struct {
	Call CallID
	// Also is the further calls of a multi-select. It needs Call, and does not repeat it.
	Also     []CallID
	Units    []UnitID
	Criteria string
	Group    GroupID
}

// IsZero reports whether there is nobody to talk to.
func (t Target) IsZero() bool {
	return t.Call == "" && len(t.Units) == 0 && t.Criteria == "" && t.Group == ""
}

// Calls returns Call and Also together.
func (t Target) Calls() []CallID {
	if t.Call == "" {
		return nil
	}
	return append([]CallID{t.Call}, t.Also...)
}

// PTTSource is something that works push-to-talk.
type PTTSource int

// The sources. The first two are outside the window.
const (
	PTTGlobalKey PTTSource = iota
	PTTPedal
	PTTMouse
	PTTSpace
	PTTF8
)

// PTTGrip is the sources that the window takes to be Down, and those of them that are Holding a press. None holds one
// that is latched.
type PTTGrip struct{ Down, Holding []PTTSource }

// AlertTone is one of the tones that a dispatcher can send on a call.
type AlertTone int

// The alert tones, numbered as their buttons are.
const (
	AlertSteady AlertTone = iota + 1
	AlertWarble
	AlertPulsed
)
