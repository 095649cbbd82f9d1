package server

import (
	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/feed"
)

// publishPresence changes a user's functional aliases (TS 24.379 §9A.2.2.2.3) or affiliations (§9.2.2.2.3). The
// change is made before the 200; the NOTIFY gives its outcome.
func (s *Server) publishPresence(r *request) *mcptt.Refusal {
	if !s.users.IsRegistered(r.user.ID) {
		return mcptt.Refuse(mcptt.WarnUserUnknown)
	}
	if r.info.RequestURI != "" && r.info.RequestURI != r.user.ID {
		return mcptt.Refuse(mcptt.WarnMayNotActivate).Because("only your own aliases and groups can be changed")
	}
	lifetime, given := r.Seconds("Expires")
	if !given || (lifetime != 0 && lifetime != sipua.Forever) {
		least := sipua.Header{Name: "Min-Expires", Value: sipua.Expires(sipua.Forever).Value}
		s.refuse(r.Request, &mcptt.Refusal{Status: sip.StatusIntervalToBrief}, sipua.Content{Headers: []sipua.Header{least}})
		return nil
	}
	asked, err := r.parts.Presence()
	if lifetime == 0 {
		asked.Wanted = nil
	} else if err != nil {
		return mcptt.Malformed(err)
	}
	table, contested := s.aliasStatus, []mcptt.ID(nil)
	if asked.Topic == body.GroupTopic {
		table = s.groupStatus
		s.users.Affiliate(r.user.ID, asked.Wanted)
	} else {
		var refusal *mcptt.Refusal
		if contested, refusal = s.users.SetAliases(r.user.ID, asked.Wanted, asked.TakeOver); refusal != nil {
			return refusal
		}
	}
	status := s.users.Status(r.user.ID)
	s.log.Info("roles", "user", r.user.ID, "aliases", status.Aliases, "groups", status.Groups)
	table.Change(r.user.ID, func(status *body.Presence) {
		status.RequestID, status.Contested = asked.RequestID, contested
		if asked.ClientID != "" {
			status.ClientID = asked.ClientID
		}
	})
	r.Respond(sip.StatusOK, sipua.Content{Headers: []sipua.Header{sipua.Expires(lifetime), {Name: "SIP-ETag", Value: randomName()}}})
	return nil
}

func (s *Server) subscribeToPresence(r *request) *mcptt.Refusal {
	if !s.forService(r) {
		return mcptt.Refuse(mcptt.WarnNoController)
	}
	if r.info.RequestURI != "" && r.info.RequestURI != r.user.ID {
		return mcptt.Refuse(mcptt.WarnNotAllowed).Because("only your own aliases and groups can be followed")
	}
	table, latest := s.groupStatus, body.Presence{Topic: body.GroupTopic} // a last notification may have no news
	if r.info.RequestType == body.AliasStatusRequest {
		table, latest.Topic = s.aliasStatus, body.AliasTopic
	}
	table.Subscribe(s.sip, r.Request, feed.Terms[body.Presence]{
		User: r.user.ID, Contact: s.contact(r.Peer), OwnRow: true,
		Render: func(page feed.Page[body.Presence]) body.Part {
			if len(page.Rows) > 0 {
				latest = page.Rows[0]
			}
			return latest.Part()
		},
	})
	return nil
}
