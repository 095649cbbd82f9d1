package server

import (
	"cmp"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/criteria"
	"muster/internal/server/registry"
)

// reviewInterval is how often criteria are judged again without news, for what time alone changes.
const reviewInterval = 500 * time.Millisecond

// statusChanged is the registry's news. It runs under the registry's lock.
func (s *Server) statusChanged(was, now registry.Status) {
	s.directory.setUser(was, now)
	if was.User == nil || !slices.Equal(was.Aliases, now.Aliases) {
		s.aliasStatus.Set(now.ID, body.Presence{Topic: body.AliasTopic, User: now.ID, ClientID: "aliases", Active: now.Aliases})
	}
	if was.User == nil || !slices.Equal(was.Groups, now.Groups) {
		s.groupStatus.Change(now.ID, func(status *body.Presence) { // it keeps the ID of the request that it answers
			status.Topic, status.User, status.ClientID, status.Active = body.GroupTopic, now.ID, cmp.Or(status.ClientID, "groups"), now.Groups
		})
	}
	if was.Presence == mcptt.InCall && now.Presence == mcptt.Offline {
		s.doubt(now.ID)
	}
	s.watchers.changed(now)
}

// statuses returns the status of those of some IDs that are users.
func (s *Server) statuses(ids []mcptt.ID) []registry.Status {
	found := make([]registry.Status, 0, len(ids))
	for _, id := range ids {
		if status := s.users.Status(id); status.User != nil {
			found = append(found, status)
		}
	}
	return found
}

// candidates returns everyone whom this server judges by some criteria. The nearest can be found only by comparing
// all, so for those it takes in the users that partners list.
func (s *Server) candidates(parsed *criteria.Criteria) []registry.Status {
	all := s.users.Everyone()
	if parsed.Ranks() {
		for _, p := range s.allPartners() {
			all = append(all, p.shared.everyone()...)
		}
	}
	return all
}

// unit returns a user as a caller's criteria see them: with only the aliases that this caller may call.
func (s *Server) unit(caller mcptt.ID, status registry.Status, member bool) criteria.Unit {
	unit := criteria.Unit{ID: status.ID, Tags: status.Tags, Position: status.Position, Reported: status.Reported, Member: member}
	for _, alias := range status.Aliases {
		if role := s.users.Alias(alias); s.partnerOf(alias) != nil || (role != nil && role.MayCall(caller) && status.Profile.Reachable(caller)) {
			unit.Aliases = append(unit.Aliases, alias)
		}
	}
	return unit
}

// callable reports whether criteria may choose a user for a call.
func callable(status registry.Status) bool {
	return status.Presence != mcptt.Offline && status.Profile.Allows(mcptt.RightParticipate)
}
