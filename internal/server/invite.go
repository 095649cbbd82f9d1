package server

import (
	"fmt"
	"slices"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/config"
)

// kindRights are the rights that calls need beyond config.AdhocCall.
var kindRights = map[mcptt.Kind]config.Right{
	mcptt.Emergency:     config.EmergencyCall,
	mcptt.ImminentPeril: config.ImminentPerilCall,
	mcptt.Broadcast:     config.BroadcastCall,
}

// setUp is an INVITE that has passed every check.
type setUp struct {
	*request
	offer    media.Description
	format   media.Format
	kind     mcptt.Kind
	invitees []mcptt.ID
}

// invite checks a caller's INVITE in the order of TS 24.379 §17.3.2.1.1 and §17.4.2.2, and starts its call.
func (s *Server) invite(r *request) *mcptt.Refusal {
	if !s.forService(r) {
		return mcptt.Refuse(mcptt.WarnNoController)
	}
	offer, format, refusal := media.ReadOffer(r.parts, mcptt.Opus, mcptt.AMRWB)
	if refusal != nil {
		return refusal
	}
	list, err := r.parts.List()
	if err != nil {
		return mcptt.Malformed(err)
	}
	kind, oneKind := r.info.Kind()
	switch {
	case r.info.SessionType != body.Adhoc:
		return &mcptt.Refusal{Status: sip.StatusForbidden, Detail: "only the session type adhoc is served"}
	case !r.user.Profile.Allows(config.AdhocCall):
		return mcptt.Refuse(mcptt.WarnAdhocNotAllowed)
	case !r.AsksForMCPTT():
		return &mcptt.Refusal{Status: sip.StatusForbidden, Detail: "Accept-Contact lacks the MCPTT feature tags"}
	case !oneKind:
		return mcptt.Refuse(mcptt.WarnBadCombination)
	case kind != mcptt.Normal && !r.user.Profile.Allows(kindRights[kind]):
		s.refuseKind(r, kind)
		return nil
	case !s.config.Adhoc.Enabled:
		return mcptt.Refuse(mcptt.WarnAdhocOff)
	case slices.ContainsFunc(s.config.Groups, func(g config.Group) bool { return g.ID == r.info.RequestURI && g.PreconfiguredOnly }):
		return mcptt.Refuse(mcptt.WarnPreconfiguredGroup)
	}
	invitees := inviteesOf(list, r.user.ID)
	switch limit := s.config.Adhoc.MaxParticipants; {
	case len(invitees) > limit:
		return mcptt.Refuse(mcptt.WarnTooManyParticipants).Because(fmt.Sprintf("%d were named and the limit is %d", len(invitees), limit))
	case r.info.Criteria != "":
		return mcptt.Refuse(mcptt.WarnNoParticipants).Because("this server takes a list and no criteria")
	case !slices.ContainsFunc(invitees, func(id mcptt.ID) bool { return s.users.User(id) != nil }):
		return mcptt.Refuse(mcptt.WarnNoParticipants).Because("the list names none of its users")
	}
	return s.startCall(setUp{r, offer, format, kind, invitees})
}

// refuseKind answers with the indicator turned to false (§6.3.3.1.14).
func (s *Server) refuseKind(r *request, kind mcptt.Kind) {
	refusal := mcptt.Refuse(mcptt.WarnNotAllowed).Because(fmt.Sprintf("your profile has no %s calls", kind))
	s.refuse(r.Request, refusal, sipua.Content{Parts: body.Parts{body.Info{}.WithKind(kind, body.False).Part()}})
}

// inviteesOf returns each user of a list once, less the caller.
func inviteesOf(list body.List, caller mcptt.ID) []mcptt.ID {
	var invitees []mcptt.ID
	seen := map[mcptt.ID]bool{caller: true}
	for _, entry := range list {
		if !seen[entry.ID] {
			seen[entry.ID], invitees = true, append(invitees, entry.ID)
		}
	}
	return invitees
}
