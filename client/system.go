package client

import (
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/criteria"
	"muster/internal/mcptt/geo"
)

// Right is one thing that the server may allow a user.
type Right = mcptt.Right

// The rights.
const (
	RightCall               = mcptt.RightCall
	RightPrivateCall        = mcptt.RightPrivateCall
	RightParticipate        = mcptt.RightParticipate
	RightEmergencyCall      = mcptt.RightEmergencyCall
	RightImminentPerilCall  = mcptt.RightImminentPerilCall
	RightBroadcastCall      = mcptt.RightBroadcastCall
	RightModify             = mcptt.RightModify // also to end another's call, and to cut a talker off
	RightSeeParticipants    = mcptt.RightSeeParticipants
	RightSeeNonAcknowledged = mcptt.RightSeeNonAcknowledged
	RightSeeLocations       = mcptt.RightSeeLocations
	RightRaiseAlert         = mcptt.RightRaiseAlert
	RightCancelAlert        = mcptt.RightCancelAlert
	RightCancelAnyAlert     = mcptt.RightCancelAnyAlert
	RightCallAlertGroup     = mcptt.RightCallAlertGroup
	RightShareLocation      = mcptt.RightShareLocation
)

// Area is a Name and its Polygons, a [][]Ring: each is an outer ring and then its holes.
type Area = geo.Area

// Ring is a []Point that encloses ground, in either winding. The first point need not be repeated at the end.
type Ring = geo.Ring

// Alias is a functional alias: a role that users take on and by which they can be called. Its holders are the users
// of the directory who have it among their Aliases.
type Alias struct {
	ID   ID
	Name string
	// MaxHolders is zero where there is no limit.
	MaxHolders int
	// These say what this user may do with it.
	MayActivate, MayTakeOver, MayCall bool
}

// System is what the server says beyond its users. It is shared between copies: do not change it.
type System struct {
	// Known is false until the user profile or the live directory has come, and on servers with neither. Live says that
	// it is the directory, which alone has presence, positions, labels and areas.
	Known, Live bool
	Rights      []Right
	// AdhocOff says that the system serves no ad hoc calls, whatever the rights.
	AdhocOff bool
	// MaxInvitees bounds a call, and MaxPriority the priority that this user may request for one.
	MaxInvitees, MaxPriority int
	Aliases                  []Alias
	Groups                   []Group
	// Labels and Areas are the names that criteria may use.
	Labels map[string]string
	Areas  []Area
}

// Allows reports whether the user has a right. Where that is not known, it is worth trying.
func (s System) Allows(right Right) bool { return !s.Known || slices.Contains(s.Rights, right) }

// System returns the rights, aliases, groups, labels and areas, as last heard. It needs [Config.Observe].
func (c *Client) System() System {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.directory.system
}

// Match previews whom a call with these criteria would invite, from the directory and with the server's own
// evaluator. The error names a term that cannot be read. Without [RightSeeLocations], nobody is seen in any area.
// Without a live directory everyone counts as signed in, is where [Client.Locate] last found them, and holds no alias.
func (c *Client) Match(text string) ([]ID, error) {
	system := c.System()
	parsed, err := criteria.Parse(text, criteria.Env{Labels: system.Labels, Areas: system.Areas})
	if err != nil {
		return nil, err
	}
	mayCall := map[ID]bool{}
	for _, alias := range system.Aliases {
		mayCall[alias.ID] = alias.MayCall
	}
	var units []criteria.Unit
	for _, u := range c.Directory() {
		if u.ID != c.config.ID && u.Presence != Offline && (u.Presence != "" || !system.Live) && !u.barred {
			aliases := slices.DeleteFunc(slices.Clone(u.Aliases), func(id ID) bool { return u.shielded || !mayCall[id] })
			units = append(units, criteria.Unit{ID: u.ID, Tags: u.Tags, Aliases: aliases, Position: u.Position, Reported: u.Reported})
		}
	}
	return parsed.Select(time.Now(), units), nil
}
