package criteria

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"muster/internal/mcptt/geo"
)

// The reference shares no method with the evaluator: haversines for distance, and for polygons the gnomonic
// projection, in which great circles are straight lines. geo only places the test's points.

func haversine(a, b geo.Point) float64 {
	const rad = math.Pi / 180
	dLat, dLon := math.Sin((b.Lat-a.Lat)*rad/2), math.Sin((b.Lon-a.Lon)*rad/2)
	return 2 * 6371008.8 * math.Asin(math.Sqrt(dLat*dLat+math.Cos(a.Lat*rad)*math.Cos(b.Lat*rad)*dLon*dLon))
}

func gnomonic(centre, p geo.Point) (x, y float64) {
	sin0, cos0 := math.Sincos(centre.Lat * math.Pi / 180)
	sinLat, cosLat := math.Sincos(p.Lat * math.Pi / 180)
	sinLon, cosLon := math.Sincos((p.Lon - centre.Lon) * math.Pi / 180)
	k := sin0*sinLat + cos0*cosLat*cosLon
	return cosLat * sinLon / k, (cos0*sinLat - sin0*cosLat*cosLon) / k
}

// beyondRing returns the metres from p to the ring, negative inside. All of the ring is within 90° of p.
func beyondRing(ring geo.Ring, p geo.Point) float64 {
	sign, closest := 1.0, math.Inf(1)
	for i := range ring {
		ax, ay := gnomonic(p, ring[i])
		bx, by := gnomonic(p, ring[(i+1)%len(ring)])
		dx, dy := bx-ax, by-ay
		if (ay > 0) != (by > 0) && ax-ay*dx/dy > 0 {
			sign = -sign
		}
		along := max(0, min(1, -(ax*dx+ay*dy)/(dx*dx+dy*dy)))
		closest = min(closest, math.Hypot(ax+along*dx, ay+along*dy))
	}
	return sign * math.Atan(closest) * 6371008.8
}

// A shape gives its term, a random point on its border, and how far outside it a point is.
type shape func(r *rand.Rand, centre geo.Point, size float64) (term string, border func() geo.Point, beyond func(geo.Point) float64)

func randomCircle(r *rand.Rand, centre geo.Point, size float64) (string, func() geo.Point, func(geo.Point) float64) {
	return fmt.Sprintf("circle:%.12f;%.12f;%.6f", centre.Lat, centre.Lon, size),
		func() geo.Point { return centre.Move(360*r.Float64(), size) },
		func(p geo.Point) float64 { return haversine(centre, p) - size }
}

// randomPolygon makes a star, which is nearly always concave.
func randomPolygon(r *rand.Rand, centre geo.Point, size float64) (string, func() geo.Point, func(geo.Point) float64) {
	ring, winding := make(geo.Ring, 3+r.IntN(40)), float64(1-2*r.IntN(2))
	points := make([]string, len(ring))
	for i := range ring {
		ring[i] = centre.Move(winding*360*(float64(i)+r.Float64())/float64(len(ring)), size*(0.1+0.9*r.Float64()))
		points[i] = fmt.Sprintf("%.12f;%.12f", ring[i].Lat, ring[i].Lon)
	}
	border := func() geo.Point {
		i := r.IntN(len(ring))
		a, b := ring[i], ring[(i+1)%len(ring)]
		return a.Move(geo.Bearing(a, b), geo.Distance(a, b)*max(0, 1.3*r.Float64()-0.3))
	}
	return "polygon:" + strings.Join(points, ";"), border, func(p geo.Point) float64 { return beyondRing(ring, p) }
}

func TestEvaluatorAgreesWithGreatCircleReference(t *testing.T) {
	places := map[string]func(r *rand.Rand) geo.Point{
		"anywhere": func(r *rand.Rand) geo.Point {
			return geo.Point{Lat: 180*r.Float64() - 90, Lon: 360*r.Float64() - 180}
		},
		"antimeridian": func(r *rand.Rand) geo.Point { return geo.Point{Lat: 160*r.Float64() - 80, Lon: 180} },
		"north pole":   func(*rand.Rand) geo.Point { return geo.Point{Lat: 90} },
		"south pole":   func(*rand.Rand) geo.Point { return geo.Point{Lat: -90} },
	}
	for place, pick := range places {
		for name, draw := range map[string]shape{"circle": randomCircle, "polygon": randomPolygon} {
			t.Run(name+" "+place, func(t *testing.T) {
				r := rand.New(rand.NewPCG(24, 379))
				var zones [3]int // inside, in the margin, outside
				for range 100 {
					size, spot := 30*math.Pow(10, 5*r.Float64()), pick(r) // 30 m to 3,000 km
					centre := spot.Move(360*r.Float64(), size*r.Float64()/2)
					term, border, beyond := draw(r, centre, size)
					c := mustParse(t, term)
					probes := []geo.Point{spot}
					for range 25 {
						probes = append(probes, centre.Move(360*r.Float64(), 1.5*size*r.Float64()), border().Move(360*r.Float64(), 50*r.Float64()))
					}
					for _, p := range probes {
						metres := beyond(p)
						if math.Abs(metres) < 0.01 || math.Abs(metres-25) < 0.01 {
							continue // too close for either method to call
						}
						zone, _ := slices.BinarySearch([]float64{0, 25}, metres)
						zones[zone]++
						got := selected(c, []Unit{{ID: "new", Position: &p, Reported: now}, {ID: "member", Position: &p, Reported: now, Member: true}})
						if want := []string{"new member", "member", ""}[zone]; got != want {
							t.Fatalf("%#v is %.3f m beyond %s: selected %q, want %q", p, metres, term, got, want)
						}
					}
				}
				if slices.Min(zones[:]) < 500 {
					t.Errorf("too few points in one zone: %v", zones)
				}
			})
		}
	}
}
