package ui

import (
	"slices"
	"time"

	"fyne.io/fyne/v2"

	"muster/internal/basemap"
	"muster/internal/mcptt/criteria"
	"muster/internal/mcptt/geo"
	"muster/internal/view"
	"muster/ui/internal/mapview"
)

var (
	mapServices = map[glyph]mapview.Service{
		glyphFire: mapview.ServiceFire, glyphMedic: mapview.ServiceMedic, glyphPolice: mapview.ServicePolice, glyphRail: mapview.ServiceRail,
	}
	mapStates    = map[view.Presence]mapview.State{view.PresenceUnknown: mapview.StateAvailable, view.PresenceAvailable: mapview.StateAvailable, view.PresenceInCall: mapview.StateInCall}
	mapUrgencies = map[view.CallKind]mapview.Urgency{view.KindImminentPeril: mapview.UrgencyPeril, view.KindEmergency: mapview.UrgencyEmergency}
)

// mapPane makes the map's scene of a view.
type mapPane struct {
	view   *mapview.Map
	editor *criteriaEditor
	last   view.Snapshot
	base   *basemap.Map
	areas  []geo.Area
}

func newMapPane(in *input, editor *criteriaEditor) *mapPane {
	p := &mapPane{view: mapview.New(), editor: editor}
	p.view.OnShape, p.view.OnArea, p.view.Keyboard = editor.setShape, p.pickArea, newMapKeys(in, p.view)
	p.view.OnUnit, p.view.OnUnits = func(id string) { p.tick([]string{id}) }, p.tick
	return p
}

// tick ticks the units, or unticks them if they all are.
func (p *mapPane) tick(ids []string) {
	units, ticked := make([]view.UnitID, len(ids)), setOf(p.last.Ticked)
	for i, id := range ids {
		units[i] = view.UnitID(id)
	}
	report2(p.editor.in.intents.Tick, units, slices.ContainsFunc(units, func(id view.UnitID) bool { return !ticked[id] }))
}

// pickArea calls an area by its name where the server knows it, and otherwise by its outline.
func (p *mapPane) pickArea(name string) {
	i := slices.IndexFunc(p.last.Map.Areas, func(a view.Area) bool { return a.Name == name })
	if i < 0 {
		return
	}
	switch area := p.last.Map.Areas[i]; {
	case area.Refusal != "":
		report(p.editor.in.onBriefTip, area.Refusal)
	case area.Outline == nil:
		p.editor.toggleArea(name)
	case p.editor.call == "" && areaOutlines(area, p.editor.draft):
		p.editor.editPlace(true, func(d *criteria.Draft) { d.Polygon = nil })
	default:
		p.editor.setShape(mapview.Shape{Polygon: area.Outline}, mapview.EditDrawn, true)
	}
}

func areaOutlines(a view.Area, d criteria.Draft) bool {
	return len(a.Outline) > 0 && slices.Equal(a.Outline, d.Polygon)
}

// placesOf returns the areas that criteria stand for, by their index, and the shape that they have besides.
func (p *mapPane) placesOf(d criteria.Draft) (areas map[int]bool, shape mapview.Shape) {
	areas = map[int]bool{}
	for i, area := range p.last.Map.Areas {
		if areaOutlines(area, d) {
			areas[i], d.Polygon = true, nil
		} else if len(d.Areas) > 0 && area.Outline == nil && area.Refusal == "" && hasName(d.Areas, area.Name) {
			areas[i] = true
		}
	}
	return areas, shapeOf(d)
}

func (p *mapPane) centreOn(at geo.Point) { p.view.CentreOn(at) }

// zoom turns the wheel over the middle of the map.
func (p *mapPane) zoom(notches float32) {
	size := p.view.Size()
	p.view.Scrolled(&fyne.ScrollEvent{PointEvent: fyne.PointEvent{Position: fyne.NewPos(size.Width/2, size.Height/2)}, Scrolled: fyne.NewDelta(0, 50*notches)})
}

