package mapview

import (
	"cmp"
	"slices"

	"fyne.io/fyne/v2"
)

// maxLabels bounds the work of naming a crowd, in which few names would find room.
const maxLabels = 150

// frame lays out markers and labels. Whatever is placed first keeps its room.
type frame struct {
	*stock
	view  viewport
	taken []rect
	foot  float64 // the height of what is written along the bottom edge

	// In drawing order.
	places, markers, labels []fyne.CanvasObject
}

// fit takes the first box that is on screen and free.
func (f *frame) fit(boxes []rect) (rect, bool) {
	screen := f.view.bounds()
	for _, box := range boxes {
		if screen.contains(box.min) && screen.contains(box.max) && !slices.ContainsFunc(f.taken, box.overlaps) {
			f.taken = append(f.taken, box)
			return box, true
		}
	}
	return rect{}, false
}

// insist takes a free box, or else the first one, moved onto the screen and off the toolbar and the scale.
func (f *frame) insist(boxes []rect) rect {
	box, ok := f.fit(boxes)
	if !ok {
		size := boxes[0].size()
		at := rect{vec{0, toolbarBottom}, f.view.size.minus(size).minus(vec{0, max(f.foot, footer)})}.clamp(boxes[0].min)
		box = rect{at, at.plus(size)}
		f.taken = append(f.taken, box)
	}
	return box
}

// beside returns boxes all round a point, the best first.
func beside(p vec, gap float64, size vec) []rect {
	x, y := gap+size.x/2, gap+size.y/2
	var boxes []rect
	for _, offset := range []vec{{x, 0}, {-x, 0}, {0, y}, {0, -y}, {x, size.y}, {-x, size.y}, {x, -size.y}, {-x, -size.y}} {
		boxes = append(boxes, around(p.plus(offset), size))
	}
	return boxes
}

// rank orders units for room, for being on top and for clicks.
func (u Unit) rank() int {
	const urgent = 100
	switch {
	case u.State >= StateTalking:
		return urgent + int(u.State)
	case u.Picked:
		return urgent/2 + int(u.State)
	default:
		return int(u.State)
	}
}

func (u Unit) radius() float64 {
	if u.Picked || u.State == StateEmergency {
		return 15
	}
	return 11
}

// target is where a unit can be clicked.
type target struct {
	unit  *Unit
	at    vec
	label rect
}

// addMarkers returns the units on screen and those in emergency, the most pressing first.
func (f *frame) addMarkers(units []*Unit) (shown []target) {
	for _, u := range units {
		if at := f.view.at(u.Position); f.view.bounds().grown(10).contains(at) || u.State == StateEmergency {
			shown = append(shown, target{unit: u, at: at})
		}
	}
	slices.SortStableFunc(shown, func(a, b target) int { return cmp.Compare(b.unit.rank(), a.unit.rank()) })
	for _, t := range slices.Backward(shown) {
		u := t.unit
		f.markers = append(f.markers, f.symbol(unitSymbol{u.Service, u.State, u.Picked, u.Stale > 0, u.Agency != ""}, t.at))
		f.taken = append(f.taken, around(t.at, vec{}).grown(u.radius()-1))
	}
	return shown
}

func (f *frame) nameUnits(shown []target) {
	c := &f.colours
	for i, t := range shown {
		u := t.unit
		name := tag{u.label(), 11, u.Picked, c.text, faded(c.card, 0.88)}
		switch {
		case u.State == StateEmergency:
			name.bold, name.ink, name.plate = true, c.onFill, c.red
		case u.State == StateTalking:
			name.bold, name.ink, name.plate = true, c.onFill, c.green
		case u.State == StateOffline || u.Stale > 0:
			name.ink = c.muted
		}
		at := t.at
		if !f.view.bounds().grown(10).contains(at) {
			// An emergency is named at the edge nearest to it.
			at, name.text = f.view.bounds().grown(-toolbarBottom).clamp(at), name.text+" · out of view"
		}
		boxes := beside(at, u.radius()+1, name.measure())
		box, ok := f.fit(boxes)
		if !ok && u.State >= StateTalking {
			box, ok = f.insist(boxes), true
		}
		if ok {
			// Earlier labels go on top.
			shown[i].label, f.labels = box, append(f.tag(name, box), f.labels...)
		}
	}
}
