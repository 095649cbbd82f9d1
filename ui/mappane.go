package ui

import (
	"slices"
	"time"

	"muster/internal/basemap"
	"muster/internal/mcptt/criteria"
	"muster/internal/mcptt/geo"
	"muster/ui/internal/mapview"
)

var (
	mapServices = map[glyph]mapview.Service{
		glyphFire: mapview.ServiceFire, glyphMedic: mapview.ServiceMedic, glyphPolice: mapview.ServicePolice, glyphRail: mapview.ServiceRail,
	}
	mapStates    = map[Presence]mapview.State{PresenceUnknown: mapview.StateAvailable, PresenceAvailable: mapview.StateAvailable, PresenceInCall: mapview.StateInCall}
	mapUrgencies = map[CallKind]mapview.Urgency{KindImminentPeril: mapview.UrgencyPeril, KindEmergency: mapview.UrgencyEmergency}
)

// mapPane makes the map's scene of a view.
type mapPane struct {
	view   *mapview.Map
	editor *criteriaEditor
	last   View
	base   *basemap.Map
	areas  []geo.Area
}

func newMapPane(in *input, editor *criteriaEditor) *mapPane {
	p := &mapPane{view: mapview.New(), editor: editor}
	p.view.OnShape, p.view.OnArea = editor.setShape, editor.toggleArea
	p.view.OnUnit = func(id string) {
		report2(in.intents.Tick, []UnitID{UnitID(id)}, !slices.Contains(p.last.Ticked, UnitID(id)))
	}
	return p
}

func (p *mapPane) centreOn(at Point) { p.view.CentreOn(geo.Point(at)) }

func (p *mapPane) update(v *View) {
	last := p.last
	if p.last = *v; sameScene(v, &last) {
		return
	}
	if !sameSlice(v.Map.Ground, last.Map.Ground) {
		p.base, _ = basemap.Read(v.Map.Ground) // nil draws the grid
	}
	if !sameSlice(v.Map.Areas, last.Map.Areas) {
		p.areas = areasOf(v.Map.Areas)
	}
	scene := mapview.Scene{Base: p.base, Units: markersOf(v), Shape: shapeOf(p.editor.draft), Located: (*geo.Point)(v.Map.Located)}
	for _, area := range p.areas {
		scene.Areas = append(scene.Areas, mapview.Area{Area: area, Chosen: hasName(p.editor.draft.Areas, area.Name)})
	}
	for _, call := range v.Calls {
		if call.State != CallEnded && call.ID != v.Selection.Call {
			scene.Calls = append(scene.Calls, p.shapesOf(call)...)
		}
	}
	p.view.Update(scene)
	if at, was := v.Map.Located, last.Map.Located; at != nil && (was == nil || *at != *was) {
		p.centreOn(*at)
	}
}

// sameScene spares the work where only a meter has moved. Whatever it leaves out shows with the next second.
func sameScene(a, b *View) bool {
	return a.Now.Unix() == b.Now.Unix() && sameSlice(a.Units, b.Units) && sameSlice(a.Ticked, b.Ticked) &&
		sameSlice(a.Selection.Matches, b.Selection.Matches) && a.Selection.Criteria == b.Selection.Criteria && a.Selection.Call == b.Selection.Call &&
		sameSlice(a.Map.Ground, b.Map.Ground) && sameSlice(a.Map.Areas, b.Map.Areas) && a.Map.Located == b.Map.Located &&
		len(a.Emergencies) == len(b.Emergencies) &&
		slices.EqualFunc(a.Calls, b.Calls, func(a, b Call) bool {
			return a.Criteria == b.Criteria && a.State == b.State && a.Kind == b.Kind && a.Floor.TalkerID == b.Floor.TalkerID
		})
}

func (p *mapPane) shapesOf(call Call) (shapes []mapview.CallShape) {
	add := func(shape mapview.Shape) {
		if !shape.IsZero() {
			shapes = append(shapes, mapview.CallShape{Shape: shape, Title: call.Title, Urgency: mapUrgencies[call.Kind]})
		}
	}
	draft := criteria.ReadDraft(call.Criteria)
	add(shapeOf(draft))
	for _, area := range p.areas {
		if hasName(draft.Areas, area.Name) {
			for _, polygon := range area.Polygons {
				add(mapview.Shape{Polygon: polygon[0]})
			}
		}
	}
	return shapes
}

func areasOf(areas []Area) []geo.Area {
	converted := make([]geo.Area, len(areas))
	for i, area := range areas {
		converted[i].Name = area.Name
		for _, polygon := range area.Polygons {
			var rings []geo.Ring
			for _, ring := range polygon {
				rings = append(rings, ringOf(ring))
			}
			if len(rings) > 0 {
				converted[i].Polygons = append(converted[i].Polygons, rings)
			}
		}
	}
	return converted
}

// markersOf places the units. One who talks or needs help is shown where they said, if the roster does not know.
func markersOf(v *View) (markers []mapview.Unit) {
	type sighting struct {
		state mapview.State
		at    *Point
	}
	sightings := map[UnitID]sighting{}
	for _, call := range v.Calls {
		if f := call.Floor; f.TalkerID != "" {
			sightings[f.TalkerID] = sighting{mapview.StateTalking, f.TalkerPosition}
		}
	}
	for _, e := range v.Emergencies {
		sightings[e.Unit] = sighting{mapview.StateEmergency, e.Position}
	}
	picked := setOf(slices.Concat(v.Ticked, v.Selection.Matches))
	for _, unit := range v.Units {
		seen := sightings[unit.ID]
		marker := mapview.Unit{
			ID: string(unit.ID), Name: unit.displayName(), Service: mapServices[serviceGlyph(unit.Tags)],
			State: max(mapStates[unit.Presence], seen.state), Picked: picked[unit.ID],
		}
		age := v.Now.Sub(unit.Reported)
		switch stale := age > criteria.MaxAge; {
		case seen.at != nil && (unit.Position == nil || stale && seen.state == mapview.StateTalking):
			marker.Position = geo.Point(*seen.at)
		case unit.Position == nil:
			continue
		case stale:
			marker.Position, marker.Stale = geo.Point(*unit.Position), age.Truncate(time.Minute)
		default:
			marker.Position = geo.Point(*unit.Position)
		}
		markers = append(markers, marker)
	}
	return markers
}