func (p *mapPane) update(v *view.Snapshot) {
	last := p.last
	if p.last = *v; sameScene(v, &last) {
		return
	}
	newTown := !sameSlice(v.Map.Ground, last.Map.Ground) // there is no ground between two shifts
	if newTown {
		p.base, _ = basemap.Read(v.Map.Ground) // nil draws the grid
	}
	if !sameSlice(v.Map.Areas, last.Map.Areas) {
		p.areas = areasOf(v.Map.Areas)
	}
	chosen, shape := p.placesOf(p.editor.draft)
	t := v.Map.Tiles
	scene := mapview.Scene{
		Base: p.base, Units: markersOf(v), Shape: shape, Located: v.Map.Located, Warning: v.Map.Warning,
		Tiles: mapview.Tiles{Source: t.Source, Edition: t.Edition, Attribution: t.Attribution, SouthWest: t.SouthWest, NorthEast: t.NorthEast},
	}
	for i, area := range p.areas {
		scene.Areas = append(scene.Areas, mapview.Area{Area: area, Chosen: chosen[i]})
	}
	for _, call := range v.Calls {
		if call.State != view.CallEnded && call.ID != v.Selection.Call {
			scene.Calls = append(scene.Calls, p.shapesOf(call)...)
		}
	}
	p.view.Update(scene)
	if newTown {
		p.view.Fit() // the last town's view could hide this one's emergency
	}
	if at, was := v.Map.Located, last.Map.Located; at != nil && (was == nil || *at != *was) {
		p.centreOn(*at)
	}
}

// sameScene spares the work where only a meter has moved. Whatever it leaves out shows with the next second.
func sameScene(a, b *view.Snapshot) bool {
	return a.Now.Unix() == b.Now.Unix() && sameSlice(a.Units, b.Units) && sameSlice(a.Ticked, b.Ticked) &&
		sameSlice(a.Selection.Matches, b.Selection.Matches) && a.Selection.Criteria == b.Selection.Criteria && a.Selection.Call == b.Selection.Call &&
		sameSlice(a.Map.Ground, b.Map.Ground) && sameSlice(a.Map.Areas, b.Map.Areas) && a.Map.Located == b.Map.Located &&
		a.Map.Tiles == b.Map.Tiles && a.Map.Warning == b.Map.Warning && len(a.Emergencies) == len(b.Emergencies) &&
		slices.EqualFunc(a.Calls, b.Calls, func(a, b view.Call) bool {
			return a.Criteria == b.Criteria && a.State == b.State && a.Kind == b.Kind && a.Floor.TalkerID == b.Floor.TalkerID
		})
}

func (p *mapPane) shapesOf(call view.Call) (shapes []mapview.CallShape) {
	add := func(shape mapview.Shape) {
		if !shape.IsZero() {
			shapes = append(shapes, mapview.CallShape{Shape: shape, Title: oneLine(call.Title), Urgency: mapUrgencies[call.Kind]})
		}
	}
	called, shape := p.placesOf(criteria.ReadDraft(call.Criteria))
	add(shape)
	for i, area := range p.areas {
		if called[i] {
			for _, polygon := range area.Polygons {
				add(mapview.Shape{Polygon: polygon[0]})
			}
		}
	}
	return shapes
}

func areasOf(areas []view.Area) []geo.Area {
	converted := make([]geo.Area, len(areas))
	for i, area := range areas {
		converted[i].Name = area.Name
		for _, polygon := range area.Polygons {
			if len(polygon) > 0 {
				converted[i].Polygons = append(converted[i].Polygons, polygon)
			}
		}
	}
	return converted
}

// markersOf places the units. One who talks or needs help is shown where they said, if the roster does not know.
func markersOf(v *view.Snapshot) (markers []mapview.Unit) {
	type sighting struct {
		state mapview.State
		at    *geo.Point
	}
	sightings := map[view.UnitID]sighting{}
	for _, call := range v.Calls {
		if f := call.Floor; f.TalkerID != "" {
			sightings[f.TalkerID] = sighting{mapview.StateTalking, f.TalkerPosition}
		}
	}
	for _, e := range v.Emergencies {
		sightings[e.Unit] = sighting{mapview.StateEmergency, e.Position}
	}
	picked := setOf(slices.Concat(v.Ticked, v.Selection.Matches))
	markers = slices.Grow(markers, len(v.Units))
	for _, unit := range v.Units {
		seen := sightings[unit.ID]
		marker := mapview.Unit{
			ID: string(unit.ID), Name: oneLine(unit.DisplayName()), Service: mapServices[serviceGlyph(unit.Tags)],
			State: max(mapStates[unit.Presence], seen.state), Picked: picked[unit.ID], Agency: shorten(unit.Agency, 14),
		}
		age := v.Now.Sub(unit.Reported)
		switch stale := age > criteria.MaxAge; {
		case seen.at != nil && (unit.Position == nil || stale && seen.state == mapview.StateTalking):
			marker.Position = *seen.at
		case unit.Position == nil:
			continue
		case stale:
			marker.Position, marker.Stale = *unit.Position, age.Truncate(time.Minute)
		default:
			marker.Position = *unit.Position
		}
		markers = append(markers, marker)
	}
	return markers
}

func (p *mapPane) focus() {
	if keys, ok := p.view.Keyboard.(fyne.Focusable); ok {
		p.editor.in.canvas.Focus(keys)
	}
}
