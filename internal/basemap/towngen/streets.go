//go:build ignore

package main

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"muster/internal/basemap"
)

// streets lays side streets between the planned roads and returns all that can be reached from the first road.
func streets() []feature {
	all := slices.Clone(roads)
	random := rand.New(rand.NewPCG(48, 7))
	for _, d := range districts {
		for _, l := range d.grid(random) {
			n := len(all) - len(roads)
			name := streetNames[n%len(streetNames)] + " " + streetSuffixes[n%len(streetSuffixes)]
			all = append(all, feature{basemap.Street, name, l})
		}
	}
	join(all)
	return reachable(trim(all))
}

func (d district) grid(random *rand.Rand) (lines []line) {
	var centre xy
	for _, p := range d.outline {
		centre = centre.plus(p.times(1 / float64(len(d.outline))))
	}
	phase := random.Float64() * 6
	for family, spacing := range []float64{d.between, d.along} {
		for offset := -1000.0; offset < 1000; offset += spacing * (0.8 + 0.4*random.Float64()) {
			var run line
			for along := -1000.0; along <= 1000; along += 40 {
				p := xy{along, offset}.turn(d.degrees + 90*float64(family))
				p = p.plus(xy{45 * math.Sin(p.y/260+phase), 50 * math.Sin(p.x/310+2*phase)}).plus(centre).round()
				// A gap now and then makes T-junctions and closes.
				if d.open(p, run) && random.Float64() > 0.03+0.04*float64(family) {
					run = append(run, p)
					continue
				}
				if len(run) > 3 {
					lines = append(lines, run)
				}
				run = nil
			}
		}
	}
	return lines
}

// open reports whether a side street may go on to p.
func (d district) open(p xy, run line) bool {
	if !d.outline.encloses(p) && !d.outline.closed().within(25, p) || river.within(60, p) || mainLine.within(35, p) {
		return false
	}
	for _, f := range land {
		if f.kind != basemap.River && f.line.encloses(p) {
			return false
		}
	}
	for _, b := range buildings {
		if b.closed().within(25, p) {
			return false
		}
	}
	for _, road := range roads {
		metres, direction := road.line.nearest(p)
		if len(run) > 0 && metres < 55 && math.Abs(direction.cross(p.minus(run[len(run)-1]))) < 22 {
			return false // it would run beside the road
		}
	}
	return true
}

// join gives lines a shared vertex wherever they cross.
func join(all []feature) {
	joined := make([]line, len(all))
	for i, f := range all {
		for s := 1; s < len(f.line); s++ {
			a, b := f.line[s-1], f.line[s]
			points := line{a, b}
			for j, other := range all {
				for t := 1; t < len(other.line) && j != i; t++ {
					// The same order of arguments from both sides gives the same rounding.
					p, ok := crossing(a, b, other.line[t-1], other.line[t])
					if j < i {
						p, ok = crossing(other.line[t-1], other.line[t], a, b)
					}
					if ok {
						points = append(points, p)
					}
				}
			}
			slices.SortStableFunc(points, func(p, q xy) int { return cmp.Compare(a.distance(p), a.distance(q)) })
			joined[i] = append(joined[i], points...)
		}
	}
	for i := range all {
		all[i].line = slices.Compact(joined[i])
	}
}

// trim cuts off the stubs that stick out past a street's last junction.
func trim(all []feature) (kept []feature) {
	uses := map[xy]int{}
	for _, f := range all {
		for _, p := range f.line {
			uses[p]++
		}
	}
	for _, f := range all {
		for range 2 {
			if i := slices.IndexFunc(f.line, func(p xy) bool { return uses[p] > 1 }); i > 0 && f.line[:i+1].length() < 95 {
				f.line = f.line[i:]
			}
			slices.Reverse(f.line)
		}
		if len(f.line) > 1 {
			kept = append(kept, f)
		}
	}
	return kept
}

func reachable(all []feature) []feature {
	reached := map[xy]bool{all[0].line[0]: true}
	touches := func(f feature) bool { return slices.ContainsFunc(f.line, func(p xy) bool { return reached[p] }) }
	for before := 0; before != len(reached); {
		before = len(reached)
		for _, f := range all {
			if touches(f) {
				for _, p := range f.line {
					reached[p] = true
				}
			}
		}
	}
	return slices.DeleteFunc(all, func(f feature) bool { return !touches(f) })
}

// bridges returns a deck wherever a street crosses a river.
func bridges(streets []feature) (decks []feature) {
	for _, water := range land {
		for _, f := range streets {
			for s := 1; s < len(f.line) && water.kind == basemap.River; s++ {
				for t := 1; t < len(water.line); t++ {
					if p, ok := crossing(f.line[s-1], f.line[s], water.line[t-1], water.line[t]); ok {
						half := f.line[s].minus(f.line[s-1]).times(38 / f.line[s].distance(f.line[s-1]))
						decks = append(decks, feature{basemap.Bridge, "", line{p.minus(half), p.plus(half)}})
					}
				}
			}
		}
	}
	return decks
}

// railway returns the lines, and the yard's sidings, which leave and rejoin the main line at its vertices.
func railway() []feature {
	all := []feature{{basemap.Rail, "Valley line", mainLine}, {basemap.Rail, "Works branch", branch}}
	for i := 1.0; i <= 5; i++ {
		up := 27 * i
		all = append(all, feature{basemap.Siding, "", curve(200, 630, 400, 650+up*0.85, 650, 685+up, 950, 735+up*0.9, 1200, 790)})
	}
	return all
}
