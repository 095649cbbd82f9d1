package ui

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
	// Required are those of [View.Ticked] who must acknowledge.
	Required []UnitID
	Kind     CallKind
	// Priority is zero where none is requested.
	Priority int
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

// Point is a position in decimal degrees (WGS 84).
type Point struct{ Lat, Lon float64 }

// Map is what the map shows besides units and criteria.
type Map struct {
	// Ground is GeoJSON with streets, water and rail. Without any that can be read, the map draws a grid.
	Ground []byte
	Areas  []Area
	// Located is marked with cross-hairs. The map centres on it whenever it changes.
	Located *Point
}

// Area is a named part of the map. Each of its polygons is an outer ring and then its holes.
type Area struct {
	Name     string
	Polygons [][][]Point
}
