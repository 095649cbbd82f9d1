package server

import (
	"fmt"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
	"muster/internal/server/config"
	"muster/internal/server/feed"
	"muster/internal/server/registry"
)

func aliasStatusOf(status registry.Status) body.Aliases {
	return body.Aliases{User: status.ID, ClientID: "aliases", Active: status.Aliases}
}

// publishAliases serves TS 24.379 §9A.2.2.2.3. The change is made before the 200; the NOTIFY gives its outcome.
func (s *Server) publishAliases(r *request) *mcptt.Refusal {
	if len(s.users.Devices(r.user.ID)) == 0 {
		return mcptt.Refuse(mcptt.WarnUserUnknown)
	}
	if r.info.RequestURI != "" && r.info.RequestURI != r.user.ID {
		return mcptt.Refuse(mcptt.WarnMayNotActivate).Because("only your own aliases can be changed")
	}
	lifetime, given := r.Seconds("Expires")
	if !given || (lifetime != 0 && lifetime != sipua.Forever) {
		least := sipua.Header{Name: "Min-Expires", Value: sipua.Expires(sipua.Forever).Value}
		s.refuse(r.Request, &mcptt.Refusal{Status: sip.StatusIntervalToBrief}, sipua.Content{Headers: []sipua.Header{least}})
		return nil
	}
	asked, err := r.parts.Aliases()
	if lifetime == 0 {
		asked.Wanted = nil
	} else if err != nil {
		return mcptt.Malformed(err)
	}
	contested, refusal := s.users.SetAliases(r.user.ID, asked.Wanted, asked.TakeOver)
	if refusal != nil {
		return refusal
	}
	s.log.Info("aliases", "user", r.user.ID, "active", s.users.Status(r.user.ID).Aliases)
	s.aliasStatus.Change(r.user.ID, func(status *body.Aliases) {
		status.RequestID, status.Contested = asked.RequestID, contested
		if asked.ClientID != "" {
			status.ClientID = asked.ClientID
		}
	})
	r.Respond(sip.StatusOK, sipua.Content{Headers: []sipua.Header{sipua.Expires(lifetime), {Name: "SIP-ETag", Value: token()}}})
	return nil
}

func (s *Server) subscribeToAliases(r *request) *mcptt.Refusal {
	if r.info.RequestURI != "" && r.info.RequestURI != r.user.ID {
		return mcptt.Refuse(mcptt.WarnNotAllowed).Because("only your own aliases can be followed")
	}
	var latest body.Aliases // a last notification may have no news
	s.aliasStatus.Subscribe(s.sip, r.Request, feed.Terms[body.Aliases]{
		User: r.user.ID, Contact: s.contact(r.Peer), OwnRow: true,
		Render: func(page feed.Page[body.Aliases]) body.Part {
			if len(page.Rows) > 0 {
				latest = page.Rows[0]
			}
			return latest.Part()
		},
	})
	return nil
}

// checkAlias refuses a request made under an alias that its sender does not have active.
func (s *Server) checkAlias(r *request) *mcptt.Refusal {
	if alias := r.info.Alias; alias != "" && !s.users.Holds(r.user.ID, alias) {
		return mcptt.Refuse(mcptt.WarnNotAllowed).Because(fmt.Sprintf("%s is not an active alias of yours", alias))
	}
	return nil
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
	var holders []*config.User
	if alias := s.users.Alias(entry.ID); alias != nil {
		if !alias.MayCall(caller) {
			return nil, mcptt.Refuse(mcptt.WarnMayNotCallAlias).Because(alias.Name)
		}
		holders = s.users.Holders(alias.ID)
	}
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
		return nil, mcptt.Refuse(mcptt.WarnMayNotCallHolder).Because(s.users.Alias(entry.ID).Name)
	}
	return invitees, nil
}
