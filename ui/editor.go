package ui

import (
	"slices"

	"muster/internal/mcptt/criteria"
	"muster/internal/mcptt/geo"
	"muster/internal/view"
	"muster/ui/internal/mapview"
)

// pinMetres is the radius of the circle that typed coordinates start with.
const pinMetres = 500

// criteriaEditor turns what is done to the map and the chips into criteria.
type criteriaEditor struct {
	in      *input
	call    view.CallID
	text    string
	draft   criteria.Draft // of text; edits read their own
	areas   []view.Area
	located *geo.Point
}

func (e *criteriaEditor) update(v *view.Snapshot) {
	e.areas, e.located = v.Map.Areas, v.Map.Located
	e.hold(v.Selection.Call, v.Selection.Criteria)
}

func (e *criteriaEditor) hold(call view.CallID, text string) {
	if e.call = call; text != e.text {
		e.text, e.draft = text, criteria.ReadDraft(text)
	}
}

// send keeps the text too, so that a second click builds on the first before a view has come back.
func (e *criteriaEditor) send(text string, final bool) {
	e.hold(e.call, text)
	report(e.in.intents.EditCriteria, view.CriteriaEdit{Call: e.call, Text: text, Final: final})
}

func (e *criteriaEditor) edit(final bool, change func(*criteria.Draft)) {
	draft := criteria.ReadDraft(e.text)
	change(&draft)
	e.send(draft.String(), final)
}

// editPlace takes "nearest" along to the new place.
func (e *criteriaEditor) editPlace(final bool, change func(*criteria.Draft)) {
	e.edit(final, func(d *criteria.Draft) {
		change(d)
		if from, ok := e.origin(*d); ok && d.Nearest != nil {
			d.Nearest.From = from
		}
	})
}

// leaveCall comes before a fresh place, which never changes a running call.
func (e *criteriaEditor) leaveCall() {
	if e.call != "" {
		e.hold("", "")
	}
}

func (e *criteriaEditor) setShape(shape mapview.Shape, edit mapview.Edit, final bool) {
	if edit == mapview.EditDrawn {
		e.leaveCall()
	}
	e.editPlace(final, func(d *criteria.Draft) {
		if edit == mapview.EditDrawn {
			d.Circle, d.Polygon, d.Areas = nil, nil, nil
		}
		if len(shape.Polygon) > 0 {
			d.Polygon = shape.Polygon
		} else {
			d.Circle = &shape.Circle
		}
	})
}

func (e *criteriaEditor) pin(at geo.Point) {
	circle := geo.Circle{Centre: at, Metres: pinMetres}
	if e.call == "" && e.draft.Circle != nil {
		circle.Metres = e.draft.Circle.Metres
	}
	e.setShape(mapview.Shape{Circle: circle}, mapview.EditDrawn, true)
}

func (e *criteriaEditor) toggleArea(name string) {
	e.leaveCall()
	e.editPlace(true, func(d *criteria.Draft) { d.Circle, d.Polygon, d.Areas = nil, nil, toggled(d.Areas, name) })
}

func (e *criteriaEditor) stepNearest(step int) {
	e.edit(true, func(d *criteria.Draft) {
		if d.Nearest == nil {
			from, _ := e.origin(*d)
			d.Nearest = &criteria.Nearest{From: from}
		}
		if d.Nearest.N += step; d.Nearest.N < 1 {
			d.Nearest = nil
		}
	})
}

// origin is where "nearest" measures from: the middle of the shape or the area, or else the located point.
func (e *criteriaEditor) origin(d criteria.Draft) (geo.Point, bool) {
	switch {
	case len(d.Polygon) > 0:
		return middleOf(d.Polygon), true
	case d.Circle != nil:
		return d.Circle.Centre, true
	}
	for _, area := range e.areas {
		if hasName(d.Areas, area.Name) && len(area.Polygons) > 0 && len(area.Polygons[0]) > 0 {
			return middleOf(area.Polygons[0][0]), true
		}
	}
	if e.located != nil {
		return *e.located, true
	}
	return geo.Point{}, false
}

// middleOf averages along great circles, so that it holds across the antimeridian.
func middleOf(ring geo.Ring) (middle geo.Point) {
	for i, p := range ring {
		if i == 0 {
			middle = p
		} else {
			middle = middle.Move(geo.Bearing(middle, p), geo.Distance(middle, p)/float64(i+1))
		}
	}
	return middle
}

func shapeOf(d criteria.Draft) mapview.Shape {
	if d.Circle != nil && len(d.Polygon) == 0 {
		return mapview.Shape{Circle: *d.Circle}
	}
	return mapview.Shape{Polygon: d.Polygon}
}

// sameName compares as criteria do: in any case, and an alias with or without its scheme.
func sameName(name string) func(string) bool {
	key := geo.NameKey(name)
	return func(other string) bool {
		other = geo.NameKey(other)
		return other == key || "sip:"+other == key
	}
}

func hasName(names []string, name string) bool { return slices.ContainsFunc(names, sameName(name)) }

func toggled(names []string, name string) []string {
	if hasName(names, name) {
		return slices.DeleteFunc(names, sameName(name))
	}
	return append(names, name)
}
