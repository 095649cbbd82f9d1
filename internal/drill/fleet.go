package drill

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"muster/client"
	"muster/internal/basemap"
	"muster/internal/mcptt/geo"
)

const (
	seed = 1
	// middle is the landmark that road journeys return to, so that there is always traffic for a circle to catch.
	middle       = "Town hall"
	middleMetres = 450

	shortestStop, longestStop = 4 * time.Second, 16 * time.Second
)

// vehicle is where a unit is and where it is going. It is a state machine without I/O.
type vehicle struct {
	at      geo.Point
	speed   float64
	network *basemap.Network
	// haunts are the sets of destinations that it visits in turn.
	haunts [][]geo.Point
	random *rand.Rand

	// errand is the speed of a drive that a drill has ordered, and zero once that is over.
	errand float64
	trips  int
	route  []geo.Point
	stop   time.Duration // left of the pause before the next trip
}

// fleet holds the vehicle of each unit that is on the map.
type fleet map[client.ID]*vehicle

func newFleet(p *plan, seed uint64) (fleet, error) {
	town, err := basemap.Read(p.geoJSON)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", mapFile, err)
	}
	f := fleet{}
	for i, user := range p.users() {
		if r := p.roles[user.ID]; r.onMap() {
			if f[user.ID], err = newVehicle(r, town, p.town.Areas, rand.New(rand.NewPCG(seed, uint64(i)))); err != nil {
				return nil, fmt.Errorf("%s: %w", user.Name, err)
			}
			if r.parked {
				f[user.ID].speed = 0
			}
		}
	}
	return f, nil
}

func newVehicle(r role, town *basemap.Map, areas []geo.Area, random *rand.Rand) (*vehicle, error) {
	v := &vehicle{speed: r.travel.speed, network: town.Streets(), random: random}
	if r.travel.rails {
		v.network = town.Rails()
	}
	if r.at != nil {
		v.at, v.haunts = *r.at, [][]geo.Point{append(slices.Clone(v.network.Nodes()), *r.at)}
		return v, nil
	}
	var home []geo.Point
	if landmark, found := town.Landmark(r.start); found && v.speed == 0 {
		home = []geo.Point{landmark}
	} else if found {
		home = []geo.Point{v.network.Nearest(landmark)}
	} else if i := slices.IndexFunc(areas, func(a geo.Area) bool { return a.Name == r.start }); i >= 0 {
		home = v.nodesIn(geo.AreaRegion(areas[i]))
	}
	centre, _ := town.Landmark(middle)
	switch r.travel {
	case byRoad:
		v.haunts = [][]geo.Point{v.nodesIn(geo.Circle{Centre: centre, Metres: middleMetres}.Region()), home, v.network.Nodes(), home}
	case byRail:
		v.haunts = [][]geo.Point{v.network.Nodes(), home}
	default:
		v.haunts = [][]geo.Point{home}
	}
	if slices.ContainsFunc(v.haunts, func(points []geo.Point) bool { return len(points) == 0 }) {
		return nil, fmt.Errorf("the map has no way to %s or to %s", r.start, middle)
	}
	v.at, v.trips = v.pick(home), 2*random.IntN(2)
	return v, nil
}

func (v *vehicle) nodesIn(region *geo.Region) []geo.Point {
	return slices.DeleteFunc(slices.Clone(v.network.Nodes()), func(p geo.Point) bool { return !region.Covers(p, 0) })
}

func (v *vehicle) pick(points []geo.Point) geo.Point { return points[v.random.IntN(len(points))] }

// advance lets time pass, and reports whether the vehicle has moved.
func (v *vehicle) advance(d time.Duration) bool {
	speed := cmp.Or(v.errand, v.speed)
	if speed == 0 {
		return false
	}
	if len(v.route) == 0 {
		if v.stop -= d; v.stop > 0 {
			return false
		}
		v.route = v.network.Route(v.at, v.pick(v.haunts[v.trips%len(v.haunts)]))
		v.stop = shortestStop + time.Duration(v.random.Int64N(int64(longestStop-shortestStop)))
		v.trips++
	}
	from := v.at
	for metres := speed * d.Seconds(); len(v.route) > 0; v.route = v.route[1:] {
		leg := geo.Distance(v.at, v.route[0])
		if leg > metres {
			v.at = v.at.Move(geo.Bearing(v.at, v.route[0]), metres)
			break
		}
		v.at, metres = v.route[0], metres-leg
	}
	if len(v.route) == 0 {
		v.errand = 0
	}
	return v.at != from
}

// dispatch sends the vehicle through the places by the shortest ways, and across country where there are none.
func (v *vehicle) dispatch(places []place, speed float64) {
	v.route, v.errand = nil, speed
	from := v.at
	for _, p := range places {
		v.route, from = append(append(v.route, v.network.Route(from, p.at)...), p.at), p.at
	}
}

// roam moves the units until ctx ends. It counts ticks and not the clock, so that a busy machine changes no journey.
func (t *Town) roam(ctx context.Context, tick time.Duration) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			t.advance(tick)
		case <-ctx.Done():
			return
		}
	}
}

// advance lets time pass for the units, except those that are lent, or in emergency and on no errand.
func (t *Town) advance(d time.Duration) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, u := range t.units {
		v := t.fleet[u.client.ID()]
		if v != nil && !u.lent.Load() && (v.errand > 0 || !u.client.Emergency().Active) && v.advance(d) {
			if err := u.client.SetPosition(v.at); err != nil {
				u.logger.Warn("position not set", "error", err)
			}
		}
	}
}
