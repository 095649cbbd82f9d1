package mapview

import (
	"fmt"
	"image/color"
	"math"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"

	"muster/internal/mcptt/geo"
)

func TestWebMercator(t *testing.T) {
	// EPSG:3857 puts 45° N at y = 5,621,521.49 m, in a square of 40,075,016.69 m.
	if got, want := project(geo.Point{Lat: 45, Lon: 90}), (vec{0.75, 0.5 - 5_621_521.49/40_075_016.69}); got.distance(want) > 1e-9 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheScaleBarIsTrue(t *testing.T) {
	d := newDesk(t, town(t))
	d.wantTexts("500 m")
	if got, want := float64(d.renderer.ruler[0].Size().Width), d.at(centre).distance(d.at(centre.Move(90, 500))); math.Abs(got-want) > 1 {
		t.Errorf("the bar is %v long, and 500 m is %v", got, want)
	}
}

func TestStatesAreToldInWords(t *testing.T) {
	s := town(t)
	s.Units = append(s.Units,
		Unit{Name: "Medic 2", Position: centre, State: StateAvailable, Stale: 7*time.Minute + 40*time.Second},
		Unit{Name: "Patrol 11", Position: centre.Move(180, 800), State: StateTalking},
		Unit{Name: "Train 21", Position: centre.Move(0, 30_000), State: StateEmergency})
	s.Calls = []CallShape{{Shape{Circle: geo.Circle{Centre: centre.Move(90, 1400), Metres: 300}}, "Gas leak", UrgencyPeril}}
	newDesk(t, s).wantTexts("Medic 2 · 7 min", "Patrol 11 · talking", "Train 21 · EMERGENCY · out of view", "PERIL · Gas leak", "North yard")
}

func TestNoTwoMarkersDifferByColourAlone(t *testing.T) {
	ink, paper := rgb(0), rgb(0xffffff)
	c := palette{card: paper, onFill: paper, text: ink, muted: ink, blue: ink, green: ink, red: ink}
	seen := map[string]unitSymbol{}
	for service := range ServiceRail + 1 {
		for state := range StateEmergency + 1 {
			for _, picked := range []bool{false, true} {
				s := unitSymbol{service: service, state: state, picked: picked}
				pixels := string(rasterise(s, &c, 1).Pix)
				if twin, ok := seen[pixels]; ok {
					t.Errorf("%+v looks like %+v", s, twin)
				}
				seen[pixels] = s
			}
		}
	}
}

func crowd(s Scene, n int) Scene {
	for i := range n {
		at := centre.Move(float64(i)*137.5, 1400*math.Sqrt(float64(i)/float64(n)))
		s.Units = append(s.Units, Unit{ID: fmt.Sprint(i), Name: fmt.Sprint("Unit ", i), Position: at, Service: Service(i % 5), State: StateAvailable})
	}
	return s
}

func TestLabelsKeepApartAndThePressingComeFirst(t *testing.T) {
	s := crowd(town(t), 40)
	s.Units[35].State, s.Units[40].Picked = StateEmergency, true
	d := newDesk(t, s)
	for _, size := range []fyne.Size{{Width: 560, Height: 400}, {Width: 360, Height: 240}} {
		d.resize(size.Width, size.Height)
		d.wantTexts("Unit 34 · EMERGENCY", "Unit 39")
		texts := d.texts()
		for a, box := range texts {
			if box.within(d.view.bounds()) != box {
				t.Errorf("at %v, %q is cut off", size, a)
			}
			for b, other := range texts {
				if a < b && box.grown(-1).overlaps(other) {
					t.Errorf("at %v, %q overlaps %q", size, a, b)
				}
			}
		}
	}
}

func TestNothingTakesTheFocusOrDrawsOutside(t *testing.T) {
	d := newDesk(t, crowd(town(t), 200))
	d.press("map:zoom-in")
	d.dragBy(left, vec{500, 200}, vec{700, 200})
	if d.window.Canvas().FocusNext(); d.window.Canvas().Focused() != nil {
		t.Errorf("%T takes the focus", d.window.Canvas().Focused())
	}
	shot := d.window.Canvas().Capture()
	for y := range shot.Bounds().Dy() {
		for x := range shot.Bounds().Dx() {
			if !d.view.bounds().contains(vec{float64(x - margin), float64(y - margin)}) && shot.At(x, y) != shot.At(0, 0) {
				t.Fatalf("drew at %d, %d", x, y)
			}
		}
	}
}

type variant struct {
	fyne.Theme
	is fyne.ThemeVariant
}

func (v variant) Color(name fyne.ThemeColorName, _ fyne.ThemeVariant) color.Color {
	return v.Theme.Color(name, v.is)
}

func TestTheGroundFollowsTheTheme(t *testing.T) {
	d := newDesk(t, town(t))
	lake := d.at(geo.Point{Lat: 48.0905, Lon: 7.8315})
	for is, want := range map[fyne.ThemeVariant]color.NRGBA{theme.VariantDark: darkGround.water, theme.VariantLight: lightGround.water} {
		test.ApplyTheme(t, variant{theme.DefaultTheme(), is})
		if got := color.NRGBAModel.Convert(d.window.Canvas().Capture().At(int(lake.x)+margin, int(lake.y)+margin)); got != want {
			t.Errorf("in variant %d the lake is %v, want %v", is, got, want)
		}
	}
}

func TestOnlyANewViewRedrawsTheGround(t *testing.T) {
	d := newDesk(t, town(t))
	draws := func() int { d.renderer.generate(560, 400); return d.renderer.picture.groundDraws }
	before, objects := draws(), &d.renderer.objects[0]
	if d.change(func(*Scene) {}); objects != &d.renderer.objects[0] {
		t.Error("an unchanged scene was laid out again")
	}
	d.change(func(s *Scene) { s.Units[0].Position, s.Areas[0].Chosen = centre, true })
	d.dragBy(left, vec{100, 100}, vec{150, 150})
	if draws() != before {
		t.Error("a unit, a chosen area or a shape redrew the ground")
	}
	if d.dragBy(right, vec{100, 100}, vec{150, 150}); draws() != before+1 {
		t.Errorf("a pan between two frames drew the ground %d times", draws()-before)
	}
}

func TestWithNoBaseMapTheViewFitsUnitsUntilItIsSteered(t *testing.T) {
	d := newDesk(t, Scene{})
	join := func(p geo.Point) bool {
		d.change(func(s *Scene) { s.Units = append(s.Units, Unit{Position: p}) })
		return d.view.bounds().contains(d.at(p))
	}
	if !join(centre) || !join(centre.Move(90, 20_000)) {
		t.Error("a new unit is out of view")
	}
	if d.press("map:zoom-in"); join(centre.Move(0, 90_000)) {
		t.Error("a new unit took the view from the dispatcher")
	}
}

// BenchmarkPan measures one step of a pan up to the finished texture. It leaves out Fyne's painting.
func BenchmarkPan(b *testing.B) {
	for _, c := range []struct{ width, height, zooms, units int }{{560, 400, 0, 24}, {560, 400, 2, 24}, {1100, 700, 0, 24}, {560, 400, 0, 5000}} {
		b.Run(fmt.Sprintf("%dx%d/zoom=%d/units=%d", c.width, c.height, c.zooms, c.units), func(b *testing.B) {
			d := newDesk(b, crowd(town(b), c.units))
			d.resize(float32(c.width), float32(c.height))
			for range c.zooms {
				d.press("map:zoom-in")
			}
			d.MouseDown(event(right, vec{200, 200}))
			for i := 0; b.Loop(); i++ {
				d.MouseMoved(event(right, vec{float64(210 + i%40), 200}))
				d.renderer.generate(c.width, c.height)
			}
		})
	}
}
