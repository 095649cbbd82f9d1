package geo

import (
	"math"
	"testing"
)

func TestCoordinatesOfTS23032(t *testing.T) {
	for p, want := range map[Point][2]uint32{
		{48.8584, 2.2945}:    {4553932, 106931},
		{-33.8568, 151.2153}: {11544290, 7047143},
		{40.6892, -74.0445}:  {3792508, 13326492},
		{90, -180}:           {1<<23 - 1, 1 << 23},
	} {
		if lat, lon := Encode(p); [2]uint32{lat, lon} != want {
			t.Errorf("%v gave %d, %d, want %v", p, lat, lon, want)
		}
		if back := Decode(want[0], want[1]); math.Abs(back.Lat-p.Lat) > 2e-5 || math.Abs(back.Lon-p.Lon) > 2e-5 {
			t.Errorf("%v gave %v, want %v", want, back, p)
		}
	}
}
