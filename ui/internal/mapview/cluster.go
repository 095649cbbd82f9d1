package mapview

import (
	"math"
	"slices"
	"strconv"

	"muster/internal/mcptt/geo"
)

// Units cluster by the cells of a grid that is fixed to the world, so panning changes nothing. Each threshold has
// slack, so that a unit on a border or a cell on the brink does not go back and forth.
const (
	cellSide  = 62   // at least, on screen
	cellSlack = 0.2  // of a cell, that a unit may stray outside its own
	roam      = 0.17 // of a cell, that a cluster may be drawn from the middle of its own
	drift     = 0.12 // of a cell, that its members' middle moves before it follows
	formAt    = 5
	keepAt    = 3

	locatedMetres = 50
)

type cell struct{ x, y int }

type cluster struct {
	at      vec // in the world
	members []*Unit
	picked  int
	aside   vec // from at, so that an emergency does not cover the count
}

// clustering is the scene's units as they are shown at one size of cell.
type clustering struct {
	cells    float64 // across the world
	stale    bool
	located  string // the ID of the unit that was under the cross-hairs when they were set
	home     map[string]cell
	byCell   map[cell]*cluster
	clusters []*cluster
	singles  []*Unit
}

// cellsAt changes with every half level of zoom.
func cellsAt(scale float64) float64 { return math.Exp2(math.Floor(2*math.Log2(scale/cellSide)) / 2) }

func (c *clustering) locate(units []Unit, at *geo.Point) {
	c.located = ""
	if at == nil {
		return
	}
	nearest := float64(locatedMetres)
	for _, u := range units {
		if d := geo.Distance(u.Position, *at); d < nearest {
			c.located, nearest = u.ID, d
		}
	}
}

func (c *clustering) update(units []Unit, scale float64) {
	if cells := cellsAt(scale); cells != c.cells {
		c.cells, c.home, c.byCell = cells, nil, nil
	} else if !c.stale {
		return
	}
	home, byCell := make(map[string]cell, len(units)), make(map[cell]*cluster, len(c.byCell))
	var order []cell
	var emergencies []vec
	c.stale, c.clusters, c.singles = false, nil, nil
	for i := range units {
		u := &units[i]
		if u.State >= StateTalking || u.ID == c.located && u.ID != "" {
			if c.singles = append(c.singles, u); u.State == StateEmergency {
				emergencies = append(emergencies, project(u.Position))
			}
			continue
		}
		at := project(u.Position).times(c.cells)
		in, known := c.home[u.ID]
		if !known || !around(in.middle(), vec{1, 1}).grown(cellSlack).contains(at) {
			in = cell{int(math.Floor(at.x)), int(math.Floor(at.y))}
		}
		group := byCell[in]
		if home[u.ID] = in; group == nil {
			group = &cluster{}
			byCell[in], order = group, append(order, in)
		}
		group.at, group.members = group.at.plus(at), append(group.members, u)
		if u.Picked {
			group.picked++
		}
	}
	for _, in := range order {
		group, before := byCell[in], c.byCell[in]
		if n := len(group.members); n < keepAt || n < formAt && before == nil {
			c.singles = append(c.singles, group.members...)
			delete(byCell, in)
			continue
		}
		group.at = around(in.middle(), vec{}).grown(roam).clamp(group.at.times(1 / float64(len(group.members)))).times(1 / c.cells)
		if before != nil && before.at.distance(group.at)*c.cells < drift {
			group.at = before.at
		}
		group.stepAside(emergencies, before, 1/c.cells)
		c.clusters = append(c.clusters, group)
	}
	c.home, c.byCell = home, byCell
}

// stepAside moves to the west, since the emergency's name is written to the east.
func (c *cluster) stepAside(emergencies []vec, before *cluster, cell float64) {
	reach := 0.3 * cell
	if before != nil && before.aside != (vec{}) {
		reach = 0.45 * cell
	}
	for _, at := range emergencies {
		if at.distance(c.at) < reach {
			c.aside.x = at.x - 0.5*cell - c.at.x
		}
	}
}

func (c cell) middle() vec { return vec{float64(c.x) + 0.5, float64(c.y) + 0.5} }

func (c *cluster) radius() float64 { return 11 + 2*float64(len(strconv.Itoa(len(c.members)))) }

func (c *cluster) on(v viewport) vec { return v.screen(c.at.plus(c.aside).near(v.centre)) }

// addClusters draws each with its count, and under that how many of them are picked.
func (f *frame) addClusters(clusters []*cluster) {
	c := &f.colours
	for _, group := range clusters {
		at := group.on(f.view).round()
		if !f.view.bounds().grown(group.radius()).contains(at) {
			continue
		}
		count := tag{text: strconv.Itoa(len(group.members)), size: 12, bold: true, ink: c.text}
		f.markers = append(f.markers, f.symbol(clusterSymbol{group.radius(), group.picked > 0}, at))
		f.markers = append(f.markers, f.tag(count, around(at, count.measure()))...)
		f.taken = append(f.taken, around(at, vec{}).grown(group.radius()))
		if group.picked > 0 {
			picked := tag{"    " + strconv.Itoa(group.picked), 10.5, true, c.onFill, c.blue} // the spaces are room for the tick
			box := around(at.plus(vec{0, group.radius() + 1}), picked.measure())
			f.markers = append(f.markers, f.tag(picked, box)...)
			f.markers = append(f.markers, f.symbol(iconSymbol{&tick, c.onFill}, vec{box.min.x + 8, box.centre().y}))
			f.taken = append(f.taken, box)
		}
	}
}

func (m *Map) clusterAt(at vec) *cluster {
	clusters := m.crowd.clusters
	if i := slices.IndexFunc(clusters, func(c *cluster) bool { return c.on(m.view).distance(at) <= c.radius()+2 }); i >= 0 {
		return clusters[i]
	}
	return nil
}

// open zooms until a cluster's members fill the view. Those that no zoom can part are reported together.
func (m *Map) open(c *cluster) {
	points, ids := make([]vec, len(c.members)), make([]string, len(c.members))
	for i, u := range c.members {
		points[i], ids[i] = project(u.Position), u.ID
	}
	v, box := m.view, boundsOf(points)
	if v.scale >= maxScale {
		if m.OnUnits != nil {
			m.OnUnits(ids)
		}
		return
	}
	filling := min(0.7*v.size.x/box.size().x, 0.7*(v.size.y-toolbarBottom)/box.size().y)
	v.scale = min(max(filling, 2*v.scale), maxScale)
	m.look(v.pinned(box.centre(), v.bounds().centre()))
}

type clusterSymbol struct {
	radius float64
	picked bool
}

func (s clusterSymbol) side() float64 { return 2*s.radius + 6 }

func (s clusterSymbol) draw(p *painter, c *palette, centre vec) {
	edge := solid(c.muted, 1.5)
	if s.picked {
		edge = solid(c.blue, 2.5)
	}
	p.fill(c.card, disc(centre, s.radius+1.5))
	p.stroke(edge, closed(disc(centre, s.radius-0.5)))
}
