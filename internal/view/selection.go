package view

// Selection is what the panel under the map edits: a call yet to be placed, or the criteria of a running one.
type Selection struct {
	// Call is the running call, if it is one.
	Call CallID
	// Criteria is in the language of docs/criteria.md. The map's shape and the chips are read from it.
	Criteria string
	// Unapplied says that Criteria has been edited, and the running call does not follow it yet.
	Unapplied bool
	// Matches are the units that Criteria selects. They are unknown unless Previewed.
	Matches   []UnitID
	Previewed bool
	// Problem says why Criteria cannot be read, and Note anything else worth knowing.
	Problem, Note string
	// Required are those of [Snapshot.Ticked] who must acknowledge.
	Required []UnitID
	Kind     CallKind
	// Priority is zero where none is requested.
	Priority int
	// Group is the prearranged group that is picked. There are then no ticks and no criteria.
	Group GroupID
	// Private makes the call a private one. It counts while exactly one unit or alias is ticked.
	Private bool
	Lock    Lock
}

// Lock is the switch that has new calls encrypted. It stays as it is from call to call.
type Lock struct {
	// Offered is false on a system without encryption.
	Offered, On bool
	// Problem says why no call can be encrypted now.
	Problem string
}

// CriteriaEdit is criteria as the dispatcher has drawn, clicked or typed them.
type CriteriaEdit struct {
	// Call is the running call to change. Without one the criteria are for a new call, and replace any ticks.
	Call CallID
	Text string
	// Final is false in the middle of a drag or of typing.
	Final bool
}

// Saved is a selection stored under a name.
type Saved struct{ Name, Summary string }
