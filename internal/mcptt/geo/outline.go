package geo

import "math"

// outline is a ring prepared for testing points. A point is inside if the way to it from a landmark outside crosses
// the ring an odd number of times, or from one inside an even number.
type outline struct {
	bound ball
	runs  []run
	// Two landmarks, so that one of them is always far from both a given point and its antipode.
	landmarks [2]landmark
}

// run is a stretch of consecutive edges that one test can rule out.
type run struct {
	bound   ball
	corners []vector
}

type landmark struct {
	at     vector
	inside bool
}

// ball cuts a cap out of the sphere. Its radius is a chord.
type ball struct {
	centre vector
	radius float64
}

// enclose returns a ball that holds the corners and the edges between them.
func enclose(corners []vector) ball {
	var sum vector
	for _, c := range corners {
		sum = sum.plus(c)
	}
	b := ball{centre: sum.unit()}
	for _, c := range corners {
		b.radius = max(b.radius, c.minus(b.centre).length()+1e-12)
	}
	if b.radius < 1.4 {
		return b
	}
	return ball{radius: 2} // From a hemisphere (√2) up, an edge can leave the cap that holds its ends.
}

func (b ball) reaches(v vector, reach float64) bool {
	d := v.minus(b.centre)
	return d.dot(d) <= (b.radius+reach)*(b.radius+reach)
}

func newOutline(ring Ring) *outline {
	if len(ring) == 0 {
		return &outline{}
	}
	corners := make([]vector, len(ring)+1)
	for i := range corners {
		corners[i] = ring[i%len(ring)].vector()
	}
	o := &outline{bound: enclose(corners)}
	step := int(math.Sqrt(float64(len(ring))))
	for i := 0; i < len(ring); i += step {
		part := corners[i:min(i+step+1, len(corners))]
		o.runs = append(o.runs, run{enclose(part), part})
	}
	for i, p := range [2]Point{{Lat: 3.1, Lon: -141.7}, {Lat: -4.3, Lon: -47.9}} {
		// Which side a landmark is on is uncertain near the ring, so step away from it.
		for try := 0; try < 100 && o.touches(p.vector(), chord(1000)); try++ {
			p = p.Move(float64(try)*17, 5000)
		}
		o.landmarks[i] = landmark{p.vector(), onSmallerSide(corners, p.vector())}
	}
	return o
}

// onSmallerSide adds up the signed triangles between each edge and the antipode of v. They come to the area of the
// side that v is not on, which is more than a hemisphere (2π) just when v is on the smaller side.
func onSmallerSide(corners []vector, v vector) bool {
	apex, area := v.times(-1), 0.0
	for i, b := range corners[1:] {
		a := corners[i]
		area += 2 * math.Atan2(apex.dot(a.cross(b)), 1+apex.dot(a)+a.dot(b)+b.dot(apex))
	}
	return int(math.Round(area/(4*math.Pi)))%2 != 0
}

func (o *outline) encloses(v vector) bool {
	if !o.bound.reaches(v, 0) {
		return false
	}
	from := o.landmarks[0]
	if math.Abs(from.at.dot(v)) > math.Sqrt2/2 {
		from = o.landmarks[1]
	}
	normal := from.at.cross(v).unit()
	afterStart, beforeEnd := normal.cross(from.at), v.cross(normal)
	inside := from.inside
	for _, r := range o.runs {
		if math.Abs(normal.dot(r.bound.centre)) > r.bound.radius {
			continue
		}
		for i, b := range r.corners[1:] {
			a := r.corners[i]
			sideA, sideB := normal.dot(a), normal.dot(b)
			if (sideA > 0) == (sideB > 0) {
				continue
			}
			crossing := a.times(math.Abs(sideB)).plus(b.times(math.Abs(sideA)))
			if crossing.dot(afterStart) > 0 && crossing.dot(beforeEnd) > 0 {
				inside = !inside
			}
		}
	}
	return inside
}

// touches reports whether an edge comes within the chord reach of v.
func (o *outline) touches(v vector, reach float64) bool {
	if !o.bound.reaches(v, reach) {
		return false
	}
	for _, r := range o.runs {
		if !r.bound.reaches(v, reach) {
			continue
		}
		for i, b := range r.corners[1:] {
			if edgeTouches(r.corners[i], b, v, reach) {
				return true
			}
		}
	}
	return false
}

// edgeTouches leaves the corner b to the edge that starts there.
func edgeTouches(a, b, v vector, reach float64) bool {
	fromA := v.minus(a)
	if fromA.dot(fromA) <= reach*reach {
		return true
	}
	normal := a.cross(b.minus(a)) // equal to a × b, and precise for a short edge
	if fromA.dot(normal.cross(a)) <= 0 || v.minus(b).dot(b.cross(normal)) <= 0 {
		return false
	}
	sine := fromA.dot(normal) / normal.length()
	return reach >= math.Sqrt2 || sine*sine <= reach*reach*(1-reach*reach/4)
}
