package server

import (
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/criteria"
	"muster/internal/server/adhoc"
	"muster/internal/server/registry"
)

// selection is the criteria that a call follows, with the text from which they were read.
type selection struct {
	*criteria.Criteria
	text string
}

// criteriaText is empty for a call by list. Any goroutine may call it.
func (c *call) criteriaText() string {
	if s := c.selection.Load(); s != nil {
		return s.text
	}
	return ""
}

// usersChanged follows what the registry says of some users: their sign-in, aliases, position and distress.
func (c *call) usersChanged(ids []mcptt.ID) {
	statuses := c.server.statuses(ids)
	for _, status := range statuses {
		line := c.machine.Participant(status.ID)
		if line.State == "" {
			continue
		}
		if line.Alias != "" && !slices.Contains(status.Aliases, line.Alias) {
			c.raise(adhoc.Rename{User: status.ID})
		}
		if callable(status) {
			c.raise(adhoc.Reachable{User: status.ID})
		}
		if c.distressed[status.ID] && !status.Distress { // they have cancelled their emergency
			delete(c.declared, status.ID)
		}
		c.distressed[status.ID] = status.Distress
		c.refreshMember(status.ID)
	}
	current := c.selection.Load()
	if current == nil {
		return
	}
	if current.Ranks() || c.overflowed {
		statuses = c.server.users.Everyone()
	}
	match, _ := c.judge(current.Criteria, statuses)
	c.applyMatch(match)
}

func (c *call) applyMatch(match adhoc.Match) {
	c.overflowed = len(match.In) > c.machine.Room()+len(match.Out)
	if len(match.In)+len(match.Out) > 0 {
		c.raise(match)
	}
}

// judge returns who of some users should come and go, and how many of them match in all.
func (c *call) judge(parsed *criteria.Criteria, statuses []registry.Status) (match adhoc.Match, matching int) {
	now := time.Now()
	var units []criteria.Unit
	for _, status := range statuses {
		if member := c.machine.Has(status.ID); c.machine.Matchable(now, status.ID) && (member || callable(status)) {
			units = append(units, c.server.unit(c.initiator.ID, status, member))
		}
	}
	chosen := map[mcptt.ID]bool{}
	for _, id := range parsed.Select(now, units) {
		if chosen[id] = true; !c.machine.Has(id) {
			match.In = append(match.In, id)
		}
	}
	for _, unit := range units {
		// Nobody is cut off in mid-sentence or in an emergency. The next review looks again.
		if unit.Member && !chosen[unit.ID] && !c.talks(unit.ID) && !c.inEmergency(unit.ID) {
			match.Out = append(match.Out, unit.ID)
		}
	}
	return match, len(chosen)
}

// changeCriteria refuses criteria that nobody matches, so that a slip of the hand on the map does not end the call.
func (c *call) changeCriteria(text string) *mcptt.Refusal {
	s := c.server
	if c.selection.Load() == nil {
		return mcptt.Refuse(mcptt.WarnNoParticipants).Because("this call was not begun by criteria")
	}
	parsed, refusal := s.parseCriteria(text)
	if refusal != nil {
		return refusal
	}
	everyone := s.users.Everyone()
	match, matching := c.judge(parsed, everyone)
	if matching == 0 && len(s.firstMatches(c.initiator.ID, parsed)) == 0 {
		return errNobodyMatches()
	}
	if refusal = s.checkLimit(s.config.Adhoc.MaxParticipants - c.machine.Room() + len(match.In) - len(match.Out)); refusal != nil {
		return refusal
	}
	c.selection.Store(&selection{parsed, text})
	c.roster.Change(c.initiator.ID, func(*mcptt.Participant) {}) // every notification carries the criteria
	c.log.Info("criteria changed", "in", len(match.In), "out", len(match.Out))
	c.applyMatch(match)
	return nil
}

func (c *call) inEmergency(user mcptt.ID) bool {
	return c.declared[user] || c.server.users.Status(user).Distress || c.server.alerts.raisedBy(user)
}
