// Package mapview is the console's map. It draws a [Scene] and reports what the dispatcher does to it.
package mapview

import (
	"slices"
	"time"

	"muster/internal/basemap"
	"muster/internal/mcptt/geo"
)

// Scene is all that the map shows. The map keeps its slices, so the caller must not change them afterwards.
type Scene struct {
	Base    *basemap.Map // nil gives the tiles, or plain ground with a graticule
	Tiles   Tiles
	Warning string // a few words on what is wrong with the ground
	Areas   []Area
	Units   []Unit
	Shape   Shape // the one that the dispatcher can move and resize
	Calls   []CallShape
	Located *geo.Point // marked with cross-hairs
}

// Area is a named dispatch area.
type Area struct {
	geo.Area
	Chosen bool
}

// Service decides a marker's outline and glyph.
type Service int

// The services.
const (
	ServiceOther Service = iota
	ServiceFire
	ServiceMedic
	ServicePolice
	ServiceRail
)

// State decides a marker's colour and badge.
type State int

// The states, from the least pressing to the most.
const (
	StateOffline State = iota
	StateAvailable
	StateInCall
	StateTalking
	StateEmergency
)

// Unit is a user with a known position.
type Unit struct {
	ID, Name string
	Agency   string // of a partner's unit
	Position geo.Point
	Service  Service
	State    State
	Picked   bool          // picked, or matching the selection
	Stale    time.Duration // the age of a position too old to trust, and otherwise zero
}

// Shape is a polygon if it has corners, or else a circle if it has a radius. The zero Shape is no shape.
type Shape struct {
	Circle  geo.Circle
	Polygon geo.Ring
}

// IsZero reports whether there is no shape.
func (s Shape) IsZero() bool { return len(s.Polygon) == 0 && s.Circle.Metres <= 0 }

// Equal reports whether the shapes are the same.
func (s Shape) Equal(o Shape) bool { return s.Circle == o.Circle && slices.Equal(s.Polygon, o.Polygon) }

// Urgency is the kind of a call.
type Urgency int

// The urgencies.
const (
	UrgencyNormal Urgency = iota
	UrgencyPeril
	UrgencyEmergency
)

// CallShape is the shape of a call other than the one being edited.
type CallShape struct {
	Shape   Shape
	Title   string
	Urgency Urgency
}

// Edit says how a shape came about.
type Edit int

// The edits.
const (
	EditDrawn   Edit = iota // a new shape
	EditChanged             // the scene's shape, moved or resized
)

func (s Scene) equal(o Scene) bool {
	return s.Base == o.Base && s.Tiles == o.Tiles && s.Warning == o.Warning && slices.Equal(s.Units, o.Units) && s.sameShapes(o) && slices.EqualFunc(s.Areas, o.Areas, sameOutline) &&
		samePoint(s.Located, o.Located)
}

func samePoint(a, b *geo.Point) bool { return a == b || a != nil && b != nil && *a == *b }

// sameShapes compares what is drawn between the ground and the markers.
func (s Scene) sameShapes(o Scene) bool {
	return s.Shape.Equal(o.Shape) &&
		slices.EqualFunc(s.Areas, o.Areas, func(a, b Area) bool { return a.Chosen == b.Chosen }) &&
		slices.EqualFunc(s.Calls, o.Calls, func(a, b CallShape) bool {
			return a.Title == b.Title && a.Urgency == b.Urgency && a.Shape.Equal(b.Shape)
		})
}

func sameOutline(a, b Area) bool {
	return a.Name == b.Name && slices.EqualFunc(a.Polygons, b.Polygons, func(a, b []geo.Ring) bool {
		return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || slices.EqualFunc(a, b, slices.Equal[geo.Ring]))
	})
}
