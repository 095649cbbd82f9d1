package drill

import (
	"slices"
	"testing"
	"time"

	"muster/client"
	"muster/internal/basemap"
	"muster/internal/mcptt/geo"
	"muster/internal/systest"
)

func townFleet(t *testing.T) (fleet, *basemap.Map) {
	t.Helper()
	p, err := freePlay()
	must(t, err)
	f, err := newFleet(p, seed)
	must(t, err)
	town, err := basemap.Read(p.geoJSON)
	must(t, err)
	return f, town
}

func TestSomebodyCrossesTheMiddleEveryHalfMinute(t *testing.T) {
	f, town := townFleet(t)
	twin, _ := townFleet(t)
	centre, _ := town.Landmark(middle)
	var last time.Duration
	for now := time.Duration(0); now < 10*time.Minute; now += realPace.tick {
		for id, v := range f {
			was := geo.Distance(v.at, centre) <= 500
			v.advance(realPace.tick)
			if twin[id].advance(realPace.tick); twin[id].at != v.at {
				t.Fatalf("%s took two ways, at %v", id, now)
			}
			if is := geo.Distance(v.at, centre) <= 500; is != was {
				last = now
			}
		}
		if now-last > 30*time.Second {
			t.Fatalf("nobody crossed from %v to %v", last, now)
		}
	}
}

func TestUnitsKeepToTheirWays(t *testing.T) {
	f, town := townFleet(t)
	for name, kinds := range map[string][]basemap.Kind{"engine4": {basemap.Street, basemap.Road}, "train21": {basemap.Rail, basemap.Siding}} {
		v, moves, stops := f[idOf(name)], 0, 0
		for range 100 {
			if !v.advance(3 * time.Second) {
				stops++
				continue
			}
			moves++
			if !slices.ContainsFunc(town.Features, func(way basemap.Feature) bool { return slices.Contains(kinds, way.Kind) && isOn(v.at, way) }) {
				t.Fatalf("%s is at %v, on no %v", name, v.at, kinds)
			}
		}
		if moves == 0 || stops == 0 {
			t.Errorf("%s made %d moves and %d stops", name, moves, stops)
		}
	}
}

func isOn(p geo.Point, way basemap.Feature) bool {
	for _, line := range way.Lines {
		for i := range len(line) - 1 {
			if geo.Distance(line[i], p)+geo.Distance(p, line[i+1])-geo.Distance(line[i], line[i+1]) < 0.01 {
				return true
			}
		}
	}
	return false
}

func TestTheDeskSeesUnitsInEveryArea(t *testing.T) {
	t.Parallel()
	d := newDesk(t, parked)
	if _, err := basemap.Read(d.town.Map()); err != nil || len(d.System().Areas) == 0 {
		t.Fatalf("the map: %v; the areas: %v", err, d.System().Areas)
	}
	for _, area := range d.System().Areas {
		if inside, err := d.Match("area:" + area.Name); err != nil || len(inside) < 2 {
			t.Errorf("%s holds %v (%v)", area.Name, inside, err)
		}
	}
	if d.user(idOf("radiocheck")).Position != nil {
		t.Error("Radio check is on the map")
	}
	if d.user(idOf("dogunit9")).Position == nil || d.unit("dogunit9").client.Position() != nil {
		t.Error("Dog Unit 9 should have reported once and then lost its fix")
	}
}

func TestTheDeskSeesUnitsDrive(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	for _, id := range []client.ID{idOf("engine4"), idOf("train21")} {
		from := *d.user(id).Position
		systest.Eventually(t, id.User()+" moving", func() bool { return geo.Distance(*d.user(id).Position, from) > 10 })
	}
}
