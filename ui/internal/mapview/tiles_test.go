package mapview

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2/canvas"

	"muster/internal/mcptt/geo"
)

// dotted is black tiles with a white dot on one place, found by the usual XYZ formula and not by the map's own.
type dotted struct {
	side int
	at   geo.Point
}

func (d dotted) TileSide() int { return d.side }

func (d dotted) Tiles(zoom int, span image.Rectangle) (tiles []*image.RGBA) {
	lat, n := d.at.Lat*math.Pi/180, math.Exp2(float64(zoom))
	dot := vec{(d.at.Lon + 180) / 360, (1 - math.Log(math.Tan(lat)+1/math.Cos(lat))/math.Pi) / 2}.times(n)
	for y := span.Min.Y; y < span.Max.Y; y++ {
		for x := span.Min.X; x < span.Max.X; x++ {
			var p painter
			p.resize(image.Pt(d.side, d.side), 1)
			p.clear(rgb(0))
			p.fill(rgb(0xffffff), disc(vec{math.Remainder(dot.x-float64(x), n), dot.y - float64(y)}.times(float64(d.side)), 6))
			tiles = append(tiles, p.image)
		}
	}
	return tiles
}

func TestTilesLineUpWithMarkers(t *testing.T) {
	for _, at := range []geo.Point{centre, {Lat: 78.2232, Lon: 15.6267}, {Lat: -54.8, Lon: -68.3}, {Lat: 0.0001, Lon: 179.9999}} {
		for _, c := range []struct{ side, density int }{{256, 1}, {512, 1}, {256, 2}, {512, 2}} {
			d := newDesk(t, Scene{Tiles: Tiles{Source: dotted{c.side, at}}})
			d.CentreOn(at.Move(60, 200))
			d.Zoom(1.37)
			picture := d.renderer.generate(560*c.density, 400*c.density).(*image.RGBA)
			var sum vec
			var total float64
			for y := range picture.Rect.Dy() {
				for x := range picture.Rect.Dx() {
					if light := float64(picture.RGBAAt(x, y).R) - float64(picture.RGBAAt(0, 0).R); math.Abs(light) > 2 {
						sum, total = sum.plus(vec{float64(x) + 0.5, float64(y) + 0.5}.times(light)), total+light
					}
				}
			}
			if got, want := sum.times(1/total), d.at(at).times(float64(c.density)); total == 0 || got.distance(want) > 0.2 {
				t.Errorf("%v, %+v: the tile has it at %v, a marker at %v", at, c, got, want)
			}
		}
	}
}

func TestLongEdgesBendAsCriteriaDo(t *testing.T) {
	ring := geo.Ring{{Lat: 70, Lon: 20}, {Lat: 70, Lon: 24}, {Lat: 69, Lon: 22}}
	d := newDesk(t, Scene{Areas: []Area{{Area: geo.Area{Name: "Fell", Polygons: [][]geo.Ring{{ring}}}}}})
	for _, p := range []geo.Point{{Lat: 70.008, Lon: 22}, {Lat: 70.014, Lon: 22}} {
		_, inArea := d.areaAt(d.at(p))
		if want := geo.RingRegion(ring).Covers(p, 0); inArea != want || encloses(d.at(p), d.view.ring(Shape{Polygon: ring})) != want {
			t.Errorf("%v is drawn on the wrong side", p)
		}
	}
}

func TestTheViewOpensOnTheTilesWithTheirWholeAttribution(t *testing.T) {
	credit := "© " + strings.Repeat("The survey of the town and its surroundings, ", 4) + "2026"
	tiles := Tiles{Source: dotted{256, centre}, Attribution: credit, SouthWest: centre, NorthEast: centre.Move(45, 20_000)}
	d := newDesk(t, Scene{})
	d.Update(Scene{Tiles: tiles})
	if sw, ne := d.at(tiles.SouthWest), d.at(tiles.NorthEast); !d.view.bounds().contains(sw) || !d.view.bounds().contains(ne) || sw.distance(ne) < 400 {
		t.Errorf("the bounds are at %v and %v", sw, ne)
	}
	var shown []string
	for _, o := range d.renderer.Objects() {
		if text, ok := o.(*canvas.Text); ok && text.Position().X >= 0 {
			shown = append(shown, text.Text)
		}
	}
	if !strings.Contains(strings.Join(shown, " "), credit) {
		t.Errorf("the map shows %q", shown)
	}
}

