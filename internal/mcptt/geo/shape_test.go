package geo

import (
	"math"
	"slices"
	"testing"
)

func TestDistanceBearingAndMove(t *testing.T) {
	const degree = 111195.08
	for _, c := range []struct {
		from, to        Point
		bearing, metres float64
	}{
		{Point{0, 0}, Point{1, 0}, 0, degree},
		{Point{0, 179.5}, Point{0, -179.5}, 90, degree},
		{Point{0, 10}, Point{0, 0}, 270, 10 * degree},
		{Point{-89, 20}, Point{-89, -160}, 180, 2 * degree},
		{Point{0, 0}, Point{45, 90}, 45, 90 * degree},
	} {
		d, b, p := Distance(c.from, c.to), Bearing(c.from, c.to), c.from.Move(c.bearing, c.metres)
		if math.Abs(d-c.metres) > 0.1 || math.Abs(b-c.bearing) > 1e-6 || Distance(p, c.to) > 0.1 {
			t.Errorf("%+v: got %v m at %v°, and moved to %v", c, d, b, p)
		}
	}
}

func TestInsideOfARingInEitherWinding(t *testing.T) {
	for name, c := range map[string]struct {
		ring    Ring
		in, out []Point
	}{
		"nearly a hemisphere": {Ring{{1, 0}, {1, 120}, {1, -120}}, []Point{{90, 0}, {5, 60}}, []Point{{-90, 0}, {0, 60}}},
		"band most of the way round": {
			Ring{{-5, -150}, {-5, -50}, {-5, 50}, {-5, 150}, {5, 150}, {5, 50}, {5, -50}, {5, -150}},
			[]Point{{0, 0}, {0, 149}, {0, -149}}, []Point{{0, 180}, {90, 0}, {-90, 0}},
		},
		"corner on the pole":   {Ring{{90, 0}, {80, 0}, {80, 90}}, []Point{{85, 45}, {90, 123}}, []Point{{85, -45}, {-85, -135}}},
		"corner on a landmark": {Ring{{3.1, -141.7}, {4, -141}, {3, -141}}, []Point{{3.3, -141.2}}, []Point{{3.9, -141.6}}},
		"crossing itself":      {Ring{{0, 0}, {1, 1}, {0, 1}, {1, 0}}, []Point{{0.5, 0.1}, {0.5, 0.9}}, []Point{{0.1, 0.5}, {0.9, 0.5}}},
		"border and repeats":   {Ring{{0, 0}, {0, 1}, {0, 1}, {1, 1}, {0, 0}}, []Point{{0, 0.5}, {1, 1}}, []Point{{-1e-6, 0.5}, {0, 1.1}}},
		"empty":                {nil, nil, []Point{{0, 0}}},
	} {
		for range 2 {
			region := RingRegion(c.ring)
			for _, p := range slices.Concat(c.in, c.out) {
				if got := region.Covers(p, 0); got != slices.Contains(c.in, p) {
					t.Errorf("%s: covers %v is %v", name, p, got)
				}
			}
			slices.Reverse(c.ring)
		}
	}
}

func TestHolesAndSeveralPolygons(t *testing.T) {
	yard, islands := AreaRegion(sampleAreas[0]), AreaRegion(sampleAreas[1])
	inHole := Point{48.15, 7.84}.Move(90, 20)
	if !yard.Covers(Point{48.11, 7.81}, 0) || yard.Covers(inHole, 19) || !yard.Covers(inHole, 21) {
		t.Error("a hole is outside, and the margin reaches into it")
	}
	if !islands.Covers(Point{-16.5, -179.9}, 0) || !islands.Covers(Point{-16.9, 170.1}, 0) || islands.Covers(Point{-16.9, 175}, 0) {
		t.Error("each polygon is inside, and the sea between is not")
	}
}
