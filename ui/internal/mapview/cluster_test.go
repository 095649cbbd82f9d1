package mapview

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"fyne.io/fyne/v2/canvas"
)

func TestClustersCountEveryoneAndHideNobodyPressing(t *testing.T) {
	s := crowd(Scene{}, 5000)
	s.Units[10].State, s.Units[2000].State = StateEmergency, StateTalking
	for i := 100; i < 400; i++ {
		s.Units[i].Picked = true
	}
	located := s.Units[3000].Position
	s.Located = &located
	d := newDesk(t, s)
	d.change(func(s *Scene) { s.Units[3000].Position = located.Move(0, 200) })
	units, picked := len(d.crowd.singles), 0
	for _, c := range d.crowd.clusters {
		units, picked = units+len(c.members), picked+c.picked
		if d.wantTexts(strconv.Itoa(len(c.members))); c.picked > 0 {
			d.wantTexts("    " + strconv.Itoa(c.picked))
		}
	}
	if units != 5000 || picked != 300 || len(d.renderer.objects) > 300 {
		t.Errorf("%d units, %d picked, in %d objects", units, picked, len(d.renderer.objects))
	}
	for _, i := range []int{10, 2000, 3000} {
		if u := d.unitAt(d.at(d.scene.Units[i].Position)); u == nil || u.ID != strconv.Itoa(i) {
			t.Errorf("unit %d is hidden", i)
		}
	}
}

func TestClustersStandStillWhileUnitsJitterAndTheViewPans(t *testing.T) {
	s, random := crowd(Scene{}, 300), rand.New(rand.NewPCG(3, 4))
	d := newDesk(t, s)
	look := func() (all []vec) {
		for _, c := range d.crowd.clusters {
			all = append(all, c.at, vec{x: float64(len(c.members))})
		}
		return all
	}
	before := look()
	for range 20 {
		d.Pan(0.3, 0.1)
		d.change(func(now *Scene) {
			for i, u := range s.Units {
				now.Units[i].Position = u.Position.Move(360*random.Float64(), 6*d.view.metresPerPixel())
			}
		})
		if len(before) == 0 || !slices.Equal(look(), before) {
			t.Fatalf("%v became %v", before, look())
		}
	}
}

func TestAClickZoomsIntoAClusterAndPicksThoseThatNoZoomParts(t *testing.T) {
	s := crowd(town(t), 8)
	for i := range s.Units[1:] {
		s.Units[1+i].Position = centre
	}
	d := newDesk(t, s)
	d.OnUnits = func(ids []string) { d.picks = ids }
	if d.clickAt(d.crowd.clusters[0].on(d.view)); d.view.scale != maxScale || d.picks != nil {
		t.Fatalf("the scale is %v, and picked are %v", d.view.scale, d.picks)
	}
	d.wantAt(centre, d.view.bounds().centre())
	d.wantTexts("Click a cluster to tick all its units")
	if d.clickAt(d.crowd.clusters[0].on(d.view)); len(d.picks) != 8 {
		t.Errorf("picked %v", d.picks)
	}
}

func TestAnEmergencyDoesNotCoverACount(t *testing.T) {
	d := newDesk(t, crowd(town(t), 500))
	at := d.view.point(d.crowd.clusters[0].on(d.view))
	d.change(func(s *Scene) { s.Units[0].Position, s.Units[0].State = at, StateEmergency })
	if d.clusterAt(d.at(at)) != nil {
		t.Error("the cluster is still under the marker")
	}
}

func TestTheHintGivesWayToAnEmergency(t *testing.T) {
	const hint = "Drag to draw a circle · right-drag to pan"
	d := newDesk(t, town(t))
	d.wantTexts(hint)
	at := d.view.point(d.texts()[hint].centre())
	d.change(func(s *Scene) { s.Units[0].Position, s.Units[0].State = at, StateEmergency })
	if _, shown := d.texts()[hint]; shown {
		t.Error("the hint covers the marker")
	}
}

func TestHandlesLieOverMarkers(t *testing.T) {
	s := town(t)
	s.Shape.Circle.Centre, s.Shape.Circle.Metres = centre, 1000 // Engine 4 is on the western handle
	d := newDesk(t, s)
	var top *canvas.Image
	for _, o := range d.renderer.Objects() {
		if img, ok := o.(*canvas.Image); ok && (rect{vecOf(img.Position()), vecOf(img.Position().Add(img.Size()))}).contains(d.at(s.Units[0].Position)) {
			top = img
		}
	}
	if top == nil || top.Image != d.renderer.stock.sprites[handleSymbol{}] {
		t.Error("the handle is not on top")
	}
}
