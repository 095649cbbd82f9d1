package criteria

import (
	"cmp"
	"math"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
)

const (
	// MaxAge is how long a reported position can bring a unit into a call.
	MaxAge = 5 * time.Minute
	// Margin is how many metres outside a shape a member may be, so that a unit on the edge does not come and go.
	Margin = 25.0
)

// Unit is what criteria know of a user.
type Unit struct {
	ID      mcptt.ID
	Tags    []string
	Aliases []mcptt.ID // the active ones
	// Position is the last one reported, however old, or nil.
	Position *geo.Point
	Reported time.Time
	// Member is whether the unit is already in the call.
	Member bool
}

// Criteria is parsed criteria. It is immutable and safe for concurrent use.
type Criteria struct {
	test    test
	nearest *Nearest
	spatial bool
	used    Env
}

// Ranks reports whether c has a nearest term, so that Select needs every candidate. Otherwise each unit is judged alone.
func (c *Criteria) Ranks() bool { return c.nearest != nil }

// FilledBy reports whether c has a nearest term that asks for no more than so many.
func (c *Criteria) FilledBy(units int) bool { return c.Ranks() && units >= c.nearest.N }

// Spatial reports whether c depends on positions.
func (c *Criteria) Spatial() bool { return c.spatial }

// Select returns who should be in the call, in the order given. With a nearest term it returns members before the
// rest, each nearest first, and N at most.
func (c *Criteria) Select(now time.Time, units []Unit) []mcptt.ID {
	var ids []mcptt.ID
	var ranked []rank
	var u candidate
	for i := range units {
		u.become(now, &units[i])
		switch {
		case !c.test.holds(&u):
		case c.nearest == nil:
			ids = append(ids, u.ID)
		case u.Member || u.fresh:
			r := rank{u.ID, u.Member, math.Inf(1)}
			if u.located {
				r.metres = geo.Distance(c.nearest.From, *u.Position)
			}
			ranked = append(ranked, r)
		}
	}
	if c.nearest != nil {
		slices.SortFunc(ranked, rank.compare)
		for _, r := range ranked[:min(c.nearest.N, len(ranked))] {
			ids = append(ids, r.id)
		}
	}
	return ids
}

type rank struct {
	id     mcptt.ID
	member bool
	metres float64
}

// compare settles a tie by ID, so that console and server agree whatever order they list units in.
func (a rank) compare(b rank) int {
	switch {
	case a.member && !b.member:
		return -1
	case b.member && !a.member:
		return 1
	case a.metres != b.metres:
		return cmp.Compare(a.metres, b.metres)
	default:
		return cmp.Compare(a.id, b.id)
	}
}

// candidate is a unit being judged.
type candidate struct {
	*Unit
	located, fresh bool
	tags           []string // the keys of Tags, made on first use
}

func (u *candidate) become(now time.Time, unit *Unit) {
	*u = candidate{Unit: unit, tags: u.tags[:0], located: unit.Position != nil && unit.Position.Valid()}
	u.fresh = u.located && now.Sub(u.Reported) <= MaxAge
}

// Newcomer is a unit prepared for being judged by the criteria of many calls. It is not safe for concurrent use.
type Newcomer struct{ candidate candidate }

// AsNewcomer prepares u as one who is in no call.
func (u Unit) AsNewcomer(now time.Time) *Newcomer {
	n := &Newcomer{}
	u.Member = false
	n.candidate.become(now, &u)
	return n
}

// Admits reports whether Select would choose a unit if there were no others.
func (c *Criteria) Admits(n *Newcomer) bool {
	return (!c.Ranks() || n.candidate.fresh) && c.test.holds(&n.candidate)
}

// test is a term, or part of one.
type test interface {
	holds(u *candidate) bool
}

type (
	allOf  []test
	anyOf  []test
	hasTag string
	within struct{ region *geo.Region }
)

func (all allOf) holds(u *candidate) bool {
	return !slices.ContainsFunc(all, func(t test) bool { return !t.holds(u) })
}

func (either anyOf) holds(u *candidate) bool {
	return slices.ContainsFunc(either, func(t test) bool { return t.holds(u) })
}

func (tag hasTag) holds(u *candidate) bool {
	if len(u.tags) == 0 {
		for _, t := range u.Tags {
			u.tags = append(u.tags, geo.NameKey(t))
		}
	}
	return slices.Contains(u.tags, string(tag))
}

func (p pattern) holds(u *candidate) bool { return slices.ContainsFunc(u.Aliases, p.matches) }

func (w within) holds(u *candidate) bool {
	if u.Member {
		// Only a report from outside drops a member. Losing the satellites inside a building must not.
		return !u.located || w.region.Covers(*u.Position, Margin)
	}
	return u.fresh && w.region.Covers(*u.Position, 0)
}
