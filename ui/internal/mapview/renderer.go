package mapview

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
)

// renderer draws a Map. Fyne clips it to the widget, as it does all that scrolls.
type renderer struct {
	m       *Map
	colours palette
	raster  *canvas.Raster
	picture picture
	stock   stock
	toolbar *toolbar
	ruler   [3]canvas.Rectangle // the scale bar and its two ends
	ring    [4]canvas.Rectangle // shows the focus

	objects   []fyne.CanvasObject
	targets   []target
	areaNames map[rect]string
}

func newRenderer(m *Map) *renderer {
	r := &renderer{m: m, colours: paletteFor(m), toolbar: newToolbar(m)}
	r.raster = canvas.NewRaster(r.generate)
	r.raster.ScaleMode = canvas.ImageScalePixels
	r.objects = []fyne.CanvasObject{r.raster}
	return r
}

func (r *renderer) Destroy()                     {}
func (r *renderer) MinSize() fyne.Size           { return fyne.NewSize(360, 100) } // leaves room for emergencies
func (r *renderer) Objects() []fyne.CanvasObject { return r.objects }

func (r *renderer) Layout(size fyne.Size) {
	r.m.resized(vecOf(fyne.NewPos(size.Width, size.Height)))
	r.raster.Resize(size)
	r.arrange()
}

func (r *renderer) Refresh() {
	r.colours = paletteFor(r.m)
	r.raster.Refresh()
	r.arrange()
}

// redraw shows a change. One to the units alone leaves the picture as it is.
func (r *renderer) redraw(picture bool) {
	r.arrange()
	if picture {
		r.picture.shapesStale = true
		r.raster.Refresh()
	} else {
		canvas.Refresh(&r.ruler[0]) // any object will do to ask for a frame, and this one has no texture to lose
	}
}

func (r *renderer) density() float64 {
	if c := fyne.CurrentApp().Driver().CanvasForObject(r.m); c != nil {
		// The size of a large distance in pixels includes a high-density screen's own factor.
		pixels, _ := c.PixelCoordinateForPosition(fyne.NewPos(1000, 0))
		return max(float64(pixels)/1000, 0.5)
	}
	return 1
}

func (r *renderer) arrange() {
	m, c := r.m, &r.colours
	r.stock.turn(r.colours, r.density())
	m.crowd.update(m.scene.Units, m.view.scale)
	f := &frame{stock: &r.stock, view: m.view}
	controls := slices.Concat(r.toolbar.arrange(f), r.scaleBar(f), r.focusMarks(f))

	f.addClusters(m.crowd.clusters)
	r.targets = f.addMarkers(m.crowd.singles)
	if at := m.scene.Located; at != nil {
		f.markers = append(f.markers, f.symbol(locatedSymbol{}, m.view.at(*at)))
	}
	var handles []fyne.CanvasObject
	for _, h := range slices.Concat(m.view.handles(m.shape()), m.view.handles(Shape{Polygon: m.corners})) {
		if m.view.bounds().grown(grip).contains(h) {
			f.taken, handles = append(f.taken, around(h, vec{8, 8})), append(handles, f.symbol(handleSymbol{}, h))
		}
	}
	named := r.targets[:min(len(r.targets), maxLabels)]
	first := 0 // those that come before the names of shapes and areas
	for first < len(named) && (named[first].unit.Picked || named[first].unit.State >= StateTalking) {
		first++
	}
	f.nameUnits(named[:first])
	if s := m.shape(); len(s.Polygon) == 0 && !s.IsZero() {
		f.nameShape(m.view.ring(s), tag{distance(s.Circle.Metres), 12, true, c.onFill, c.blue})
	}
	for _, call := range m.scene.Calls {
		f.nameShape(m.view.ring(call.Shape), tag{call.label(), 11, true, c.urgency(call.Urgency), faded(c.card, 0.88)})
	}
	r.areaNames = f.nameAreas(m.scene.Areas, m.areas)
	f.nameUnits(named[first:])
	if m.scene.Base != nil {
		f.addLandmarks(m.scene.Base)
	} else if !m.scene.tiled() {
		f.nameGraticule()
	}
	r.objects = slices.Concat([]fyne.CanvasObject{r.raster}, f.places, f.markers, f.labels, handles, controls)
}

// scaleBar fills the bottom edge: the scale on the left, and what the tool expects on the right.
func (r *renderer) scaleBar(f *frame) []fyne.CanvasObject {
	c, v := &r.colours, f.view
	metres := roundDown(90 * v.metresPerPixel())
	length, y := metres/v.metresPerPixel(), v.size.y-9
	name := tag{distance(metres), 11, false, c.text, faded(c.ground, 0.7)}
	box := around(vec{10 + length/2, y - 1 - name.measure().y/2}, name.measure())
	f.taken = append(f.taken, rect{vec{0, box.min.y}, vec{14 + length, v.size.y}})
	objects := f.tag(name, box)
	for i, part := range []rect{
		{vec{10, y}, vec{10 + length, y + 2}}, {vec{10, y - 5}, vec{11, y}}, {vec{9 + length, y - 5}, vec{10 + length, y}},
	} {
		objects = append(objects, placeBar(&r.ruler[i], part, c))
	}
	return append(objects, r.notes(f, v.size.x-max(length, name.measure().x)-24)...)
}

// notes stacks the attribution, a warning and the hint up from the bottom right corner.
func (r *renderer) notes(f *frame, width float64) (objects []fyne.CanvasObject) {
	c, s := &r.colours, &r.m.scene
	hint := tag{r.m.hint(), 11, false, c.muted, faded(c.card, 0.88)}.wrapped(width)
	lines := slices.Concat(hint, tag{s.Warning, 11, true, c.amber, c.card}.wrapped(width))
	if _, all := r.m.borders(); !all {
		lines = append(lines, tag{"Zoom in to see all the areas", 11, false, c.text, c.card})
	}
	if s.tiled() {
		lines = append(lines, tag{s.Tiles.Attribution, 11, false, c.text, c.card}.wrapped(width)...)
	}
	corner := f.view.size.minus(vec{inset, inset})
	for i, line := range slices.Backward(lines) {
		box := rect{corner.minus(line.measure()), corner}
		covers := func(u *Unit) bool { return u.State >= StateTalking && box.grown(8).contains(f.view.at(u.Position)) }
		if i < len(hint) && slices.ContainsFunc(r.m.crowd.singles, covers) {
			break // a hint gives way
		}
		f.taken, objects = append(f.taken, box), append(f.tag(line, box), objects...)
		corner.y, f.foot = box.min.y, f.view.size.y-box.min.y
	}
	return objects
}