func TestOfTooManyAreasTheLargestAreDrawnAndTheMapSaysSo(t *testing.T) {
	var s Scene
	for i := range 1000 {
		at := centre.Move(90, float64(i)*20)
		ring := geo.Ring{at, at.Move(0, 100+float64(i)), at.Move(90, 10)}
		s.Areas = append(s.Areas, Area{Area: geo.Area{Name: fmt.Sprint(i), Polygons: [][]geo.Ring{{ring}}}})
	}
	d := newDesk(t, s)
	d.wantTexts("Zoom in to see all the areas")
	if shown, _ := d.borders(); len(shown) != 400 || shown[0].name != "999" {
		t.Errorf("%d areas are drawn", len(shown))
	}
	d.Zoom(8)
	if _, all := d.borders(); !all {
		t.Error("close up, areas are still left out")
	}
}

type flat struct{ tile *image.RGBA }

func (f flat) TileSide() int { return f.tile.Rect.Dx() }

func (f flat) Tiles(_ int, span image.Rectangle) (tiles []*image.RGBA) {
	for range span.Dx() * span.Dy() {
		tiles = append(tiles, f.tile)
	}
	return tiles
}

func TestTilesCoverTheGroundWithoutSeamsAndLetItThroughWhereClear(t *testing.T) {
	for _, fill := range []color.RGBA{{255, 255, 255, 255}, {}} {
		tile := image.NewRGBA(image.Rect(0, 0, 256, 256))
		draw.Draw(tile, tile.Rect, image.NewUniform(fill), image.Point{}, draw.Src)
		d := newDesk(t, Scene{Tiles: Tiles{Source: flat{tile}}})
		d.CentreOn(centre)
		c, picture := d.renderer.colours, d.renderer.generate(560, 400).(*image.RGBA)
		want := float64(c.ground.G) + (255-float64(c.ground.G))*float64(fill.A)/255*float64(c.tileStrength)/256
		for i := 1; i < len(picture.Pix); i += 4 {
			if math.Abs(float64(picture.Pix[i])-want) > 2 {
				t.Fatalf("pixel %d has %d, want %v", i/4, picture.Pix[i], want)
			}
		}
	}
}

// BenchmarkPanOverTiles measures one step of a pan up to the finished texture, with 5,000 units that have all moved.
func BenchmarkPanOverTiles(b *testing.B) {
	for _, size := range []image.Point{{560, 400}, {1100, 700}} {
		b.Run(fmt.Sprintf("%dx%d", size.X, size.Y), func(b *testing.B) {
			d := newDesk(b, crowd(Scene{Tiles: Tiles{Source: flat{image.NewRGBA(image.Rect(0, 0, 256, 256))}}}, 5000))
			d.resize(float32(size.X), float32(size.Y))
			d.MouseDown(event(right, vec{200, 200}))
			var worst time.Duration
			for i := 0; b.Loop(); i++ {
				began := time.Now()
				d.change(func(s *Scene) {
					for u := range s.Units {
						s.Units[u].Position.Lat += 1e-5 * float64(1-i%2*2)
					}
				})
				d.MouseMoved(event(right, vec{float64(210 + i%40), 200}))
				d.renderer.generate(size.X, size.Y)
				worst = max(worst, time.Since(began))
			}
			b.ReportMetric(worst.Seconds()*1000, "worst-ms")
		})
	}
}
