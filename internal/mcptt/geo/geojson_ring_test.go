package geo

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func roundRing(centre Point, corners int, radius func(i int) float64) Ring {
	ring := make(Ring, corners)
	for i := range ring {
		ring[i] = centre.Move(360*float64(i)/float64(corners), radius(i))
	}
	return ring
}

func TestOneRingCoversWhatTheAreaDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, at := range []Point{{48.1, 7.85}, {78.2, 15.6}, {-17, 179.99}} {
		for _, corners := range []int{7, 3000} {
			wavy := func(metres float64) func(int) float64 {
				return func(i int) float64 { return metres * (1 + 0.1*math.Sin(10*math.Pi*float64(i)/float64(corners))) }
			}
			area := Area{Polygons: [][]Ring{
				{roundRing(at, corners, wavy(2000)), roundRing(at, corners, wavy(900))},
				{roundRing(at, corners, wavy(300))}, // an island in the hole
				{roundRing(at.Move(90, 3200), corners, wavy(500))},
			}}
			ring, metres, err := AsRing(area, 1000)
			if err != nil || len(ring) > 1000 || (metres == 0) != (corners == 7) {
				t.Fatalf("%v, %d corners: %d points, off by %v m, %v", at, corners, len(ring), metres, err)
			}
			want, got := AreaRegion(area), RingRegion(ring)
			for range 3000 {
				p := at.Move(360*random.Float64(), 4000*random.Float64())
				if want.Covers(p, 0) && !got.Covers(p, metres+1) || got.Covers(p, 0) && !want.Covers(p, metres+1) {
					t.Fatalf("%v, %d corners: they differ at %v", at, corners, p)
				}
			}
		}
	}
}

func TestAreasWithNoSafeRing(t *testing.T) {
	at := Point{48.1, 7.85}
	disc := func(metres float64) Ring { return roundRing(at, 8, func(int) float64 { return metres }) }
	box := func(south, west, north, east float64) Ring {
		return Ring{{south, west}, {south, east}, {north, east}, {north, west}}
	}
	for _, c := range []struct {
		polygons [][]Ring
		want     string
	}{
		{[][]Ring{{disc(900)}, {disc(300)}}, "overlap"},
		{[][]Ring{{box(48, 7, 48.01, 8)}, {box(47.9, 7.1, 49, 7.11)}}, "overlap"},
		{[][]Ring{{disc(300), box(48, 7, 48.01, 7.01)}}, "overlap"},
		{[][]Ring{{roundRing(at, 1200, func(i int) float64 { return 9000 + 200*float64(i%2) })}}, "needs 1200 points"},
		{[][]Ring{{disc(0.1)}}, "a metre wide"},
		{nil, "no outline"},
	} {
		if _, _, err := AsRing(Area{Polygons: c.polygons}, 1000); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
	if _, _, err := AsRing(Area{Polygons: [][]Ring{{box(48, 7, 48.01, 7.01)}, {box(48, 7.01, 48.01, 7.02)}}}, 1000); err != nil {
		t.Errorf("parts that only touch: %v", err)
	}
}
