package drill

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"muster/client"
	"muster/internal/basemap"
	"muster/internal/mcptt/geo"
	"muster/internal/server/config"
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

	trips int
	route []geo.Point
	stop  time.Duration // left of the pause before the next trip
}

// fleet holds the vehicle of each unit that is on the map.
type fleet map[client.ID]*vehicle

func newFleet(geoJSON []byte, system *config.Config) (fleet, error) {
	town, err := basemap.Read(geoJSON)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", mapFile, err)
	}
	f := fleet{}
	for i, user := range system.Users {
		if r := roles[user.ID.User()]; r.start != "" {
			if f[user.ID], err = newVehicle(r, town, system.Areas, rand.New(rand.NewPCG(seed, uint64(i)))); err != nil {
				return nil, fmt.Errorf("%s: %w", user.Name, err)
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
	var home []geo.Point
	if landmark, found := town.Landmark(r.start); found && v.speed == 0 {
		home = []geo.Point{landmark}
	} else if found {
		home = []geo.Point{v.network.Nearest(landmark)}
	} else if i := slices.IndexFunc(areas, func(a geo.Area) bool { return a.Name == r.start }); i >= 0 {
		home = v.nodesIn(areas[i].Region())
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
	if v.speed == 0 {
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
	for metres := v.speed * d.Seconds(); len(v.route) > 0; v.route = v.route[1:] {
		leg := geo.Distance(v.at, v.route[0])
		if leg > metres {
			v.at = v.at.Move(geo.Bearing(v.at, v.route[0]), metres)
			break
		}
		v.at, metres = v.route[0], metres-leg
	}
	return v.at != from
}

// drive moves the units until ctx ends, except those in emergency. It counts ticks and not the clock, so that a busy
// machine changes no journey.
func (f fleet) drive(ctx context.Context, units []*unit, tick time.Duration) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
		for _, u := range units {
			if v := f[u.client.ID()]; v != nil && !u.client.Emergency().Active && v.advance(tick) {
				if err := u.client.SetPosition(v.at); err != nil {
					u.logger.Warn("position not set", "error", err)
				}
			}
		}
	}
}
