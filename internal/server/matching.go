package server

import (
	"cmp"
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

// definitionsIn returns the labels and areas that come with a request. Only a partner's may bring any.
func (s *Server) definitionsIn(r *request) string {
	if s.partnerOf(r.user.ID) == nil {
		return ""
	}
	return r.info.Definitions
}

// parseCriteria reads criteria with the labels and areas that came with them or, without any, with our own.
func (s *Server) parseCriteria(text, definitions string) (parsed *criteria.Criteria, refusal *mcptt.Refusal) {
	var err error
	if definitions == "" {
		parsed, err = s.config().ParseCriteria(text)
	} else if env, bad := criteria.ReadDefinitions(definitions); bad != nil {
		err = bad
	} else {
		parsed, err = criteria.Parse(text, env)
	}
	if err != nil {
		return nil, mcptt.Refuse(mcptt.WarnNoParticipants).Because(err.Error())
	}
	return parsed, nil
}

// matchesAmong returns whom a new call would invite.
func (s *Server) matchesAmong(statuses []registry.Status, caller mcptt.ID, parsed *criteria.Criteria) []adhoc.Invitee {
	var units []criteria.Unit
	for _, status := range statuses {
		if status.ID != caller && callable(status) {
			units = append(units, s.unit(caller, status, false))
		}
	}
	var invitees []adhoc.Invitee
	for _, id := range parsed.Select(time.Now(), units) {
		invitees = append(invitees, adhoc.Invitee{ID: id, Matched: true})
	}
	return invitees
}

// criteriaText is empty for a call by list. Any goroutine may call it.
func (c *call) criteriaText() string {
	if s := c.selection.Load(); s != nil {
		return s.text
	}
	return ""
}

// concerns reports whether usersChanged may have to act on the status of someone who is not in the roster.
// Any goroutine may call it.
func (c *call) concerns(status *change) bool {
	if c.choosing.Load() || slices.Contains(status.Groups, c.group) {
		return true
	}
	current := c.selection.Load()
	if current == nil || (current.Ranks() && c.filled.Load()) { // every review ranks everyone
		return false
	}
	return current.Admits(status.unit)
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
	if c.sessionType == mcptt.Prearranged {
		c.followAffiliation(statuses)
	}
	current := c.selection.Load()
	if current == nil {
		return
	}
	if current.Ranks() || c.overflowed {
		statuses = c.server.candidates(current.Criteria)
	}
	match, matching := c.judge(current.Criteria, statuses)
	c.filled.Store(current.FilledBy(matching))
	c.applyMatch(match)
}

// seek answers the machine's question whether anybody else matches.
func (c *call) seek() {
	parsed := c.selection.Load().Criteria
	match, _ := c.judge(parsed, c.server.candidates(parsed))
	match.In, match.Sought = append(match.In, c.partnersMatch().In...), true
	c.raise(match)
}

func (c *call) applyMatch(match adhoc.Match) {
	c.overflowed = len(match.In) > c.machine.Room()+len(match.Out)
	c.raiseMatch(match)
}

func (c *call) raiseMatch(match adhoc.Match) {
	if len(match.In)+len(match.Out) > 0 {
		c.raise(match)
	}
}

// judge returns who of some users should come and go, and how many of them match in all.
func (c *call) judge(parsed *criteria.Criteria, statuses []registry.Status) (match adhoc.Match, matching int) {
	now := time.Now()
	units := make([]criteria.Unit, 0, len(statuses))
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
		if unit.Member && !chosen[unit.ID] && c.mayDrop(unit.ID) {
			match.Out = append(match.Out, unit.ID)
		}
	}
	return match, len(chosen)
}

// mayDrop sees that nobody is cut off in mid-sentence or in an emergency, or by criteria that may yet be taken back.
// The next review looks again.
func (c *call) mayDrop(user mcptt.ID) bool {
	return !c.talks(user) && !c.inEmergency(user) && c.former == nil
}

// changeCriteria refuses criteria that nobody matches, so that a slip of the hand on the map does not end the call.
func (c *call) changeCriteria(r *request) *mcptt.Refusal {
	s := c.server
	if c.selection.Load() == nil {
		return mcptt.Refuse(mcptt.WarnNoParticipants).Because("this call was not begun by criteria")
	}
	parsed, refusal := s.parseCriteria(r.info.Criteria, s.definitionsIn(r))
	if refusal != nil {
		return refusal
	}
	c.choosing.Store(true) // or a change between judging everyone and the swap would be sifted by the old criteria
	defer c.choosing.Store(false)
	next, everyone := &selection{parsed, r.info.Criteria}, s.candidates(parsed)
	match, matching := c.judge(parsed, everyone)
	nobodyHere := matching == 0 && len(s.matchesAmong(everyone, c.initiator.ID, parsed)) == 0
	if nobodyHere && len(s.askable(next)) == 0 {
		return errNobodyMatches()
	}
	if refusal = checkLimit(c.policy.MaxParticipants-c.machine.Room()+len(match.In)-len(match.Out), c.policy.MaxParticipants); refusal != nil {
		return refusal
	}
	if former := c.selection.Swap(next); nobodyHere {
		c.former, match.Out = cmp.Or(c.former, former), nil
	} else {
		c.former = nil
	}
	c.notifyRoster()
	c.log.Info("criteria changed", "in", len(match.In), "out", len(match.Out))
	c.applyMatch(match)
	c.inquire()
	return nil
}

// settleCriteria keeps new criteria that nobody here matched once a partner's user does. If none does, it goes back
// to the former ones, and reports that.
func (c *call) settleCriteria() bool {
	if slices.ContainsFunc(c.inquiries, func(q *inquiry) bool { return !q.awaited && len(q.tally.Users()) > 0 }) {
		c.former = nil
	}
	if c.former == nil || c.awaitsLists() {
		return false
	}
	c.log.Info("criteria taken back: nobody matches")
	c.selection.Store(c.former)
	c.former = nil
	c.notifyRoster()
	c.inquire()
	return true
}

func (c *call) inEmergency(user mcptt.ID) bool {
	return c.declared[user] || c.server.users.Status(user).Distress || c.server.alerts.raisedBy(user)
}
