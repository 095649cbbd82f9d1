package server

import (
	"fmt"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/server/adhoc"
	"muster/internal/server/config"
)

// checkAlias refuses a request made under an alias that its sender does not have active.
func (s *Server) checkAlias(r *request) *mcptt.Refusal {
	if alias := r.info.Alias; alias != "" && !s.holds(r.user.ID, alias) {
		return mcptt.Refuse(mcptt.WarnNotAllowed).Because(fmt.Sprintf("%s is not an active alias of yours", alias))
	}
	return nil
}

// holds reports whether a user has an alias active. A partner has checked that of its own.
func (s *Server) holds(user, alias mcptt.ID) bool {
	if p := s.partnerOf(user); p != nil {
		return s.partnerOf(alias) == p
	}
	return s.users.Holds(user, alias)
}

// resolve turns a list into its users, each once and without the caller. An alias stands for its holders, or for
// itself while it has none, so that the roster can say so.
func (s *Server) resolve(caller mcptt.ID, list body.List) ([]adhoc.Invitee, *mcptt.Refusal) {
	var invitees []adhoc.Invitee
	place := map[mcptt.ID]int{}
	for _, entry := range list {
		named, refusal := s.resolveEntry(caller, entry)
		if refusal != nil {
			return nil, refusal
		}
		for _, invitee := range named {
			i, repeated := place[invitee.ID]
			switch {
			case invitee.ID == caller:
			case !repeated:
				place[invitee.ID], invitees = len(invitees), append(invitees, invitee)
			default:
				invitees[i].Required = invitees[i].Required || invitee.Required
				if invitees[i].Alias == "" {
					invitees[i].Alias = invitee.Alias
				}
			}
		}
	}
	return invitees, nil
}

func (s *Server) resolveEntry(caller mcptt.ID, entry body.Entry) ([]adhoc.Invitee, *mcptt.Refusal) {
	alias := s.users.Alias(entry.ID)
	if alias != nil {
		if !alias.MayCall(caller) {
			return nil, mcptt.Refuse(mcptt.WarnMayNotCallAlias).Because(alias.Name)
		}
	}
	holders := s.holders(entry.ID)
	if len(holders) == 0 {
		return []adhoc.Invitee{{ID: entry.ID, Required: entry.Required}}, nil
	}
	var invitees []adhoc.Invitee
	for _, holder := range holders {
		if holder.Profile.Reachable(caller) {
			invitees = append(invitees, adhoc.Invitee{ID: holder.ID, Alias: entry.ID, Required: entry.Required})
		}
	}
	if len(invitees) == 0 {
		return nil, mcptt.Refuse(mcptt.WarnMayNotCallHolder).Because(alias.Name)
	}
	return invitees, nil
}

// holders returns who has an alias active, ours or a partner's.
func (s *Server) holders(alias mcptt.ID) []*config.User {
	if p := s.partnerOf(alias); p != nil {
		return p.shared.holders(alias)
	}
	return s.users.Holders(alias)
}
